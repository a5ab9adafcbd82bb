import pytest

from optimisation import InputError, Options, Rule, Times
from optimisation.advice import advise
from optimisation.stop import Stop
from tests.optimisation.brute_force import problem_of

# A step takes a minute and a pick six seconds, always.
STEADY = Times(
    walk_seconds=60, pick_seconds=6, carton_seconds=0, variation=0, speed_spread=0, entry_seconds=0
)


def advice(problem, pickers=1, stop=None, **usual):
    options = Options(iterations=200, **usual)
    found = advise(
        problem, options, pickers=pickers, replications=2, times=STEADY, stop=stop or Stop()
    )
    return {change.change: change for change in found.changes}


def saved(change):
    """With one steady picker, the minutes saved are the steps saved."""
    assert change.minutes_saved == pytest.approx(change.distance_saved)
    return change.distance_saved


def test_sequencing_is_measured_against_the_fixed_list():
    # As listed, 6 + 4 + 4 steps; in reverse, 6.
    changes = advice(problem_of("abcdef", "ef", "cd", "ab"))
    assert saved(changes["sequencing"]) == 14 - 6
    assert next(iter(changes)) == "sequencing"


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
