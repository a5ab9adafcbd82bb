import pytest
from django.urls import reverse
from django.utils import timezone

from lines import models
from lines.models import Allocation, AuditEvent, Wave
from lines.services.floor import releases
from lines.services.floor.supervision import closing
from lines.services.planning import allocations, simulations
from lines.services.planning.waves import Contents
from lines.services.scheduling import backlog, occupancy, returns
from lines.services.site.retention import pruning
from optimisation import Demand
from tests.factories import make_plan, work_off
from tests.lines.api.contract import body, refusal
from tests.lines.api.steps import pick_all
from tests.lines.services.site.retention.steps import keep, pick_in_part, prune
from tests.lines.services.test_races import race
from tests.lines.test_access import API, PAGES
from tests.lines.views.pages import text_of

DETAIL = ("Order", "OrderLine", "Task", "Pick", "Picker", "Event", "Run")
OF_A_WAVE = ("wave", "picking", "plan")


@pytest.fixture
def closed(centre, plan, planner):
    simulations.request_simulation(plan, user=planner, replications=2)
    work_off()
    keep(centre, detail=30)
    return pick_in_part(releases.release(plan, user=planner).wave, planner)


@pytest.fixture
def pruned(centre, closed, wait):
    wait(31)
    assert prune(centre) == {"finished wave": 1, "order line": 6, "unclaimed remainder": 1}
    return closed


def test_a_wave_is_whole_until_its_age(centre, closed, wait, api):
    wait(29)
    assert prune(centre) == {}
    assert body(api.get(f"waves/{closed.pk}/"))["totals"] is None


def test_the_detail_goes_and_the_totals_stay(pruned, api):
    assert [name for name in DETAIL if getattr(models, name).objects.exists()] == []
    assert models.Plan.objects.get().document == {}
    assert models.Simulation.objects.get().packed_replay is None
    assert body(api.get("tasks/"))["count"] == 0
    [wave] = body(api.get("waves/"))["results"]
    totals = wave["totals"]
    assert (wave["status"], wave["orders"], wave["units"]) == ("done", 3, 6)
    assert totals["units"] == {"ordered": 6, "picked": 1, "short": 1, "cancelled": 2, "open": 2}
    # The one task went from the entry to position 2, of 6.
    walked = [totals[name] for name in ("tasks", "picks", "pickers", "distance", "cycles")]
    assert walked == [1, 2, 1, 2, 0.33]
    assert (totals["fixed_list_cycles"], totals["plan_cycles"]) == (3, 1)
    assert AuditEvent.objects.get(action="removed detail").detail["id"] == pruned.pk


def test_lists_and_the_board_show_what_they_did(centre, closed, wait, client, planner, api):
    def shown():
        client.force_login(planner)
        page = client.get(reverse("waves", args=[centre.pk]))
        [stay] = occupancy.finished(centre, closed.created_at, timezone.now())
        lists = [body(api.get(route)) for route in ("plans/", "simulations/")]
        return page.context["totals"], stay.pickers, stay.start, stay.end, lists

    before = shown()
    wait(31)
    prune(centre)
    assert shown() == before
    assert (before[0]["simulated"], before[0]["distance_saved"], before[1]) == (1, 14 - 6, 1)


def test_every_route_says_that_the_detail_was_removed(pruned, api):
    for name, (subject, methods) in API.items():
        for method in methods if subject in OF_A_WAVE else ():
            url = reverse(f"api:{name}", args=[pruned.plan_id if subject == "plan" else pruned.pk])
            if (name, method) != ("wave-detail", "get"):
                sent = {"picker": "P1"} if name == "wave-next" else None
                refusal(getattr(api, method)(url, sent), 409, "detail_removed")
    refusal(api.get(f"tasks/?wave={pruned.pk}"), 409, "detail_removed")


def test_an_outsider_does_not_learn_of_a_pruned_wave(pruned, api_as):
    assert body(api_as("outsider").get(f"tasks/?wave={pruned.pk}"))["count"] == 0


def test_every_page_leads_to_the_totals(pruned, client, planner):
    client.force_login(planner)
    for name, (subject, *roles) in PAGES.items():
        if (subject in OF_A_WAVE and not name.startswith("pick")) or name == "picker_lists":
            url = reverse(name, args=[pruned.plan_id if subject == "plan" else pruned.pk])
            for send, allowed in zip((client.get, client.post), roles, strict=True):
                if allowed:
                    assert "These totals are what is kept" in text_of(send(url, follow=True)), name
    assert client.get(reverse("picker_setup", args=[pruned.pk])).json()["status"] == "done"


def test_a_wave_waits_until_its_remainder_has_been_picked(centre, closed, planner, wait, api):
    remainder = closing.carry_over(closed, user=planner)
    wait(31)
    assert prune(centre) == {}
    releases.release(make_plan(remainder), user=planner)
    pick_all(api, remainder.pk)
    assert prune(centre) == {"finished wave": 1, "order line": 6}
    assert body(api.get(f"waves/{remainder.pk}/review/"))["units"]["picked"] == 1 + 2


def test_what_went_back_to_the_backlog_stays_there(centre, closed, planner, wait):
    returns.return_remainder(closed, user=planner)
    wait(31)
    assert prune(centre) == {"finished wave": 1, "order line": 6}
    assert backlog.load(centre).demand.units == 1 + 2


def test_an_allocation_goes_with_the_last_of_its_waves(centre, line, planner, wait, api):
    contents = Contents(Demand.from_lines([("B1", "x", 1)]))
    run = allocations.request_allocation(
        lines=[line], contents=contents, options={"iterations": 2}, user=planner
    )
    work_off()
    [wave] = allocations.accept(run.allocation, user=planner)
    keep(centre, detail=30)
    wait(31)
    assert prune(centre) == {}
    releases.release(make_plan(wave), user=planner)
    pick_all(api, wave.pk)
    wait(31)
    assert prune(centre) == {"finished wave": 1, "order line": 1, "allocation": 1}
    assert (Allocation.objects.count(), Wave.objects.count()) == (0, 1)


def test_a_fault_half_way_removes_nothing(centre, closed, wait, monkeypatch, caplog):
    wait(31)
    monkeypatch.setattr("lines.services.site.retention.detail.OrderLine", None)
    pruning.prune_all()
    assert "Pruning centre DBN failed" in caplog.text
    assert (Wave.objects.get().pruned_at, models.Pick.objects.count()) == (None, 6)


def test_several_sweepers_prune_a_wave_once(centre, closed, wait):
    wait(31)
    counts = race(*[lambda: pruning.prune(centre)] * 3)
    assert sorted(found["detail"]["finished wave"] for found in counts) == [0, 0, 1]
    assert Wave.objects.get().load_totals().units.ordered == 6
