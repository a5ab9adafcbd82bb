import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from optimisation import Options, plan
from optimisation.dispatch import LAST_TASKS, Dispatcher
from optimisation.generate import generate
from optimisation.picks import Pick, pinned_workload, task_picks
from tests.optimisation import brute_force


def dispatcher_of(size, *tasks, relaxed=False, plain=False):
    """A task is its positions in planned order, counted from 0."""
    picks = [[Pick(position + 1, "sku", 1, "order") for position in task] for task in tasks]
    workload = pinned_workload(picks, size, relaxed=relaxed)
    return Dispatcher(workload, [task[0] for task in tasks], plain=plain)


def flags(*pending):
    return np.array(pending, dtype=bool)


@pytest.mark.parametrize(("standing", "task"), [(0, 1), (2, 0), (4, 0), (5, 2), (9, 1), (10, 1)])
def test_algorithm_2_gives_the_nearest_start_ahead(standing, task):
    dispatcher = dispatcher_of(10, [5, 6], [2, 3], [8, 1], plain=True)
    assert dispatcher.choose(flags(1, 1, 1), standing) == task


@pytest.mark.parametrize("plain", [True, False])
@pytest.mark.parametrize(("relaxed", "task"), [(True, 0), (False, 1)])
def test_the_position_just_picked_is_at_hand_only_under_the_relaxed_rule(relaxed, task, plain):
    dispatcher = dispatcher_of(6, [5], [0], relaxed=relaxed, plain=plain)
    assert dispatcher.choose(flags(1, 1), 5) == task
    assert dispatcher.choose(flags(1, 1), 6) == 1  # from the entry


@pytest.mark.parametrize("plain", [True, False])
def test_only_pending_tasks_are_given_and_a_returned_one_comes_again(plain):
    dispatcher = dispatcher_of(10, [1], [4], plain=plain)
    assert dispatcher.choose(flags(0, 1), 0) == 1
    assert dispatcher.choose(flags(0, 0), 0) is None
    assert dispatcher.choose(flags(1, 1), 0) == 0


def test_a_last_task_may_be_walked_from_another_start_than_planned():
    # From 0, the second task's 1 and 6 take 6 steps against a span of 5; the first wastes 4.
    tasks = [4], [6, 1]
    assert dispatcher_of(10, *tasks).choose(flags(1, 1), 0) == 1
    assert dispatcher_of(10, *tasks, plain=True).choose(flags(1, 1), 0) == 0


def test_until_the_last_tasks_the_planned_starts_decide():
    dispatcher = dispatcher_of(10, [4], *[[6, 1]] * LAST_TASKS)
    assert dispatcher.choose(np.ones(LAST_TASKS + 1, dtype=bool), 0) == 0


def test_a_long_task_goes_out_before_it_would_hold_up_the_end():
    # It is as much work as about 10 mean tasks, so it is due with about 160 left.
    dispatcher = dispatcher_of(20, range(5, 15), *[[1]] * 299)
    assert dispatcher.choose(np.arange(300) < 200, 0) == 1
    assert dispatcher.choose(np.arange(300) < 150, 0) == 0


def test_of_equal_last_tasks_the_one_with_most_stops_goes_first():
    assert dispatcher_of(10, [1, 5], [1, 3, 5]).choose(flags(1, 1), 0) == 1


@pytest.mark.parametrize(("pending", "standing"), [([1], 0), ([1, 1], -1), ([1, 1], 11)])
def test_a_wrong_call_is_refused_before_it_reaches_compiled_code(pending, standing):
    with pytest.raises(ValueError, match="one flag for each task"):
        dispatcher_of(10, [1], [4]).choose(flags(*pending), standing)


def test_threads_sharing_a_dispatcher_get_the_answers_of_one_thread():
    rng = np.random.default_rng(0)
    dispatcher = dispatcher_of(30, *[[position] for position in rng.integers(30, size=200)])
    calls = [(rng.random(200) < rng.random(), int(rng.integers(31))) for _ in range(400)]
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda call: dispatcher.choose(*call), calls))
    assert answers == [dispatcher.choose(*call) for call in calls]


def test_eight_pickers_in_any_order_stay_within_five_cycles_of_the_bound():
    problem = generate(600, 50, 2.5)
    planned = plan(problem, Options(iterations=5))
    picks = task_picks(problem.demand, planned)
    workload = pinned_workload(picks, 50, relaxed=False)
    dispatcher = Dispatcher(workload, [task.start - 1 for task in planned.sequence])
    pending, rng = np.ones(600, dtype=bool), random.Random(0)
    walked = [[] for _ in range(8)]
    while pending.any():
        tasks = rng.choice(walked)
        standing = (brute_force.walk(planned.layout, tasks) - 1) % 50 if tasks else workload.entry
        task = dispatcher.choose(pending, standing)
        assert pending[task]
        pending[task] = False
        tasks.append({pick.sku for pick in picks[task]})
    distance = sum(brute_force.walk(planned.layout, tasks) for tasks in walked)
    assert distance / 50 <= planned.lower_bound + 5
