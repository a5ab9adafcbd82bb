from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from lines.models import Picker, Task
from lines.services.floor import releases
from lines.services.floor.picking import dispatch
from optimisation.simulation import Times
from tests.factories import generated_wave, make_plan, make_wave, take_task
from tests.lines.views.pages import text_of


def test_a_stalled_task_is_shown_and_can_be_taken_back(web, released):
    task = take_task(released, picker="P1")
    url = reverse("floor", args=[released.pk])
    assert "Stalled" not in text_of(web.get(url))
    an_hour_ago = timezone.now() - timedelta(hours=1)
    Picker.objects.update(last_seen=an_hour_ago)
    Task.objects.filter(pk=task.pk).update(started_at=an_hour_ago)
    assert "1 task has stalled" in text_of(web.get(url))

    take_back = reverse("take_back", args=[task.pk])
    assert "went to P1" in text_of(web.post(take_back, {"picker": "P2"}, follow=True))
    web.post(take_back, {"picker": "P1"})
    assert Task.objects.get(pk=task.pk).state == "pending"


def test_the_review_offers_fitted_times_and_the_line_adopts_them(web, line, planner):
    wave, true = generated_wave(line, orders=120), Times(walk_seconds=2.5, pick_seconds=12)
    releases.release(make_plan(wave), user=planner, override_rules=True)
    while task := take_task(wave, picker="P1"):
        done = dispatch.complete(task, picker="P1").task
        took = timedelta(seconds=true.task_seconds(done.steps, done.pick_count, 1))
        Task.objects.filter(pk=task.pk).update(started_at=done.completed_at - took)
    url = reverse("review", args=[wave.pk])
    assert "Fitted to this wave" in text_of(web.get(url))
    web.post(url)
    line.refresh_from_db()
    assert (line.walk_seconds, line.pick_seconds) == pytest.approx((2.5, 12), rel=0.05)


def test_a_refused_change_keeps_what_was_typed(web, released):
    typed = {"action": "place", "order": "N1", "lines": "a 1\nzz, 2", "reason": "Phoned in"}
    response = web.post(reverse("floor", args=[released.pk]), typed)
    assert "SKU zz is not on line L1" in text_of(response)
    assert "zz, 2</textarea>" in response.text
    assert 'value="Phoned in"' in response.text
    assert Task.objects.count() == 3


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"action": "place", "order": "N1", "lines": "a"}, "not a SKU followed by its units"),
        ({"action": "place", "order": "N1", "lines": "a 0"}, "whole number from 1"),
        ({"action": "place", "lines": "a 1"}, "Type an order and its lines"),
        ({"action": "cancel", "orders": "O1\nO9"}, "no order O9"),
        ({"action": "close"}, "Why: This field is required"),
        ({"action": "stock-out", "sku": "zz"}, "valid choice"),
        ({}, "Press one of"),
    ],
)
def test_a_slip_on_the_floor_page_is_explained(web, released, typed, cause):
    assert cause in text_of(web.post(reverse("floor", args=[released.pk]), typed))
    assert released.events.count() == 1


def test_the_release_page_names_the_wave_that_has_these_orders_too(web, centre, released):
    again = make_wave(centre.lines.create(code="L2", locations=6))
    page = text_of(web.get(reverse("release", args=[make_plan(again).pk])))
    assert f"(wave {released.pk}, on line L1) also has 6 order lines" in page
