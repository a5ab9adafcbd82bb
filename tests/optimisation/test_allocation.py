import json
import random
from datetime import date, timedelta
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optimisation import Demand, InputError, Problem, Rule, Sku, allocate, plan
from optimisation.allocation import Line
from optimisation.generate import generate_demand
from tests.optimisation import brute_force

TODAY = date(2026, 3, 10)


def demand_of(*orders):
    return Demand.from_lines((f"O{n}", sku, 1) for n, order in enumerate(orders) for sku in order)


def days_ago(**ages):
    return {sku: TODAY - timedelta(age) for sku, age in ages.items()}


def allocated(demand, lines, **more):
    return allocate(demand, lines, **{"iterations": 20, "today": TODAY} | more)


def sets(split):
    return ["".join(sorted(wave.demand.skus)) for wave in split.waves]


def complaints(result, constraint):
    return [wish for wish in result.unmet if wish.constraint == constraint]


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(
    orders=st.lists(st.sets(st.sampled_from("abcdefg"), min_size=1), min_size=1, max_size=8),
    sizes=st.lists(st.integers(1, 5), min_size=1, max_size=3),
    ages=st.dictionaries(st.sampled_from("abcdefg"), st.integers(0, 8)),
    styles=st.lists(st.sampled_from(["", "tee", "sock"]), min_size=7, max_size=7),
    balance=st.sampled_from([0, 0.1, 0.3, 1]),
)
def test_every_line_of_demand_has_one_place_and_limits_hold_or_are_named(
    orders, sizes, ages, styles, balance
):
    demand, style = demand_of(*map(sorted, orders)), dict(zip("abcdefg", styles, strict=True))
    skus = [Sku(code, style[code]) for code in style]
    result = allocated(demand, sizes, skus=skus, received=days_ago(**ages), balance=balance)
    left = [sku.sku for sku in result.left_over]
    placed = [sku for sku in demand.skus if sku not in left]

    assert len(placed) == min(len(demand.skus), sum(sizes))
    assert all(ages.get(one, -1) >= ages.get(other, -1) for one in placed for other in left)
    overdue = [ages.get(sku, 0) + 1 > 5 for sku in left]
    assert [sku.overdue for sku in result.left_over] == overdue
    assert bool(complaints(result, "age")) == any(overdue)

    for split in (result, result.baseline):
        lines = [line for wave in split.waves for line in wave.demand.lines()]
        assert sorted(lines) == sorted(line for line in demand.lines() if line[1] in placed)
        assert sorted("".join(sets(split))) == sorted(placed)
        for wave in split.waves:
            layout, tasks = wave.plan.layout, brute_force.planned_tasks(wave.demand, wave.plan)
            assert len(layout) == sizes[wave.line - 1]
            assert wave.plan.distance == brute_force.walk(layout, tasks)

    picks = {wave.line: wave.demand.picks for wave in result.waves}
    fair = [sum(picks.values()) * size / sum(sizes) for size in sizes]
    off = [n for n, f in enumerate(fair, start=1) if abs(picks.get(n, 0) - f) > balance * f + 1e-9]
    assert [wish.line for wish in complaints(result, "balance")] == off
    broken = [wave.line for wave in result.waves if has_alike_neighbours(wave.plan.layout, style)]
    assert [wish.line for wish in complaints(result, "rules")] == broken


def has_alike_neighbours(layout, style):
    pairs = zip(layout, layout[1:] + layout[:1], strict=True)
    return any(a and b and a != b and style[a] and style[a] == style[b] for a, b in pairs)


@pytest.mark.parametrize("seed", range(25))
def test_the_balance_is_kept_whenever_some_allocation_keeps_it(seed):
    rng = random.Random(seed)
    demand = demand_of(*(rng.sample("abcdefg", rng.randint(1, 4)) for _ in range(20)))
    sizes, density = [2, 3, 3], demand.density.tolist()

    def balanced(choice):
        for line, size in enumerate(sizes):
            own = [picks for picks, to in zip(density, choice, strict=True) if to == line]
            if len(own) > size or abs(sum(own) * 8 / (size * demand.picks) - 1) > 0.04 + 1e-9:
                return False
        return True

    possible = any(map(balanced, product(range(3), repeat=len(density))))
    assert (not allocated(demand, sizes, balance=0.04).unmet) == possible


def test_skus_that_are_ordered_together_share_a_line():
    result = allocated(demand_of(*["abcd", "efgh"] * 10, *"abcdefgh"), [4, 4])
    assert sorted(sets(result)) == ["abcd", "efgh"]
    assert sets(result.baseline) == ["aceg", "bdfh"]
    figures = json.loads(json.dumps(result.to_dict()))
    # Dealt out, each order of four takes a carton on both lines.
    assert (figures["cartons"], figures["baseline"]["cartons"]) == (20 + 8, 40 + 8)
    assert (figures["one_pick_cartons"], figures["orders_per_line"]) == (8, 14)
    assert [wave["cycles"] for wave in figures["waves"]] == [11, 11]
    assert figures["distance"] == sum(wave["distance"] for wave in figures["waves"])


def test_dealing_gives_turns_by_size_and_evens_the_work():
    demand = demand_of("abcdef", "abcde", "abcd", "abc", "ab", "a")
    assert sets(allocated(demand, [3, 3]).baseline) == ["ade", "bcf"]
    assert sets(allocated(demand, [4, 2]).baseline) == ["acdf", "be"]


