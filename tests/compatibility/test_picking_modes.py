"""Upgrading what 0.1.0 stored: its dump, with plans in other modes added as it would have."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from benchmarks.servers import Installation
from tests.compatibility.test_stored_data import contents, load

pytestmark = pytest.mark.own_database
BASELINE = Path(__file__).with_name("baselines") / "0.1.0"
# In the dump, waves 3 and 5 wait without plans. Plan 2 is strict, and has outcome 1.
ONLY_WHAT_IFS, LED_BY_A_WHAT_IF = 3, 5
APART = ["CHINO102-WHITE-XS", None, "CHINO102-WHITE-S", *[None] * 5]
NEIGHBOURS = ["CHINO102-WHITE-XS", "CHINO102-WHITE-S", *[None] * 6]
PLANS = {  # wave, label, distance, layout, options
    10: (ONLY_WHAT_IFS, "Sequenced, pairs, stopped early", 9, APART, {"pairs": True}),
    11: (LED_BY_A_WHAT_IF, "Arranged and sequenced", 30, APART, {"arrange": "auto"}),
    12: (LED_BY_A_WHAT_IF, "Arranged by hand", 20, APART, {"pair_units": 3}),
    13: (LED_BY_A_WHAT_IF, "Sequenced", 15, NEIGHBOURS, {}),
    14: (LED_BY_A_WHAT_IF, "Sequenced, back-to-back", 10, APART, {"relaxed": True}),
}
OUTCOMES = {20: (11, 10), 21: (14, 11), 22: (11, 11), 23: (12, 11)}  # plan, simulation
SIMULATIONS = {10: 11, 11: 14}  # the first plan


def insert(database, table, row):
    marks = ", ".join("?" * len(row))
    values = [json.dumps(v) if isinstance(v, dict) else v for v in row.values()]
    database.execute(f"INSERT INTO lines_{table} ({', '.join(row)}) VALUES ({marks})", values)


def add_plans(database):
    def first(query):
        return dict(database.execute(query).fetchone())

    for pk, (wave, label, distance, layout, options) in PLANS.items():
        row = first("SELECT * FROM lines_plan WHERE id = 2")
        document = json.loads(row["document"]) | {"layout": layout}
        document["options"] |= options
        row |= first(f"SELECT digest FROM lines_wave WHERE id = {wave}")
        own = {"id": pk, "wave_id": wave, "label": label, "distance": distance}
        insert(database, "plan", row | own | {"document": document, "outcome_id": None})
        database.execute(
            "UPDATE lines_wave SET status = 'planned', plan_id = ? WHERE id = ?", (pk, wave)
        )
    for pk, plan in SIMULATIONS.items():
        row = first("SELECT * FROM lines_simulation")
        insert(database, "simulation", row | {"id": pk, "plan_id": plan})
    for pk, (plan, simulation) in OUTCOMES.items():
        row = first("SELECT * FROM lines_outcome")
        insert(database, "outcome", row | {"id": pk, "plan_id": plan, "simulation_id": simulation})
        database.execute("UPDATE lines_plan SET outcome_id = ? WHERE id = ?", (pk, plan))


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    """A function from a table and some columns to their values, by id."""
    folder = tmp_path_factory.mktemp("upgraded")
    path = load(BASELINE, folder / "data/db.sqlite3")
    with closing(sqlite3.connect(path)) as database, database:
        database.row_factory = sqlite3.Row
        add_plans(database)
    Installation(folder).manage("migrate")
    tables = contents(path)
    return lambda table, *columns: {
        row["id"]: tuple(row[column] for column in columns) for row in tables[f"lines_{table}"]
    }


def test_plans_and_releases_get_their_modes(upgraded):
    plans = upgraded("plan", "relaxed", "batch", "batch_units")
    assert [plans[pk] for pk in (10, 12, 14)] == [(0, 2, None), (0, 1, None), (1, 1, None)]
    assert upgraded("release", "batch") == {1: (2,), 2: (1,)}


def test_what_only_the_label_told_is_stored(upgraded):
    plans = upgraded("plan", "layout_source", "stopped_early")
    assert [plans[pk] for pk in (10, 11, 12)] == [("kept", 1), ("arranged", 0), ("by_hand", 0)]


def test_no_waiting_wave_is_left_led_by_a_what_if(upgraded):
    waves = upgraded("wave", "status", "plan_id")
    assert waves[LED_BY_A_WHAT_IF] == ("planned", 12)  # 13 is shorter, but breaks the colour rule
    assert waves[ONLY_WHAT_IFS] == ("new", None)
    assert waves[1] == ("done", 1)  # a what-if that was picked


def test_savings_against_another_plans_fixed_list_are_set_aside(upgraded):
    outcomes = upgraded("outcome", "baseline_scenario")
    assert [pk for pk, (baseline,) in outcomes.items() if not baseline] == [22, 23]
    plans = upgraded("plan", "outcome_id")
    assert [plans[pk] for pk in (2, 11, 12, 14)] == [(1,), (20,), (None,), (21,)]
