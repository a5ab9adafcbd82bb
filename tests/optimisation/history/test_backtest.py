"""The truth comes from `benchmarks.logs`, which shares no code with the simulation."""

import math
import random
from dataclasses import replace
from datetime import datetime
from functools import cache

import pytest

from benchmarks.backtest import sequenced_seconds
from benchmarks.logs import Warehouse, random_orders
from optimisation import InputError, Sku
from optimisation.history import BacktestOptions, backtest
from optimisation.history.replaying import fitted
from optimisation.history.results import FITTED
from tests.optimisation.history.cases import log_of, rebuilt, result_of

CASES = {
    "sparse": (Warehouse(), 900, 2.5),
    "dense": (Warehouse(walk=1.2, pick=11, unit=0.3, carton=20), 400, 12),
    "queueing": (Warehouse(pickers=8, turns=True), 700, 5),
    "back-to-back": (Warehouse(relaxed=True), 900, 2.5),
}


@cache
def case(name):
    house, count, picks = CASES[name]
    orders = random_orders(count, picks, house.size, seed=1)
    picked = house.pick_wave(orders)
    return house, picked, sequenced_seconds(house, orders) / 3600


@pytest.mark.parametrize("name", CASES)
def test_distance_hours_walking_and_the_prediction_match_the_truth(name):
    house, picked, sequenced = case(name)
    found = result_of(picked.rows)
    assert found.actual.distance == pytest.approx(picked.steps, rel=0.01)
    assert found.actual.picker_hours == pytest.approx(picked.seconds / 3600, rel=0.03)
    assert found.actual.walking_hours == pytest.approx(picked.walking / 3600, rel=0.05)
    assert found.times.walk_seconds == pytest.approx(house.walk, rel=0.05)
    assert found.sequenced.picker_hours == pytest.approx(sequenced, rel=0.05)
    assert found.replayed.agrees
    assert (found.congestion > 0.5) == house.turns


def test_the_standard_errors_are_the_size_of_the_true_errors():
    house, scores = Warehouse(), []
    # Six paces from 0.875 to 1.125 stand for an even spread from 0.85 to 1.15.
    true = [house.walk, house.pick, house.unit, house.carton, 1.15 / 0.85 - 1]
    for seed in range(8):
        history = rebuilt(house.pick_wave(random_orders(500, 2.5, 40, seed), seed=seed + 99).rows)
        times, errors, _ = fitted(history.waves, history.times, congestion=0, coarse=False)
        pairs = zip(FITTED, true, strict=True)
        scores += [(getattr(times, name) - value) / errors[name] for name, value in pairs]
    assert 0.6 < math.hypot(*scores) / math.sqrt(len(scores)) < 1.4


def damaged(rows, how):
    rng = random.Random(0)
    rows = {
        "repeated": rows + rng.sample(rows, len(rows) // 10),
        "missing": [row for row in rows if rng.random() > 0.02],
        "minutes": [row._replace(time=row.time.replace(second=0)) for row in rows],
    }[how]
    return rng.sample(rows, len(rows))


@pytest.mark.parametrize("how", ["repeated", "missing", "minutes"])
@pytest.mark.parametrize("name", ["sparse", "dense"])
def test_a_damaged_log_stays_within_its_interval_or_is_refused(name, how):
    _, picked, sequenced = case(name)
    try:
        found = result_of(damaged(picked.rows, how))
    except InputError as error:
        refusal = str(error)
    else:
        saved, refusal = found.sequenced.saved_hours, None
        assert saved["low"] <= picked.seconds / 3600 - sequenced <= saved["high"]
        assert saved["high"] - saved["low"] < 0.1 * found.actual.picker_hours
        assert found.actual.picker_hours == pytest.approx(picked.seconds / 3600, rel=0.03)
    assert refusal is None or (how == "minutes" and "steps of 60 seconds" in refusal)


def test_lost_rows_stay_in_range_where_handling_is_most_of_the_work():
    house = Warehouse(56, 8, walk=0.8, pick=20)
    orders = random_orders(1000, 6, house.size, seed=4)
    picked = house.pick_wave(orders)
    whole = result_of(picked.rows).sequenced.saved_hours["mean"]
    saved = result_of(damaged(picked.rows, "missing")).sequenced.saved_hours
    assert saved["low"] <= whole <= saved["high"]


def two_waves(second):
    orders = random_orders(300, 3, 40, seed=2)
    later = second.pick_wave(orders, name="B", start=datetime(2027, 1, 26), seed=1)
    return Warehouse().pick_wave(orders, name="A").rows + later.rows


def test_the_check_says_so_when_other_waves_times_do_not_hold():
    alike = result_of(two_waves(Warehouse()))
    unlike = result_of(two_waves(Warehouse(pick=20)))
    assert "agrees. With times fitted on other waves" in alike.replayed.verdict
    assert not unlike.replayed.agrees
    assert "disagrees with the log" in unlike.replayed.verdict
    assert unlike.waves[0].replayed_hours > 1.2 * unlike.waves[0].picker_hours


def test_each_step_saves_more_unless_sorting_eats_it():
    rows = two_waves(Warehouse())
    found = result_of(rows, batch=2, sort_seconds=0, iterations=30)
    saved = [step.saved_hours["mean"] for step in found.steps.values()]
    assert 0 < saved[0] < saved[1] < saved[2]
    assert found.batched.picker_hours + saved[2] == pytest.approx(
        found.actual.picker_hours, abs=0.02
    )
    assert found.presented(20).batched.saved_money["mean"] == pytest.approx(20 * saved[2])
    assert result_of(rows, batch=2, sort_seconds=60).batched.step_hours == 0


def test_a_wave_that_no_layout_suits_keeps_its_own():
    rows = case("sparse")[1].rows[:600]
    skus = [replace(Sku(code), style="T", colour="Red") for code in {row.sku for row in rows}]
    found = backtest(log_of(rows), BacktestOptions(iterations=2, batch=1), skus=skus)
    assert found.arranged.step_hours == 0
    assert any("No layout keeps the rules" in doubt for doubt in found.doubts)


def test_cancelling_keeps_the_waves_done():
    heard = []
    found = backtest(
        log_of(two_waves(Warehouse())),
        BacktestOptions(iterations=2, batch=1),
        cancelled=lambda: max(heard, default=0) > 0.2,
        progress=heard.append,
    )
    assert ([wave.name for wave in found.waves], found.actual.orders) == (["A"], 300)
    assert "1 of 2 waves" in found.doubts[0]
