"""Limits as settings."""

import json

import pytest

from benchmarks.servers import Installation
from optimisation import InputError, Options, Plan, plan
from optimisation.limits import SettingError, setting
from tests.optimisation.brute_force import problem_of

NAME = "PICKWEB_EXAMPLE"


@pytest.mark.parametrize(("given", "number"), [("", 15), (" 2 ", 2), ("20", 20)])
def test_a_blank_number_takes_its_default(monkeypatch, given, number):
    monkeypatch.setenv(NAME, given)
    assert setting(NAME, 15, least=2, most=20) == number


@pytest.mark.parametrize("given", ["1", "21", "2.5", "many"])
def test_a_number_out_of_range_is_refused_with_the_range(monkeypatch, given):
    monkeypatch.setenv(NAME, given)
    with pytest.raises(SettingError, match=f"{NAME} must be a whole number from 2 to 20"):
        setting(NAME, 15, least=2, most=20)


def test_a_stored_plan_opens_after_the_limit_that_it_was_made_under_is_lowered(monkeypatch):
    stored = plan(problem_of("ab", "a"), Options(time_limit=1000)).to_dict()
    monkeypatch.setattr("optimisation.options.MAX_TIME_LIMIT", 120.0)
    assert Plan.from_dict(stored).options.time_limit == 1000
    with pytest.raises(InputError, match="at most 120 seconds"):
        Options(time_limit=1000)


@pytest.mark.own_database
def test_one_limit_is_raised_and_another_lowered(tmp_path):
    rows = "".join(f"O{number % 2},S{number},1\n" for number in range(600))
    (tmp_path / "orders.csv").write_text(f"order,sku,quantity\n{rows}")
    longer = Installation(tmp_path, PICKWEB_MAX_POSITIONS="600")
    assert len(json.loads(longer.manage("plan", "orders.csv", "--json"))["layout"]) == 600
    shorter = Installation(tmp_path, PICKWEB_MAX_ROWS="100")
    assert "100 rows" in shorter.call("plan", "orders.csv").stderr


@pytest.mark.own_database
def test_a_mistyped_limit_stops_the_server(tmp_path):
    done = Installation(tmp_path, PICKWEB_MAX_ROW="5").call("serve", "--port=0")
    assert (done.returncode, done.stderr.split(".")[0]) == (1, "PICKWEB_MAX_ROW is no setting")
