"""Random centres and backlogs, judged by a checker that shares no code with the scheduler."""

import copy
import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from optimisation.modes import PickingMode
from tests.optimisation.scheduling.cases import SLOW, alone, calendar_of, day, scheduled
from tests.optimisation.scheduling.checker import (
    MINUTE,
    Case,
    check,
    complaints,
    headcount,
    idle_minutes,
)

# Each start but the first lies hours before a change of clocks: by an hour either way, by half
# an hour, and at midnight either way.
STARTS = [
    ("Africa/Johannesburg", datetime(2027, 1, 4, 4, tzinfo=UTC)),
    ("Europe/Berlin", datetime(2027, 3, 27, 20, tzinfo=UTC)),
    ("Europe/Berlin", datetime(2027, 10, 30, 20, tzinfo=UTC)),
    ("Australia/Lord_Howe", datetime(2027, 4, 3, 11, tzinfo=UTC)),
    ("America/Santiago", datetime(2027, 9, 5, 0, tzinfo=UTC)),
    ("America/Santiago", datetime(2027, 4, 3, 23, tzinfo=UTC)),
]


def random_shift(rng):
    length = rng.choice([270, 480, 720, 1440])
    days = rng.choice([range(7), range(7), range(5), (0, 2, 5, 6)])
    breaks = [(rng.randrange(15, length - 60, 15), 45) for _ in range(rng.randint(0, 2))]
    return rng.choice([0, 150, 360, 1320, 1320]), length, rng.randint(1, 7), days, breaks


def random_line(rng, start):
    size = rng.randint(3, 7)
    since = start + timedelta(minutes=rng.choice([-30, 90]))
    return {
        "locations": size,
        "blocked": tuple(rng.sample(range(1, size + 1), rng.choice([0, 0, 1, 2]))),
        "pickers": rng.randint(1, 4),
        "build_minutes": rng.choice([0, 45, 200]),
        "times": SLOW,
        "mode": PickingMode(rng.random() < 0.3, rng.choice([1, 1, 1, 3])),
        "busy": [(since, since + timedelta(hours=5), rng.randint(0, 3))] * (rng.random() < 0.3),
    }


def random_case(seed):
    rng = random.Random(seed)
    zone, start = STARTS[seed % len(STARTS)]
    codes = [f"S{n}" for n in range(rng.randint(2, 22))]
    orders = [
        (f"O{n}", code, rng.randint(1, 3))
        for n in range(rng.randint(3, 40))
        for code in ["S0", *rng.sample(codes, rng.randint(1, min(4, len(codes))))][n > 0 :]
    ]
    skus = {
        code: {
            "style": rng.choice(["", "", "tee", "sock", "vest"]),
            "colour": rng.choice(["red", "blue"]),
            "positions_needed": rng.choice([1] * 8 + [2, 3]),
            "pinned_position": rng.choice([None] * 15 + [1, 2, 7]),
        }
        for code in codes[1:]
    }

    def dates(share, first, last):
        some = [code for code in codes if rng.random() < share]
        return {code: start.date() + timedelta(rng.randint(first, last)) for code in some}

    options = {
        "age_limit": rng.choice([None, 0, 1, 5]),
        "keep_together": rng.choice([None, None, "style"]),
        "oldest_first": rng.random() < 0.25,
        "allow_idle": rng.random() < 0.25,
        "carton_price": rng.choice([0, 30]),
        "seed": seed,
    }
    lines = [random_line(rng, start) for _ in range(rng.randint(1, 3))]
    shifts = [random_shift(rng) for _ in range(rng.randint(1, 2))]
    return Case(
        orders, lines, shifts, zone, start, skus, dates(0.8, -2, 3), dates(0.2, -1, 4), options
    )


@pytest.mark.parametrize("seed", range(90))
def test_every_schedule_passes_the_checker(seed):
    scheduled(random_case(seed))


@pytest.mark.parametrize("seed", range(100, 124))
def test_no_picker_is_idle_while_work_could_start(seed):
    case = random_case(seed)
    line = {"locations": 5, "pickers": 2, "build_minutes": 45, "times": SLOW}
    case = replace(case, lines=[line] * 3, skus={}, options={"age_limit": None})
    made = scheduled(case)
    assert (idle_minutes(case, made), complaints(made, "idle")) == (0, [])


@pytest.mark.parametrize("seed", range(36))
def test_the_calendar_agrees_with_counting_minutes(seed):
    case = random_case(seed)
    calendar, on_shift = calendar_of(case), headcount(case)
    working = [at for n in range(4 * 1440) if on_shift(at := case.start + n * MINUTE)]
    for count in random.Random(seed).sample(range(1, len(working) + 1), 8):
        end = calendar.add(case.start, count * MINUTE)
        assert end == working[count - 1] + MINUTE
        assert calendar.worked(case.start, end) == count * MINUTE


@pytest.mark.parametrize(
    ("wave", "change"),
    [
        (0, {"skus": []}),
        (1, {"line": 1}),
        (1, {"pickers": 2}),
        (2, {"build_start": "2027-01-04T13:00:00Z", "build_end": "2027-01-04T14:00:00Z"}),
        (2, {"end": "2027-01-05T15:00:00Z"}),
        (2, {"end": "2027-01-20T10:00:00Z"}),
    ],
)
def test_the_checker_notices_a_spoilt_schedule(wave, change):
    line = {"locations": 1, "pickers": 2, "times": SLOW}
    shifts = [(360, 480, 3, range(7), ())]
    case = Case(alone(a=9, b=6, c=3), [line] * 2, shifts, received={"c": day(1)})
    spoilt = copy.deepcopy(scheduled(case))
    spoilt["waves"][wave] |= change
    spoilt["waves"][wave]["crews"][0] |= change
    with pytest.raises(AssertionError):
        check(case, spoilt)
