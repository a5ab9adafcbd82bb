"""Arranging round blocked positions, pinned SKUs and wide SKUs, against brute force."""

from dataclasses import replace

import pytest

from optimisation import InputError, Options, plan
from optimisation.arrangement.feasibility import LayoutNotFound, RulesImpossible
from optimisation.generate import generate
from optimisation.methods import ARRANGEMENT, PHYSICAL_ARRANGEMENT
from tests.optimisation.arrangement.cases import apart, arranged, least_distance, letters
from tests.optimisation.physical import all_layouts, built, copies, lawful, line_of, random_line


def test_a_line_is_refused_exactly_when_no_layout_exists():
    verdicts = set()
    for seed in range(400):
        problem = random_line(seed, 5 + seed % 3, today=seed % 2)
        layouts = [layout for layout in all_layouts(problem) if built(problem, layout)]
        solvable = any(lawful(problem, layout) for layout in layouts)
        verdicts.add((bool(layouts), solvable))
        for method, possible, holds in (
            ("auto", solvable, lawful),
            ("random", solvable, lawful),
            ("spread", layouts, lawful if solvable else built),
        ):
            if possible:
                layout = arranged(problem, method, iterations=2, seed=seed).layout
                assert holds(problem, layout), (seed, method)
                assert copies(layout) == copies(problem.demand.skus)
            else:
                with pytest.raises(InputError) as refused:
                    arranged(problem, method)
                assert not isinstance(refused.value, LayoutNotFound)
    assert verdicts == {(False, False), (True, False), (True, True)}


@pytest.mark.parametrize("relaxed", [False, True])
def test_exact_finds_the_least_distance_and_auto_the_fewest_cycles(relaxed):
    solved = 0
    for seed in range(60):
        problem = random_line(seed, 6, today=seed % 2)
        layouts = [layout for layout in all_layouts(problem) if lawful(problem, layout)]
        if least := least_distance(problem, layouts, relaxed):
            best = arranged(problem, "exact", relaxed=relaxed)
            assert lawful(problem, best.layout)
            assert best.distance == least, seed
            assert arranged(problem, "auto", relaxed=relaxed, iterations=60).cycles == best.cycles
            solved += 1
    assert solved > 20


@pytest.mark.parametrize("method", ["auto", "spread", "keep"])
@pytest.mark.parametrize("duplicates", [1, "auto"])
def test_duplicates_can_be_built_and_leave_pinned_skus_single(method, duplicates):
    doubled = set()
    for seed in range(50):
        problem = replace(random_line(seed, 7), locations=11)
        try:
            layout = arranged(problem, method, duplicates=duplicates, iterations=2).layout
        except InputError:
            continue
        assert (lawful if method == "auto" else built)(problem, layout), seed
        doubled |= {problem.sku(sku).positions_needed for sku, n in copies(layout).items() if n > 1}
    assert {1, 2} <= doubled


@pytest.mark.parametrize("method", ["auto", "spread", "random"])
def test_a_full_line_of_real_size_keeps_everything(method):
    wave = generate(60, 40, 5, seed=1)
    skus = [replace(sku, positions_needed=1 + n % 3) for n, sku in enumerate(wave.skus)]
    for number, pin in enumerate([1, 30, 60]):
        skus[number] = replace(skus[number], pinned_position=pin)
    rules = tuple(apart([sku.code for sku in skus[n::8]], 3) for n in range(8))
    # The widths add up to 14 + 2 * 13 + 3 * 13 = 79.
    problem = replace(
        wave, layout=None, locations=82, skus=tuple(skus), rules=rules, blocked=(7, 8, 50)
    )
    assert lawful(problem, arranged(problem, method, iterations=20).layout)


def test_a_wide_sku_may_lie_across_the_end_of_the_ring():
    problem = line_of(4, "ab", wide={"a": 2}, pins={"b": 2}, blocked=(3,))
    assert letters(arranged(problem, "auto").layout) == ".b.a"


def test_wide_skus_that_fit_no_stretch_are_named_with_the_cure():
    problem = line_of(8, "ab", wide={"a": 3, "b": 3}, blocked=(1, 4))
    with pytest.raises(RulesImpossible, match=r"a \(3\) and b \(3\).* hold 4 and 2\. Unblock"):
        arranged(problem, "auto")


def test_the_count_takes_a_wide_sku_at_its_width():
    problem = line_of(5, "ab", wide={"a": 3}, rules=(apart("ab"),))
    with pytest.raises(RulesImpossible, match="2 SKUs, which fill 4 positions, and needs 6"):
        arranged(problem, "auto")


def test_pins_that_break_a_rule_are_named():
    problem = line_of(9, "abc", wide={"a": 2}, pins={"a": 8, "b": 1}, rules=(apart("ab"),))
    with pytest.raises(RulesImpossible, match="SKUs a and b are pinned too close"):
        arranged(problem, "auto")


@pytest.mark.parametrize("method", sorted(set(ARRANGEMENT) - set(PHYSICAL_ARRANGEMENT)))
def test_a_thesis_method_says_what_it_cannot_honour(method):
    for more, named in (
        ({"blocked": (2,)}, "blocked positions"),
        ({"pins": {"a": 2}}, r"pins \(SKU a\)"),
        ({"wide": {"b": 2}}, r"SKUs that need several positions \(SKU b\)"),
    ):
        with pytest.raises(InputError, match=f"{method} cannot honour {named}. Use .* auto"):
            arranged(line_of(4, "ab", **more), method)


def test_todays_layout_is_the_baseline_even_where_it_cannot_be_built():
    problem = line_of(4, "ab", "c", layout="abc.", blocked=(2,))
    for options in (Options(), Options(duplicates="auto")):
        with pytest.raises(InputError, match=r"SKU b stands on position 2, which is blocked.*auto"):
            plan(problem, options)
    mended = arranged(problem, "auto")
    assert built(problem, mended.layout)
    assert letters(mended.baseline.layout) == "abc."


def test_auto_gives_up_those_of_todays_duplicates_that_cannot_stay():
    crowded = line_of(5, "ab", "a", "c", layout="abcab", blocked=(3,))
    assert copies(arranged(crowded, "auto").layout) == {"a": 2, "b": 1, "c": 1}
    pinned = line_of(5, "ab", "a", "c", layout="abcab", pins={"a": 4})
    assert copies(arranged(pinned, "auto").layout) == {"a": 1, "b": 2, "c": 1}


def test_keep_moves_nothing_to_double_a_wide_sku():
    problem = line_of(6, "a", "abc", layout="a..b.c", wide={"a": 2})
    with pytest.raises(InputError, match="too few empty positions in a row to double SKU a"):
        arranged(problem, "keep", duplicates=1)
    assert copies(arranged(problem, "spread", duplicates=1).layout)["a"] == 2


@pytest.mark.parametrize(
    ("more", "size"),
    [
        ({"wide": {"a": 3}, "blocked": (2,)}, 5),
        ({"wide": {"a": 2}, "pins": {"a": 9}}, 10),
        ({"wide": {"a": 2, "b": 2}, "blocked": (2, 4)}, 7),  # position 3 is of no use
    ],
)
def test_a_ring_of_no_given_size_is_as_long_as_needed(more, size):
    problem = line_of(None, "ab", **more)
    layout = plan(problem).layout
    assert len(layout) == size
    assert built(problem, layout)
