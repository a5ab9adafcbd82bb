import random
from collections import Counter

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from lines.models import PickingLine
from lines.services.centres import tokens
from tests.factories import generated_wave, make_wave
from tests.lines.api.contract import invalid, refusal
from tests.lines.api.steps import complete, next_task, on_the_floor, pick_all, stored_lines
from tests.optimisation.brute_force import problem_of


def test_a_picker_gets_a_task_with_its_picks(task):
    assert task["orders"] == ["O3"]
    assert task["picks"] == [
        {"position": 1, "sku": "a", "quantity": 1, "order": "O3", "carton": "A"},
        {"position": 2, "sku": "b", "quantity": 1, "order": "O3", "carton": "A"},
    ]


def test_an_open_task_is_given_again(api, released, task):
    assert next_task(api, released.pk, "P1", position=4) == task


def test_a_picker_goes_on_from_their_last_pick(api, released):
    complete(api, next_task(api, released.pk, "P1", position=2))
    assert [task["orders"] for task in pick_all(api, released.pk)] == [["O1"], ["O3"]]


def test_picks_come_in_walking_order_from_where_the_picker_stands(api, line):
    wave = make_wave(line, problem_of("abcdef", "ace"))
    on_the_floor(api, wave)
    task = next_task(api, wave.pk, "P1", position=3)
    assert [pick["position"] for pick in task["picks"]] == [5, 1, 3]
    assert task["distance"] == 6


@pytest.mark.parametrize(("relaxed", "distance"), [(False, 6), (True, 0)])
def test_the_position_just_picked_from_is_a_lap_away_unless_relaxed(api, line, relaxed, distance):
    wave = make_wave(line, problem_of("abcdef", "b", "b"))
    on_the_floor(api, wave, relaxed=relaxed)
    assert [task["distance"] for task in pick_all(api, wave.pk)] == [2, distance]


def test_nothing_is_left_for_a_fourth_picker_until_a_task_comes_back(api, released):
    *_, last, nothing = (next_task(api, released.pk, f"P{number}") for number in range(4))
    assert nothing is None
    api.post(f"tasks/{last['id']}/return/")
    assert next_task(api, released.pk, "P3")["id"] == last["id"]


def test_an_unreleased_wave_gives_nothing(api, wave):
    refusal(api.post(f"waves/{wave.pk}/next/", {"picker": "P1"}), 409, "not_released")


@pytest.mark.parametrize("wrong", [{"picker": " "}, {"position": 7}, {"position": -1}])
def test_a_wrong_picker_or_position_is_named(api, released, wrong):
    response = api.post(f"waves/{released.pk}/next/", {"picker": "P1", **wrong})
    assert [invalid(response)["field"]] == list(wrong)


@pytest.mark.parametrize("relaxed", [False, True])
@pytest.mark.parametrize("pairs", [False, True])
def test_no_position_runs_dry_wherever_pickers_turn_up(api, line, pairs, relaxed):
    line.locations = 16
    wave, rng = generated_wave(line, orders=40, picks=3), random.Random(0)
    plan = on_the_floor(api, wave, duplicates=4, pairs=pairs, relaxed=relaxed)
    stock, picked = Counter(dict(enumerate(plan["stock"], start=1))), []
    while task := next_task(api, wave.pk, rng.choice("PQR"), position=rng.randint(0, 16)):
        if rng.random() < 0.2:
            api.post(f"tasks/{task['id']}/return/")
            continue
        for pick in complete(api, task)["picks"]:
            assert plan["layout"][pick["position"] - 1] == pick["sku"]
            assert pick["order"] == task["orders"]["AB".index(pick["carton"])]
            stock[pick["position"]] -= pick["quantity"]
            picked.append((pick["order"], pick["sku"], pick["quantity"]))
    assert sum(units > 0 for units in plan["stock"]) > 12  # second positions are in use
    assert any(len(task["orders"]) == 2 for task in plan["sequence"]) == pairs
    assert set(stock.values()) == {0}
    assert sorted(picked) == sorted(stored_lines(api, wave.pk))


def test_the_queries_do_not_grow_with_the_wave_the_team_or_the_tokens(api, planner, released):
    def queries(wave):
        complete(api, next_task(api, wave.pk, "P1"))
        with CaptureQueriesContext(connection) as captured:
            complete(api, next_task(api, wave.pk, "P1"))
        return len(captured)

    few = queries(released)
    line = PickingLine.objects.create(centre=released.centre, code="L2", locations=40)
    large = generated_wave(line, orders=500, skus=40, picks=12)
    on_the_floor(api, large)
    for number in range(10):
        tokens.create_token(planner)
        next_task(api, large.pk, f"Q{number}")
    assert queries(large) == few