def test_it_saves_on_a_generated_day_and_each_wave_plans_again_to_its_figure():
    demand, skus = generate_demand(400, 60, 6)
    result = allocated(demand, [30, 20, 12], skus=skus, iterations=60)
    assert not result.unmet
    assert result.distance < result.baseline.distance
    assert result.arranged_distance < 0.97 * result.baseline.arranged_distance
    for wave in result.to_dict()["waves"]:
        own = Demand.from_lines(line for line in demand.lines() if line[1] in wave["skus"])
        again = plan(Problem(own, locations=wave["locations"], skus=skus))
        assert list(again.layout) == wave["layout"]
        assert again.lower_bound <= wave["cycles"] <= again.cycles + 1


def test_a_lines_own_rule_sends_its_skus_elsewhere():
    demand = demand_of(*["abcd", "efgh"] * 10)
    strict = Line(4, (Rule("Apart", "group", skus=tuple("abcde")),))
    for lines in ([strict, 4], [4, strict]):
        result = allocated(demand, lines)
        assert not result.unmet
        assert len(set(sets(result)[lines.index(strict)]) & set("abcde")) <= 2


def test_rules_that_clash_only_together_are_kept_too():
    # On a ring of four, a cannot stand opposite both b and c.
    rules = [Rule(other, "group", skus=("a", other)) for other in "bc"]
    result = allocated(demand_of(*["abcd", "efgh"] * 10), [4, 4], rules=rules)
    assert not result.unmet
    assert not any(set("abc") <= set(skus) for skus in sets(result))


def test_a_rule_that_cannot_hold_is_named():
    skus = [Sku(code, "Tee", "Red", code) for code in "abcde"]
    result = allocated(demand_of("abcdefgh"), [Line(4, name="N1"), Line(4, name="N2")], skus=skus)
    (wish,) = result.unmet
    assert f"on line N{wish.line}" in wish.message
    assert "Tee Red has 3 sizes" in wish.message


def test_a_sku_too_dense_for_the_balance_is_named():
    result = allocated(demand_of(*"a" * 20, "bcd"), [2, 2])
    assert "SKU a alone has 20 picks" in result.unmet[0].message


def test_the_oldest_go_first_and_those_about_to_pass_the_limit_are_flagged():
    result = allocated(demand_of("abcde"), [2], received=days_ago(a=4, b=9, c=5, d=6))
    assert sets(result) == ["bd"]
    left = [(sku.sku, sku.age_days, sku.overdue) for sku in result.left_over]
    assert left == [("c", 5, True), ("a", 4, False), ("e", None, False)]
    assert "SKU c will have waited longer than the 5-day limit" in result.unmet[0].message


def test_a_line_stays_empty_for_want_of_skus_or_when_the_balance_allows_it():
    result = allocated(demand_of("a"), [5, 5])
    assert result.empty_lines == (2,)
    assert "fewer SKUs than lines" in result.unmet[0].message
    gathered = allocated(demand_of(*["abcd"] * 9), [5, 5], balance=1)
    assert (sets(gathered), gathered.unmet) == (["abcd"], ())


def test_a_seed_and_an_iteration_limit_repeat():
    demand, skus = generate_demand(200, 40, 5)
    first, again = (allocated(demand, [14, 14, 14], skus=skus, seed=3) for _ in range(2))
    assert sets(first) == sets(again)
    assert first.distance == again.distance


@pytest.mark.parametrize("calls", [0, 10, 40, 10**6])
def test_cancelling_at_any_point_gives_a_whole_allocation(calls):
    demand, heard = generate_demand(200, 40, 5)[0], []
    result = allocated(
        demand, [20, 20], cancelled=lambda: len(heard) >= calls, progress=heard.append
    )
    assert sum(wave.demand.picks for wave in result.waves) == demand.picks
    assert len(heard) < min(calls + 10, 300)  # 20 iterations for each search and layout
    assert heard == pytest.approx(sorted(heard))
    assert heard[-1] == 1


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("lines", []),
        ("lines", [56, 0]),
        ("lines", [501]),
        ("balance", 10),
        ("balance", float("nan")),
        ("age_limit", -1),
        ("time_limit", 0),
    ],
)
def test_bad_settings_are_refused_by_name(field, value):
    with pytest.raises(InputError) as raised:
        allocate(demand_of("ab"), **{"lines": [2, 2], field: value})
    assert raised.value.field == field


def test_each_wave_walks_its_arranged_distance_and_the_balance_has_its_price():
    # Four SKUs that 30 orders want, and four that 6 others want. Gathered, the lines take 30 and
    # 6 laps. In balance, each line has a dense SKU and takes 30.
    result = allocated(demand_of(*["abcd"] * 30, *["efgh"] * 6), [4, 4])
    for wave in result.waves:
        tasks = brute_force.planned_tasks(wave.demand, wave.arranged)
        assert wave.to_dict()["arranged_distance"] == brute_force.walk(wave.arranged.layout, tasks)
    figures = result.to_dict()
    assert figures["arranged_distance"] == pytest.approx(60 * 4, abs=6)
    assert figures["arranged_distance"] - figures["balance_cost"] == 36 * 4
