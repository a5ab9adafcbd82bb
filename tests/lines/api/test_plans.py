from tests.factories import generated_wave
from tests.lines.api.contract import body, ids
from tests.lines.api.steps import planned, stored_lines
from tests.optimisation.brute_force import walk


def test_a_plan_has_the_agreed_form(api, plan):
    agreed = {
        "wave": {"orders": 3, "skus": 6, "picks": 6, "units": 6, "locations": 6},
        "layout": list("abcdef"),
        "sequence": [
            {"orders": ["O3"], "start": 1, "end": 2},
            {"orders": ["O2"], "start": 3, "end": 4},
            {"orders": ["O1"], "start": 5, "end": 6},
        ],
        "distance": 6,
        "cycles": 1,
        "lower_bound": 1,
        "optimal": True,
        "violations": [],
    }
    found = body(api.get(f"plans/{plan.pk}/"))
    assert {name: found[name] for name in agreed} == agreed
    assert (found["baseline"]["distance"], found["baseline"]["cycles"]) == (14, 3)
    assert found["solve_seconds"] >= 0


def test_the_figures_are_those_of_walking_the_stored_orders(api, line):
    wave, wants = generated_wave(line), {}
    for order, sku, _ in stored_lines(api, wave.pk):
        wants.setdefault(order, set()).add(sku)
    plan = planned(api, wave.pk, arrange="auto")
    tasks = [wants[task["orders"][0]] for task in plan["sequence"]]
    assert plan["distance"] == walk(plan["layout"], tasks)
    assert plan["baseline"]["distance"] == walk(wave.layout, wants.values())


def test_a_wave_leads_with_its_shortest_plan(api, wave, plan):
    worse = planned(api, wave.pk, sequence="fixed")
    assert ids(api.get(f"plans/?wave={wave.pk}")) == [worse["id"], plan.pk]
    assert body(api.get(f"waves/{wave.pk}/"))["plan"] == plan.pk


def test_a_plan_that_could_not_be_released_gives_up_the_lead(api, line, wave, plan):
    def lead_after_planning(layout):
        longer = planned(api, wave.pk, layout=layout, sequence="fixed")
        assert longer["distance"] > plan.distance
        return body(api.get(f"waves/{wave.pk}/"))["plan"] == longer["id"]

    rule = {"dc": line.centre_id, "name": "Apart", "kind": "group", "skus": ["a", "b"]}
    rule = body(api.post("rules/", rule), 201)
    assert lead_after_planning(list("acbdef"))
    api.delete(f"rules/{rule['id']}/")
    api.patch(f"lines/{line.pk}/", {"locations": 7})
    assert lead_after_planning(list("abcdef"))
