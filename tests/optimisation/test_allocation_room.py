"""Allocating to lines with blocked positions, and wide and pinned SKUs."""

import random
from dataclasses import replace
from itertools import product

import pytest

from optimisation import InputError, allocate
from optimisation.allocation import Line
from optimisation.allocation.search.room import has_room
from optimisation.arrays import ints
from optimisation.generate import generate_demand
from optimisation.problem import Problem
from tests.optimisation.physical import all_layouts, built, line_of, random_line


def allocated(problem, *lines, **more):
    return allocate(problem.demand, lines, skus=problem.skus, rules=(), iterations=3, **more)


def check_built(allocation, skus, lines):
    for wave in (*allocation.waves, *allocation.baseline.waves):
        line = lines[wave.line - 1]
        problem = Problem(wave.demand, None, line.locations, skus, blocked=line.blocked)
        assert built(problem, wave.plan.layout)
        assert sorted(filter(None, wave.plan.layout)) == sorted(wave.demand.skus)


def has_layout(problem, codes, line):
    if not codes or len(codes) > line.locations:
        return not codes
    alone = replace(line_of(line.locations, codes), skus=problem.skus, blocked=line.blocked)
    return any(built(alone, layout) for layout in all_layouts(alone))


def test_skus_are_left_over_only_if_no_split_holds_them_all():
    outcomes = set()
    for seed in range(60):
        problem, rng = random_line(seed, 8), random.Random(seed)
        lines = [Line(4, blocked=(rng.randint(1, 4),)), Line(5, blocked=(rng.randint(1, 5),))]
        codes = problem.demand.skus
        possible = any(
            all(
                has_layout(
                    problem, [c for c, on in zip(codes, split, strict=True) if on == at], line
                )
                for at, line in enumerate(lines)
            )
            for split in product(range(2), repeat=len(codes))
        )
        if not any(has_layout(problem, [code], line) for code in codes for line in lines):
            continue
        allocation = allocated(problem, *lines, seed=seed)
        check_built(allocation, problem.skus, lines)
        assert possible == (not allocation.left_over), seed
        outcomes.add(possible)
    assert outcomes == {False, True}


def test_the_quick_test_of_room_never_says_yes_wrongly():
    answers = []
    for seed in range(300):
        problem = random_line(seed, 6)
        skus = problem.line_stock
        quick = has_room(
            ints([sku.positions_needed for sku in skus] + [0] * (6 - len(skus))),
            ints([sku.pinned_position or 0 for sku in skus] + [0] * (6 - len(skus))),
            ints([at in problem.blocked for at in range(1, 7)]),
        )
        answers.append((quick, any(built(problem, layout) for layout in all_layouts(problem))))
    assert set(answers) == {(True, True), (False, False)}


def test_full_lines_stay_buildable_and_beat_dealing():
    demand, catalogue = generate_demand(300, 36, 4, seed=2)
    skus = [
        replace(sku, positions_needed=2 if n % 4 == 0 else 1) for n, sku in enumerate(catalogue)
    ]
    for number in (0, 1, 2):
        skus[number] = replace(skus[number], pinned_position=1)
    lines = [Line(17, blocked=(7, 8)), Line(16, blocked=(4,)), Line(15)]  # for 36 + 9 positions
    allocation = allocate(demand, lines, skus=skus, rules=(), iterations=20)
    check_built(allocation, tuple(skus), lines)
    assert not allocation.left_over
    assert [wave.fair_picks for wave in allocation.waves] == [demand.picks / 3] * 3
    assert allocation.distance < allocation.baseline.distance


def test_a_sku_that_fits_no_line_is_left_over_with_the_cure():
    problem = line_of(None, "ab", "a", wide={"a": 3})
    line = Line(6, blocked=(1, 4))
    allocation = allocated(problem, line)
    assert [left.sku for left in allocation.left_over] == ["a"]
    [wish] = allocation.unmet
    assert (wish.constraint, "for SKU a. Move the pin, unblock" in wish.message) == ("room", True)
    with pytest.raises(InputError, match="No free line has"):
        allocated(line_of(None, "a", wide={"a": 3}), line)


@pytest.mark.parametrize(
    ("blocked", "message"), [((3,), "Line 1: Position 3 cannot"), ((1, 2), "Every position of")]
)
def test_blocked_positions_must_leave_a_line(blocked, message):
    with pytest.raises(InputError, match=message):
        allocated(line_of(None, "a"), Line(2, blocked=blocked))
