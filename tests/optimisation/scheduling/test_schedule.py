import random
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from optimisation import Demand, InputError, Options, Problem, Times, plan, simulate
from optimisation.documents import from_json, to_json
from optimisation.modes import PickingMode
from optimisation.scheduling import (
    ArrangedWave,
    Draft,
    PickingLine,
    Schedule,
    ScheduleOptions,
    arrange_wave,
    draft_schedule,
    finish_schedule,
    schedule,
)
from tests.optimisation.scheduling.cases import (
    SLOW,
    alone,
    arguments,
    day,
    generated,
    scheduled,
    sets,
)
from tests.optimisation.scheduling.checker import Case, check, complaints, idle_minutes


def lines(count, locations, **more):
    return [{"locations": locations, "times": SLOW, "pickers": 1} | more] * count


def shift(pickers):
    return [(360, 480, pickers, range(7), ())]


def together(*families):
    """Ten orders for each family, which want all its SKUs."""
    return [(f"{family}{n}", sku, 1) for family in families for n in range(10) for sku in family]


def times(wave):
    return [wave[name][8:16] for name in ("build_start", "start", "end")]


def part(case, wave):
    return Demand.from_lines(line for line in case.orders if line[1] in wave["skus"])


def test_one_line_is_built_while_another_is_picked():
    received = {"a": day(-2), "b": day(-1)}
    case = Case(alone(a=30, b=18, c=6), lines(2, 1), shift(1), received=received)
    made = scheduled(case, oldest_first=True)
    # 300, 180 and 60 minutes of picks, and a few seconds of walking each.
    assert list(map(times, made["waves"])) == [
        ["04T06:00", "04T07:00", "04T12:01"],
        ["04T06:00", "04T12:01", "05T07:02"],
        ["04T12:01", "05T07:02", "05T08:03"],
    ]


def test_work_that_stays_keeps_its_line_and_its_pickers():
    eight, nine, ten = (datetime(2027, 1, 4, hour, tzinfo=UTC) for hour in (8, 9, 10))
    staying = lines(1, 1, busy=[(eight, ten, 1)]) + lines(1, 1, busy=[(eight, nine, 0)])
    [wave] = scheduled(Case(alone(a=6), staying, shift(1)))["waves"]
    assert (wave["line"], times(wave)) == (2, ["04T09:00", "04T10:00", "04T11:01"])


def test_a_team_follows_the_pickers_of_each_shift():
    shifts = [(360, 120, 1, range(7), ()), (480, 360, 2, range(7), ())]
    [wave] = scheduled(Case(alone(a=9, b=9), lines(1, 2, pickers=4), shifts))["waves"]
    assert [(c["start"][11:16], c["pickers"]) for c in wave["crews"]] == [
        ("07:00", 1),
        ("08:00", 2),
    ]


def test_a_wave_that_lost_its_team_goes_on_when_another_wave_ends():
    shifts = [(360, 120, 2, (0,), ()), (480, 360, 1, (0,), ())]
    _, second = scheduled(Case(alone(a=12, b=12), lines(2, 1), shifts))["waves"]
    assert [crew["start"][8:16] for crew in second["crews"]] == ["04T07:00", "04T09:01"]


def test_skus_that_are_ordered_together_share_a_wave():
    made = scheduled(Case(together("aceg", "bdfh") + alone(a=1, b=1), [{"locations": 4}]))
    assert sorted(sets(made)) == ["aceg", "bdfh"]


@pytest.mark.parametrize("size", [20, 70])
def test_it_walks_less_than_the_sort_and_each_wave_plans_again_to_its_figure(size):
    case = generated(300, 3 * size, 6, [{"locations": size}] * 2)
    case.skus = {}
    made, demand = scheduled(case, iterations=15), Demand.from_lines(case.orders)
    ranked = [code for _, code in sorted(zip(-demand.density, demand.skus, strict=True))]
    waves = [part(case, {"skus": ranked[n * size :][:size]}) for n in range(3)]
    options = Options(arrange="auto", iterations=30)
    assert made["distance"] < sum(plan(Problem(wave), options).distance for wave in waves)
    for wave in made["waves"]:
        again = plan(Problem(part(case, wave), wave["layout"]))
        assert again.distance == pytest.approx(wave["distance"], abs=size)


