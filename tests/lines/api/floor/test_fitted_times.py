from datetime import timedelta

import pytest
from django.db.models import F

from lines.services.floor import releases
from lines.services.floor.picking import dispatch
from lines.services.floor.picking.confirmations import confirm_pick
from lines.services.planning import waves
from optimisation.simulation import Times
from optimisation.simulation.draws import Draws
from optimisation.simulation.floor import Floor
from tests.factories import generated_wave, make_plan, take_task
from tests.lines.api.contract import body, refusal
from tests.lines.api.steps import complete

ENDS, BEGINS = 0, 1


def work_as_simulated(wave, plan, times, clock):
    """Make the calls of a simulated team of eight, each at its simulated moment."""
    demand, start, in_hand = waves.demand_of(wave), clock.now, {}
    draws = Draws.of(demand, times, 7, 0)
    floor = Floor.planned(demand, plan.load(), "live", times)
    log = floor.run(draws, draws.team(8, average=True)).tasks.tolist()
    calls = [
        (moment, call, f"P{picker}", number, steps)
        for number, (picker, steps, began, ended) in enumerate(log, start=1)
        for moment, call in ((began, BEGINS), (ended, ENDS))
    ]
    for moment, call, picker, number, steps in sorted(calls):
        clock.now = start + timedelta(seconds=moment)
        if call == ENDS:
            dispatch.complete(in_hand[picker], picker=picker)
        else:
            task = in_hand[picker] = take_task(wave, picker=picker)
            assert (task.number, task.steps) == (number, steps)  # the simulation's very rule


def test_the_true_times_come_back_from_a_recorded_wave_with_breaks(api, planner, line, clock):
    wave = generated_wave(line, orders=600, skus=40, picks=4)
    plan = make_plan(wave)
    release = releases.release(plan, user=planner, override_rules=True)
    work_as_simulated(wave, plan, Times(walk_seconds=2.1, pick_seconds=12), clock)
    with_breaks = release.tasks.filter(number__in=range(1, 600, 30))
    with_breaks.update(completed_at=F("completed_at") + timedelta(minutes=20))

    fit = body(api.get(f"waves/{wave.pk}/fitted-times/"))
    assert fit["left_out"] >= 20
    adopted = body(api.patch(f"lines/{line.pk}/", fit["times"]))
    assert adopted["walk_seconds"] == pytest.approx(2.1, rel=0.05)
    assert adopted["pick_seconds"] == pytest.approx(12, rel=0.05)


def test_a_few_tasks_are_not_enough(api, released, task):
    complete(api, task)
    refusal(api.get(f"waves/{released.pk}/fitted-times/"), 409, "cannot_fit")


def test_single_picks_give_the_times_from_far_fewer_tasks(api, planner, line, clock):
    """One picker, who takes 2.5 s a step, 12 s a pick and 6 s to pack after each."""
    api.patch(f"lines/{line.pk}/", {"carton_seconds": 6, "carton_chance": 1, "speed_spread": 0})
    line.refresh_from_db()
    wave, position = generated_wave(line, orders=12, skus=40, picks=12), 0
    releases.release(make_plan(wave), user=planner, override_rules=True)
    while route := dispatch.next_task(wave, picker="P1"):
        for number, pick in enumerate(route.picks):
            clock.advance(6 * (number > 0) + 2.5 * ((pick.position - position - 1) % 40 + 1) + 12)
            position, taken = pick.position, {"order": pick.order, "quantity": pick.quantity}
            confirm_pick(route.task, picker="P1", position=position, **taken)
        clock.advance(6)
        dispatch.complete(route.task, picker="P1")
    fit = body(api.get(f"waves/{wave.pk}/fitted-times/"))
    assert fit["tasks"] == 12 < 100 < fit["timings"]
    assert [fit["times"][name] for name in ("walk_seconds", "pick_seconds")] == pytest.approx(
        [2.5, 12], rel=0.05
    )
