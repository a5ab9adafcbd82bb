import json
import random

import pytest

from optimisation import InputError, Options, Times, plan
from optimisation.generate import generate
from optimisation.simulation import LoggedTask, fit_times, simulated_log


def with_breaks(log, share=0.05):
    rng = random.Random(0)
    return [
        task._replace(seconds=task.seconds + rng.uniform(240, 3600))
        if rng.random() < share
        else task
        for task in log
    ]


def exact_log(times, tasks=60):
    rng = random.Random(0)
    sizes = [(rng.randint(5, 50), rng.randint(2, 12), rng.randint(1, 2)) for _ in range(tasks)]
    return [LoggedTask(f"P{n % 3}", *s, times.task_seconds(*s)) for n, s in enumerate(sizes)]


@pytest.mark.parametrize("known", [Times(), Times(2.4, 14), Times(1.1, 6)])
@pytest.mark.parametrize("name", ["medium", "dense"])
def test_known_times_come_back_within_5_percent_despite_breaks(request, name, known):
    wave = request.getfixturevalue(name)
    log = with_breaks(simulated_log(*wave, 8, known, seed=7))
    fit = fit_times(log, wave=wave)
    assert fit.times.walk_seconds == pytest.approx(known.walk_seconds, rel=0.05)
    assert fit.times.pick_seconds == pytest.approx(known.pick_seconds, rel=0.05)
    assert 0.03 < fit.left_out / fit.tasks < 0.08


def test_an_exact_log_gives_exact_times_and_keeps_the_other_settings():
    known = Times(2.5, 12, carton_seconds=3, entry_seconds=99)
    fit = fit_times(with_breaks(exact_log(known), 0.15), Times(carton_seconds=3, entry_seconds=99))
    assert fit.times.to_dict() == pytest.approx(known.to_dict(), rel=0.002)
    assert json.loads(json.dumps(fit.to_dict()))["tasks"] == 60


def test_cartons_shrink_when_their_setting_leaves_no_time_to_pick():
    known = Times(1, 2, carton_seconds=2)
    fitted = fit_times(exact_log(known)).times
    assert fitted.task_seconds(0, 7, 1) == pytest.approx(known.task_seconds(0, 7, 1), rel=0.02)
    assert fitted.carton_seconds < 4


def test_units_and_sorting_are_not_fitted_into_the_picks_time():
    known, rng = Times(2.5, 12, unit_seconds=2, sort_seconds=3), random.Random(1)
    log = exact_log(Times(2.5, 12))
    units = [task.picks + rng.randint(0, 60) for task in log]
    log = [
        task._replace(seconds=task.seconds + 2 * amount + 3 * task.picks * (task.orders > 1))
        for task, amount in zip(log, units, strict=True)
    ]
    fit = fit_times(log, Times(unit_seconds=2, sort_seconds=3), units=units)
    assert fit.times.to_dict() == pytest.approx(known.to_dict(), rel=0.02)
    with pytest.raises(InputError, match="Lower them"):
        fit_times(log, Times(unit_seconds=20), units=units)
    with pytest.raises(InputError, match="each of the 60 tasks"):
        fit_times(log, units=units[1:])


def test_known_times_come_back_from_batches_with_the_waves_mean_units():
    problem = generate(1200, 40, 3)
    wave = problem.demand, plan(problem, Options(batch=4, iterations=5))
    log = simulated_log(*wave, 8, Times(2.4, 14, unit_seconds=1, sort_seconds=3), replications=3)
    fit = fit_times(log, Times(unit_seconds=1, sort_seconds=3), wave=wave, pickers=8)
    assert fit.times.pick_seconds == pytest.approx(14, rel=0.05)
    # Handling is most of a batch's time, so its walking shows only roughly, and the fit says so.
    assert fit.times.walk_seconds == pytest.approx(2.4, abs=3 * fit.walk_error_seconds)
    assert fit.walk_error_seconds < 0.25


def test_a_short_log_is_refused():
    with pytest.raises(InputError, match="at least 30 completed tasks, and there are 29"):
        fit_times(exact_log(Times(), tasks=29))


@pytest.mark.parametrize("steps", [[56], [55, 56]])
def test_tasks_that_are_all_alike_cannot_tell_walking_from_picking(steps):
    rng = random.Random(0)
    log = [LoggedTask("P1", rng.choice(steps), 20, 1, rng.gauss(400, 30)) for _ in range(300)]
    with pytest.raises(InputError, match="cannot tell walking from picking"):
        fit_times(log)


def test_tasks_confirmed_in_a_rush_give_no_settings():
    log = [task._replace(seconds=task.seconds / 1000) for task in exact_log(Times())]
    with pytest.raises(InputError, match="confirmed as they were picked"):
        fit_times(log)