def test_a_wave_is_planned_and_simulated_in_its_lines_mode_and_times():
    slow = Times(walk_seconds=4, unit_seconds=2)
    line = {"locations": 12, "mode": PickingMode(True, 3), "times": slow, "pickers": 3}
    case = generated(400, 12, 3, [line])
    made = scheduled(case)
    [wave], demand = made["waves"], Demand.from_lines(case.orders)
    options = Options(relaxed=True, batch=3, iterations=3)
    again = plan(Problem(demand, skus=arguments(case)[0].skus), options, layout=wave["layout"])
    assert again.distance == pytest.approx(wave["distance"], rel=0.03)
    assert again.baseline.distance == made["baseline"]["distance"]
    found = simulate(demand, again, pickers=3, replications=20, times=slow).scenarios
    for name, side in ("optimised", made), ("fixed_list", made["baseline"]):
        assert side["picker_hours"] == pytest.approx(found[name]["picker_hours"]["mean"], rel=0.04)
    assert made["steps"]["allocation"] == pytest.approx(0, abs=0.002)  # there is only one way


def test_the_baseline_deals_the_oldest_out_by_density():
    orders = [(f"O{n}", sku, 1) for n in range(4) for sku in "abcd"[: n + 1]] + together("ef")
    received = dict.fromkeys("abcd", day(-1)) | dict.fromkeys("ef", day(0))
    baseline = scheduled(Case(orders, [{"locations": 2}] * 2, received=received))["baseline"]
    # The waves are ad, bc and ef, which 4, 3 and 10 orders want.
    assert (baseline["waves"], baseline["cartons"], baseline["one_pick_cartons"]) == (3, 17, 4)


def test_an_urgent_sku_goes_before_denser_ones():
    made = scheduled(Case(alone(a=60, b=50, c=3), lines(1, 1), shift(1), due={"c": day(0)}))
    assert (sets(made)[0], made["late"], made["extra_pickers"]) == ("c", [], 0)


def test_a_wave_is_cut_short_to_end_in_time():
    made = scheduled(Case(alone(a=60, b=50, c=3), lines(1, 3), shift(1), due={"c": day(0)}))
    assert (sets(made), made["late"]) == (["c", "ab"], [])


def test_late_skus_come_with_the_pickers_that_cure_them():
    # Each takes one picker 6 of the 7 hours that building leaves.
    case = Case(alone(a=36, b=36, c=36), lines(3, 1), shift(1), due=dict.fromkeys("abc", day(0)))
    made = scheduled(case)
    assert [(sku["days_late"], sku["extra_pickers"]) for sku in made["late"]] == [(1, 1), (2, 2)]
    assert made["extra_pickers"] == 2
    assert "With 2 more pickers on each shift, none" in complaints(made, "age")[0]
    assert not scheduled(replace(case, shifts=shift(3)))["late"]


def test_the_cure_may_take_other_waves():
    # One picker finishes only two of the three in a day. The third is late anyway, and may share a
    # wave with c, which no picker can hasten. A second picker would take it alone, on its day.
    received = {"x": day(0), "y": day(0), "b": day(0), "c": day(1)}
    due = dict.fromkeys("xyb", day(0))
    case = Case(alone(x=19, y=19, b=18, c=1), lines(2, 2), shift(1), received=received, due=due)
    made = scheduled(case)
    assert ([sku["extra_pickers"] for sku in made["late"]], made["extra_pickers"]) == ([1], 1)
    assert not scheduled(replace(case, shifts=shift(2)))["late"]


def test_it_says_when_no_pickers_would_help():
    made = scheduled(Case(alone(a=3), lines(1, 1), received={"a": day(2)}, due={"a": day(1)}))
    assert (made["late"][0]["extra_pickers"], made["extra_pickers"]) == (None, None)


def test_teams_wait_for_better_waves_only_if_allowed_and_in_time():
    received = dict.fromkeys("ab", day(0)) | dict.fromkeys("cd", day(2))
    case = Case(together("ac", "bd"), [{"locations": 2}], received=received)
    eager, patient = scheduled(case), scheduled(case, allow_idle=True)
    assert (sets(eager), idle_minutes(case, eager)) == (["ab", "cd"], 0)
    assert sorted(sets(patient)) == ["ac", "bd"]
    assert idle_minutes(case, patient) > 0
    assert sets(scheduled(case, allow_idle=True, age_limit=1)) == ["ab", "cd"]


