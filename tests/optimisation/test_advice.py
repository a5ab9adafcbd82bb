from dataclasses import replace

import pytest

from optimisation import InputError, Options, Rule, Times, plan, simulate
from optimisation.advice import Limit, advise
from optimisation.generate import generate
from optimisation.stop import Stop
from tests.optimisation.brute_force import problem_of

# A step takes a minute and a pick six seconds, always.
STEADY = Times(
    walk_seconds=60, pick_seconds=6, carton_seconds=0, variation=0, speed_spread=0, entry_seconds=0
)


def advised(problem, pickers=1, stop=None, times=STEADY, **usual):
    options = Options(iterations=200, **usual)
    return advise(
        problem, options, pickers=pickers, replications=2, times=times, stop=stop or Stop()
    )


def advice(*arguments, **more):
    return {change.change: change for change in advised(*arguments, **more).changes}


def saved(change):
    """With one steady picker, the minutes saved are the steps saved."""
    assert change.minutes_saved == pytest.approx(change.distance_saved)
    return change.distance_saved


def test_sequencing_is_measured_against_the_fixed_list():
    # As listed, 6 + 4 + 4 steps; in reverse, 6.
    changes = advice(problem_of("abcdef", "ef", "cd", "ab"))
    assert saved(changes["sequencing"]) == 14 - 6
    assert next(iter(changes)) == "sequencing"


def test_batches_are_tried_in_three_sizes_and_pay_until_sorting_takes_up_their_saving():
    # Twelve orders for one SKU: a step, and a lap of 4 for each further task.
    changes = advice(problem_of("a...", *"a" * 12))
    for name, tasks in {"pairs": 6, "batches_of_4": 3, "batches_of_6": 2}.items():
        steps = 4 * (12 - tasks)
        assert saved(changes[name]) == steps
        assert changes[name].break_even_sort_seconds == pytest.approx(steps * 60 / 12)
    assert "single_orders" not in changes


def test_a_line_that_sorts_too_slowly_is_advised_to_stop_batching():
    slow = replace(STEADY, sort_seconds=180)
    changes = advice(problem_of("a...", *"a" * 12), times=slow, batch=2)
    # Six more laps of 4 minutes, and 12 picks that no longer take 3 minutes to sort.
    assert changes["single_orders"].minutes_saved == pytest.approx(12 * 3 - 6 * 4)
    assert "already" in changes["pairs"].note
    assert changes["pairs"].break_even_sort_seconds == pytest.approx(24 * 60 / 12)
    assert changes["batches_of_6"].break_even_sort_seconds == pytest.approx(40 * 60 / 12)


def test_a_batch_that_idles_the_team_never_pays():
    # Four pickers take an order each. A cart of four leaves all the picking to one of them.
    slow = replace(STEADY, walk_seconds=1, pick_seconds=60)
    changes = advice(problem_of("abcde", "ae", "be", "ce", "de"), 4, times=slow)
    assert changes["batches_of_4"].minutes_saved < 0
    assert changes["batches_of_4"].break_even_sort_seconds == 0


def test_the_cap_holds_for_every_size_and_single_orders_need_no_sorting():
    changes = advice(problem_of("a...", *"a" * 4), pair_units=1)
    assert saved(changes["batches_of_6"]) == 0
    assert changes["batches_of_6"].break_even_sort_seconds is None


def test_at_the_break_even_a_simulation_finds_batches_level_with_single_orders():
    problem = generate(200, 20, 4)
    even = advice(problem, 4, times=Times())["batches_of_4"].break_even_sort_seconds
    plans = {str(size): plan(problem, Options(batch=size, iterations=200)) for size in (1, 4)}
    times = Times(sort_seconds=even)
    result = simulate(problem.demand, plans, pickers=4, replications=2, times=times).scenarios
    assert even > 1
    assert result["4"]["minutes"]["mean"] == pytest.approx(result["1"]["minutes"]["mean"], rel=0.01)


@pytest.mark.parametrize(("entry_seconds", "seconds"), [(0, 18), (12, 24), (600, 36)])
def test_the_limit_shares_the_picking_among_those_who_enter_in_time(entry_seconds, seconds):
    times = replace(STEADY, entry_seconds=entry_seconds)
    limit = advised(problem_of("abcdef", "ef", "cd", "ab"), 2, times=times).limit
    assert limit.no_walking_minutes == pytest.approx(seconds / 60)  # of 6 picks at 6 s


def test_the_limit_stands_beside_the_fixed_list_and_sequencing():
    assert advised(problem_of("abcdef", "ef", "cd", "ab")).limit == Limit(0.6, 14.6, 6.6)


def test_each_other_change_is_measured_on_top_of_sequencing():
    # Four orders for one SKU: 1 + 4 + 4 + 4 steps, in any sequence.
    changes = advice(problem_of("a...", "a", "a", "a", "a"))
    assert saved(changes["sequencing"]) == 0
    assert saved(changes["relaxed"]) == 13 - 1
    assert saved(changes["pairs"]) == 13 - (1 + 4)
    assert saved(changes["duplicates"]) == 13 - 4  # on every position, a step an order
    minutes = [change.minutes_saved for change in changes.values()]
    assert minutes == sorted(minutes, reverse=True)


def test_arranging_brings_an_orders_skus_together():
    # Interleaved, the orders take 3 + 3 steps at best; side by side, 2 + 2.
    assert saved(advice(problem_of("acbd", "ab", "cd"))["arranging"]) == 6 - 4


def test_one_more_picker_saves_time_and_no_distance():
    # Alone: 1 + 4 steps and two picks, 5.2 min. Two reach the SKU together, and one waits.
    more = advice(problem_of("a...", "a", "a"))["one_more_picker"]
    assert more.minutes_saved == pytest.approx(5.2 - 1.2, abs=0.5)


def test_a_change_that_does_not_apply_comes_last_with_its_reason():
    crowded = Rule("All apart", kind="group", skus=("a", "b", "c"))
    changes = advice(problem_of("abc", "ab", "c", rules=(crowded,)), relaxed=True)
    notes = {name: change.note for name, change in changes.items() if change.minutes_saved is None}
    assert list(changes)[-3:] == list(notes)
    assert "All apart" in notes["arranging"]
    assert "already" in notes["relaxed"]
    assert "no spare" in notes["duplicates"]


def test_a_wave_that_cannot_be_sequenced_gets_no_advice():
    with pytest.raises(InputError):
        advice(problem_of("ab", "ab"), duplicates=2)


def test_a_cancellation_leaves_out_what_was_cut_short():
    heard = [0.0]
    stop = Stop(cancelled=lambda: heard[-1] > 0.17, progress=heard.append)
    assert list(advice(problem_of("acbd", "ab", "cd"), stop=stop)) == ["sequencing"]
