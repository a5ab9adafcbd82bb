import json
from dataclasses import replace

from optimisation import Options, Plan, plan
from optimisation.generate import generate
from tests.optimisation.brute_force import problem_of


def test_a_plan_survives_json():
    planned = plan(generate(30, 12, 3), Options(pairs=True, iterations=3))
    assert planned.violations
    assert Plan.from_dict(json.loads(json.dumps(planned.to_dict()))) == planned


def test_the_json_has_the_documented_form():
    # Listed: 4 steps to c, 2 on to a. Planned: a at 2, then c at 4.
    data = plan(problem_of(".a.c", "c", "a")).to_dict()
    expected = {
        "wave": {"orders": 2, "skus": 2, "picks": 2, "units": 2, "locations": 4},
        "layout": [None, "a", None, "c"],
        "sequence": [
            {"orders": ["O2"], "start": 2, "end": 2},
            {"orders": ["O1"], "start": 4, "end": 4},
        ],
        "distance": 4,
        "cycles": 1,
        "lower_bound": 1,
        "optimal": True,
        "violations": [],
    }
    assert {key: data[key] for key in expected} == expected
    assert (data["baseline"]["distance"], data["baseline"]["cycles"]) == (6, 2)


def test_a_plan_above_its_bound_is_not_optimal():
    assert not replace(plan(problem_of("ab", "a")), cycles=2).optimal