def test_a_busy_team_gathers_across_days_unless_the_oldest_must_go_first():
    received = {"x": day(-1), "y": day(-1), "a": day(0), "b": day(0), "c": day(1), "d": day(1)}
    orders = together("ac", "bd") + [(f"O{n}", sku, 1) for n in range(40) for sku in "xy"]
    case = Case(orders, lines(2, 2), shift(1), received=received, options={"carton_price": 60})
    assert sorted(sets(scheduled(case))) == ["ac", "bd", "xy"]
    assert sets(scheduled(case, oldest_first=True)) == ["xy", "ab", "cd"]


def test_a_style_stays_in_one_wave_or_is_reported():
    skus = {code: {"style": "tee", "colour": code} for code in "ab"}
    case = Case(together("ac", "bd"), [{"locations": 2}], skus=skus)
    assert sorted(sets(scheduled(case, keep_together="style"))) == ["ab", "cd"]
    skus["c"] = {"style": "tee", "colour": "c"}
    [message] = complaints(scheduled(case, keep_together="style"), "together")
    assert message.startswith("Style tee is split over 2 waves")


def test_a_price_for_cartons_buys_fewer_of_them():
    case = generated(300, 60, 4, [{"locations": 15}] * 2, options={"iterations": 15})
    free, priced = scheduled(case), scheduled(case, carton_price=600)
    assert priced["cartons"] < free["cartons"]
    assert priced["distance"] > free["distance"]


def test_a_rule_that_one_line_cannot_keep_takes_another_wave():
    skus = {code: {"style": "tee", "colour": "red"} for code in "abcd"}
    assert len(scheduled(Case(together("abcd"), [{"locations": 4}], skus=skus))["waves"]) == 2


def test_a_sku_that_fits_no_line_is_left_out_with_the_reason():
    skus = {"a": {"positions_needed": 3}, "b": {"pinned_position": 4}}
    case = Case(together("abc"), [{"locations": 6, "blocked": (1, 4)}], skus=skus)
    wide, pinned = scheduled(case)["unplaced"]
    assert "SKU a needs 3 adjacent positions" in wide["reason"]
    assert "SKU b is pinned to position 4" in pinned["reason"]
    with pytest.raises(InputError, match="No SKU fits a line"):
        scheduled(replace(case, orders=together("ab")))


def test_the_stages_give_the_same_schedule_apart_through_json_and_in_any_order():
    case = generated(150, 50, 5, [{"locations": 10, "name": "North"}] * 2, 3, zone="Asia/Kolkata")
    case.shifts = [(360, 480, 4, range(5), [(120, 30)])]
    draft = from_json(to_json(draft_schedule(*arguments(case))), Draft)
    arranged = [
        to_json(arrange_wave(draft, index, part(case, {"skus": [sku.code for sku in wave.skus]})))
        for index, wave in enumerate(draft.waves)
    ]
    random.Random(0).shuffle(arranged)
    made = finish_schedule(draft, [from_json(wave, ArrangedWave) for wave in arranged])
    assert made.to_dict() | {"solve_seconds": 0} == scheduled(case) | {"solve_seconds": 0}
    assert from_json(made.to_dict(), Schedule) == made
    with pytest.raises(InputError, match="each of the draft's waves once"):
        finish_schedule(draft, [from_json(wave, ArrangedWave) for wave in arranged[1:]])
    with pytest.raises(InputError, match="order lines have changed"):
        arrange_wave(draft, 0, Demand.from_lines(case.orders[::2]))


@pytest.mark.parametrize("calls", [0, 4, 12, 22, 10**6])
def test_cancelling_at_any_point_gives_a_whole_schedule(calls):
    case, heard = generated(150, 40, 5, [{"locations": 10}] * 2, 2), []
    made = schedule(*arguments(case), cancelled=lambda: len(heard) >= calls, progress=heard.append)
    check(case, made.to_dict())
    assert len(heard) < calls + 12
    assert heard == pytest.approx(sorted(heard))
    assert heard[-1] == 1


@pytest.mark.parametrize(
    ("field", "value"),
    [("start", "today"), ("age_limit", -1), ("keep_together", "size"), ("carton_price", -1.0)],
)
def test_bad_options_are_refused_by_name(field, value):
    with pytest.raises(InputError) as raised:
        ScheduleOptions(**{"start": datetime(2027, 1, 4), field: value})
    assert raised.value.field == field


def test_bad_lines_and_dates_are_refused():
    with pytest.raises(InputError, match="build_minutes must be"):
        PickingLine(5, build_minutes=-1)
    with pytest.raises(InputError, match="received date of SKU a lies more than ten years"):
        scheduled(Case(alone(a=1), lines(1, 1), received={"a": day(9000)}))
