import json
from dataclasses import replace

import numpy as np
import pytest

from optimisation import InputError, Options, Plan, Rule, allocate, plan, simulate
from optimisation.allocation.summary import AllocationResult
from optimisation.documents import from_json, to_json
from optimisation.simulation.results import Replay, SimulationDocument
from tests.optimisation.brute_force import problem_of

PROBLEM = problem_of("abcd", "cd", "ab")


def through_text(data):
    return json.loads(json.dumps(data))


def test_numpys_values_are_written_as_plain_ones():
    options = Options(seed=np.int64(3), time_limit=np.float64(0.5), relaxed=np.True_)
    data = replace(options, sequence=np.str_("g1")).to_dict()
    written = [data[name] for name in ("seed", "time_limit", "relaxed", "sequence")]
    assert json.dumps(written) == '[3, 0.5, true, "g1"]'


def test_a_damaged_plan_is_refused_with_the_place():
    data = plan(PROBLEM).to_dict()
    data["sequence"][1]["start"] = "first"
    with pytest.raises(InputError, match=r"not a valid Plan.*sequence\[1\]\.start"):
        Plan.from_dict(data)


def test_a_plan_is_read_among_other_keys_and_works_out_optimal_itself():
    planned = plan(PROBLEM)
    assert Plan.from_dict(planned.to_dict() | {"id": 7, "optimal": False}) == planned
    assert not Plan.from_dict(planned.to_dict() | {"cycles": 2}).optimal


def test_reading_keeps_a_documents_own_refusal():
    with pytest.raises(InputError, match=r"^The least separation is 2") as refusal:
        Rule.from_dict({"name": "Too close", "attributes": ["style"], "separation": 1})
    assert refusal.value.field == "separation"


def test_a_simulation_is_plain_json_and_holds_just_what_its_types_say():
    result = simulate(PROBLEM.demand, plan(PROBLEM), pickers=2, replications=2)
    for data, kind in ((result.to_dict(), SimulationDocument), (result.replay, Replay)):
        assert from_json(through_text(data), kind) == data


def test_an_allocation_survives_json_and_has_line_codes_only_when_given_them():
    found = allocate(PROBLEM.demand, [2, 1], iterations=3)
    assert found.left_over
    assert from_json(through_text(found.to_dict()), AllocationResult) == found.summary()
    assert "line_code" not in found.to_dict()["waves"][0]
    assert to_json(replace(found.summary().waves[0], line_code="L1"))["line_code"] == "L1"
