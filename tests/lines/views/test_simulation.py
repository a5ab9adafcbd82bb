import pytest
from django.urls import reverse

from lines.models import PickingLine, Run
from tests.factories import work_off
from tests.lines.views.pages import text_of


@pytest.fixture
def steady(line):
    """A step takes a minute, a pick half of one, and cartons nothing."""
    times = {"walk_seconds": 60, "pick_seconds": 30, "carton_seconds": 0, "entry_seconds": 0}
    PickingLine.objects.update(variation=0, speed_spread=0, **times)


def test_one_steady_picker_matches_the_arithmetic(web, steady, wave, plan):
    url = reverse("simulation", args=[plan.pk])
    assert "not been simulated" in text_of(web.get(url))
    web.post(url, {"pickers": 1, "replications": 2})
    work_off()
    # 6 or 14 steps, and 6 picks.
    assert "1 picker finishes in about 9 min, against 17 min" in text_of(web.get(url))
    assert "Done about 8 min sooner" in text_of(web.get(reverse("wave", args=[wave.pk])))
    assert "Sequenced: 1 picker, in about 9 min" in text_of(web.get(url, {"hours": 0.2}))
    assert "Sequenced: more than the 16 pickers" in text_of(web.get(url, {"hours": 0.05}))
    assert "Type a number of hours" in text_of(web.get(url, {"hours": "soon"}))


def test_too_many_pickers_are_refused(web, plan):
    response = web.post(reverse("simulation", args=[plan.pk]), {"pickers": 51}, follow=True)
    assert "less than or equal to 50" in text_of(response)
    assert not Run.objects.filter(kind="simulation").exists()


def test_one_pickers_list_costs_nothing_against_live_dispatch(web, steady, plan):
    url = reverse("picker_lists", args=[plan.pk], query={"pickers": 1})
    assert "1 3 6 9 min" in text_of(web.get(url))
    web.post(url)
    work_off()
    shown = text_of(web.get(url))
    assert "One list a picker 9 min simulated Live dispatch 9 min" in shown


def test_trying_another_team_keeps_the_usual_teams_figures_on_the_wave(web, wave, plan):
    url = reverse("simulation", args=[plan.pk])
    for pickers in (8, 2):
        web.post(url, {"pickers": pickers, "replications": 2})
        work_off()
    assert "2 pickers finish" in text_of(web.get(url))
    assert "simulated, for 8 pickers" in text_of(web.get(reverse("wave", args=[wave.pk])))
    assert "times have changed" not in text_of(web.get(url))
    PickingLine.objects.update(walk_seconds=5)
    assert "times have changed" in text_of(web.get(url))
