import pytest

from optimisation import InputError, Options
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


def test_options_survive_a_round_trip():
    options = Options(sequence="hm", duplicates="auto", pairs=True, pair_units=40, time_limit=0.5)
    assert Options(**options.to_dict()) == options


@pytest.mark.parametrize(
    ("time_limit", "iterations", "seconds"), [(None, None, 10), (None, 5, 3600), (2, 5, 2)]
)
def test_iterations_alone_lift_the_default_time_limit(time_limit, iterations, seconds):
    stop = start_search(time_limit, iterations)
    assert (stop.seconds, stop.iterations) == (seconds, iterations)
