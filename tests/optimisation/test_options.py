from dataclasses import replace

import pytest

from optimisation import InputError, Options
from optimisation.modes import PickingMode
from optimisation.options import start_search


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("sequence", "g5"),
        ("arrange", "AUTO"),
        ("clustering", ""),
        ("duplicates", -1),
        ("duplicates", "many"),
        ("pair_units", 0),
        ("batch", 0),
        ("batch", 7),
        ("batch", 2.5),
        ("batch_units", 0),
        ("time_limit", 0),
        ("time_limit", 3601),
        ("time_limit", float("nan")),
        ("time_limit", "10"),
        ("iterations", 0),
        ("iterations", 2.5),
        ("seed", -1),
        ("seed", 2**31),
    ],
)
def test_a_bad_option_is_refused_by_name(field, value):
    with pytest.raises(InputError, match=f"^{field} must be") as refused:
        Options(**{field: value})
    assert refused.value.field == field


def test_an_unknown_method_is_answered_with_the_known_ones():
    with pytest.raises(InputError, match="one of auto, maxcut, g1"):
        Options(sequence="best")


@pytest.mark.parametrize(
    ("given", "batch", "cap"),
    [
        ({}, 1, None),
        ({"batch_units": 9}, 1, None),
        ({"pairs": True, "batch_units": 9}, 2, 9),
        ({"batch": 2, "pair_units": 9}, 2, 9),
        ({"pairs": True, "batch": 2, "pair_units": 9, "batch_units": 9}, 2, 9),
        ({"batch": 5, "batch_units": 9}, 5, 9),
    ],
)
def test_pairs_and_batches_come_to_one_mode(given, batch, cap):
    assert Options(**given).mode == PickingMode(False, batch, cap)


@pytest.mark.parametrize(
    ("given", "field"),
    [
        ({"pairs": True, "batch": 4}, "batch"),
        ({"pairs": True, "batch": 1}, "batch"),
        ({"pair_units": 9, "batch_units": 8}, "batch_units"),
        ({"batch": 4, "pair_units": 9}, "pair_units"),
    ],
)
def test_pairs_and_batches_may_not_contradict_each_other(given, field):
    with pytest.raises(InputError) as refused:
        Options(**given)
    assert refused.value.field == field


def test_whichever_field_asked_for_batches_can_be_replaced():
    pairs = Options(pairs=True, pair_units=9)
    assert replace(pairs, pairs=False).mode == PickingMode()
    assert replace(pairs, pair_units=5).mode.batch_units == 5
    assert replace(Options(**Options().to_dict()), pairs=True).mode.batch == 2
    assert replace(Options(batch=2), batch=4).mode.batch == 4


def test_another_batch_size_keeps_the_cap():
    pairs, carts = Options(pairs=True, pair_units=9), Options(batch=4, batch_units=9)
    assert (pairs.with_batch(4), carts.with_batch(2)) == (carts, pairs)
    assert carts.with_batch(1).mode == PickingMode()


def test_options_survive_a_round_trip():
    options = Options(sequence="hm", duplicates="auto", pairs=True, pair_units=40, time_limit=0.5)
    assert Options(**options.to_dict()) == options


@pytest.mark.parametrize(
    ("time_limit", "iterations", "seconds"), [(None, None, 10), (None, 5, 3600), (2, 5, 2)]
)
def test_iterations_alone_lift_the_default_time_limit(time_limit, iterations, seconds):
    stop = start_search(time_limit, iterations)
    assert (stop.seconds, stop.iterations) == (seconds, iterations)
