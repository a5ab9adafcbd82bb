from datetime import UTC, datetime

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from lines.models import Outcome, PickingLine, Plan, Run, Simulation, Wave
from tests.factories import make_plan, make_wave
from tests.lines.views.pages import text_of


def test_totals_follow_the_filters(web, centre, wave, plan):
    other = make_wave(PickingLine.objects.create(centre=centre, code="L2", locations=6))
    make_plan(other)
    # 23:30 in UTC is already the next day in Durban.
    Wave.objects.filter(pk=other.pk).update(created_at=datetime(2026, 3, 1, 23, 30, tzinfo=UTC))

    def saved(**filters):
        return web.get(reverse("centre", args=[centre.pk]), filters).context["totals"][
            "distance_saved"
        ]

    assert saved() == 2 * (14 - 6)
    assert saved(line=wave.line_id) == 14 - 6
    assert saved(since="2026-03-02", until="2026-03-02") == 14 - 6
    assert saved(until="2026-03-01") == 0
    assert saved(since="never") == 2 * (14 - 6)
    assert "2 Mar 01:30" in text_of(web.get(reverse("centre", args=[centre.pk])))


def test_line_2_comes_before_line_10(web, centre, line):
    for code in ("L10", "L2"):
        PickingLine.objects.create(centre=centre, code=code, locations=5)
    shown = text_of(web.get(reverse("new_wave", args=[centre.pk])))
    assert "L1 (6 positions) L2 (5 positions) L10 (5 positions)" in shown


def test_a_picker_lands_on_the_waves_to_pick(client, people, centre):
    client.force_login(people["picker"])
    assert client.get("/", follow=True).request["PATH_INFO"] == f"/centres/{centre.pk}/pick/"


def add_planned_waves(plan, count):
    def copies(row, changes):
        fields = {f.attname: getattr(row, f.attname) for f in row._meta.concrete_fields[1:]}
        return type(row).objects.bulk_create(type(row)(**fields | change) for change in changes)

    start = Wave.objects.count()
    waves = copies(plan.wave, ({"reference": f"W{start + n}"} for n in range(count)))
    plans = copies(plan, ({"wave_id": wave.pk} for wave in waves))
    copies(Run.objects.first(), ({"wave_id": p.wave_id, "plan_id": p.pk} for p in plans))
    simulation = Simulation.objects.create(
        plan=plan, pickers=8, replications=1, seed=0, times={}, results={}
    )
    figures = {"pickers": 8, "minutes": 1, "baseline_minutes": 2, "picker_hours_saved": 0.25}
    outcomes = Outcome.objects.bulk_create(
        Outcome(simulation=simulation, plan=one, **figures) for one in plans
    )
    for wave, one, outcome in zip(waves, plans, outcomes, strict=True):
        wave.plan, one.outcome = one, outcome
    Wave.objects.bulk_update(waves, ["plan"])
    Plan.objects.bulk_update(plans, ["outcome"])


def test_list_pages_take_as_many_queries_for_1000_waves_as_for_3(web, centre, plan):
    urls = [reverse(name, args=[centre.pk]) for name in ("centre", "runs", "waves_to_pick")]
    urls += [reverse(f"admin:lines_{model}_changelist") for model in ("wave", "run")]

    def queries(url):
        with CaptureQueriesContext(connection) as made:
            assert web.get(url).status_code == 200
        return len(made)

    add_planned_waves(plan, 2)
    few = [queries(url) for url in urls]
    add_planned_waves(plan, 997)
    assert [queries(url) for url in urls] == few
    assert web.get(urls[0]).context["totals"]["hours_saved"] == pytest.approx(999 * 0.25)
