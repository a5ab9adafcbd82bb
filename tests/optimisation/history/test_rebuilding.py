import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from benchmarks.logs import Warehouse, random_orders
from optimisation import InputError
from tests.optimisation.history.cases import distance, rebuilt, result_of

HOUSE = Warehouse()
ORDERS = random_orders(400, 4, 40, seed=3)
PICKED = HOUSE.pick_wave(ORDERS)


def doubts(history):
    return " ".join(history.doubts)


def shuffled(rows):
    return random.Random(0).sample(rows, len(rows))


def test_unnamed_waves_are_found_on_two_lines_at_once_and_with_skus_that_stay():
    def wave(name, start, team):
        picked = HOUSE.pick_wave(ORDERS, name=name, start=start, seed=ord(name))
        kept = {at: f"stays {team} {at}" for at in range(1, 11)}
        return [
            row._replace(picker=team + row.picker, sku=kept.get(row.position, row.sku))
            for row in picked.rows
        ]

    first, beside = (wave(name, datetime(2027, 1, 4, 6), name) for name in "AB")
    after = wave("C", max(row.time for row in first) + timedelta(minutes=5), "A")
    history = rebuilt(shuffled(first + beside + after), named=False)
    assert [len(wave.rows) for wave in history.waves] == [len(first)] * 3
    assert "3 waves were told apart" in doubts(history)


def test_one_layout_whose_orders_come_again_is_a_wave_a_day():
    days = [HOUSE.pick_wave(ORDERS, start=datetime(2027, 1, day, 6)).rows for day in (4, 5)]
    assert [len(wave.rows) for wave in rebuilt(days[0] + days[1]).waves] == [len(days[0])] * 2


@pytest.mark.parametrize(
    ("label", "described"),
    [
        (lambda at: f"A{at:02}" if at <= 20 else f"B{41 - at:02}", "A01 to A20, B20 to B01"),
        (lambda at: f"{'ACBD'[(at - 1) // 10]}-{(at - 1) % 10 + 1}-1", "A-1-1 to A-10-1, C-1-1"),
        (lambda at: 41 - at, "40 to 1"),
        (lambda at: 1000 + 10 * at, "1010 to 1400"),
    ],
)
def test_the_walking_order_of_labels_is_found(label, described):
    history = rebuilt([row._replace(position=label(row.position)) for row in PICKED.rows])
    assert distance(history) == PICKED.steps
    assert f"40 positions ({described}" in doubts(history)


def test_positions_in_no_order_or_beyond_the_line_are_refused():
    mixed = shuffled(range(1, 41))
    with pytest.raises(InputError, match="do not go one way round"):
        rebuilt([row._replace(position=mixed[row.position - 1]) for row in PICKED.rows])
    with pytest.raises(InputError, match="need a line of 40, and it has 30"):
        rebuilt(PICKED.rows, locations=30)
    with pytest.raises(InputError, match="at least 30 timed picks"):
        rebuilt(PICKED.rows[:2])


def test_steps_against_the_direction_are_told_by_their_time():
    picked = replace(HOUSE, back_chance=0.5).pick_wave(ORDERS)
    history = rebuilt(picked.rows)
    assert distance(history) == pytest.approx(picked.steps, rel=0.01)
    assert picked.steps_back > 20
    assert "against the direction" in doubts(history)
    assert "against the direction" not in doubts(rebuilt(PICKED.rows))


def test_a_sku_that_moved_is_reported_and_splits_no_wave():
    late = PICKED.rows[-400].time
    swap = {"W-S5": "W-S6", "W-S6": "W-S5"}
    rows = [r._replace(sku=swap.get(r.sku, r.sku)) if r.time > late else r for r in PICKED.rows]
    history = rebuilt(rows, named=False)
    assert [wave.layout[4:6] for wave in history.waves] == [("W-S5", "W-S6")]
    assert "2 SKUs moved" in doubts(history)


@pytest.mark.parametrize("arrange", [list, shuffled])
def test_local_times_run_through_the_hour_that_comes_twice(arrange):
    zone = ZoneInfo("Europe/Berlin")
    picked = HOUSE.pick_wave(ORDERS * 2, start=datetime(2027, 10, 30, 23, 30, tzinfo=UTC))
    rows = [r._replace(time=r.time.astimezone(zone).replace(tzinfo=None)) for r in picked.rows]
    history = rebuilt(arrange(rows), zone=zone)
    assert distance(history) == pytest.approx(picked.steps, rel=0.01)
    assert history.waves[0].worked.sum() == pytest.approx(picked.seconds, rel=0.03)


def test_orders_that_share_a_walk_are_replayed_and_planned_as_batches():
    rows = [row._replace(order=f"{row.order}/{row.position % 2}") for row in PICKED.rows]
    found = result_of(rows)
    assert (found.batch, found.sort_seconds) == (2, 0)
    assert found.actual.distance == pytest.approx(PICKED.steps, rel=0.01)
    assert found.replayed.picker_hours == pytest.approx(PICKED.seconds / 3600, rel=0.03)
