from lines.services.planning import advice
from tests.lines.api.contract import body, refusal
from tests.lines.api.steps import finished, order


def test_advice_comes_from_a_run_and_goes_with_the_orders(api, wave, monkeypatch):
    monkeypatch.setattr(advice, "SECONDS_A_PLAN", 0.2)
    url = f"waves/{wave.pk}/advice/"
    assert "POST" in refusal(api.get(url), 404, "not_found")["message"]
    assert finished(api, api.post(url))["status"] == "succeeded"
    given = body(api.get(url))
    changes = {change["change"]: change for change in given["changes"]}
    assert len(changes) == 8
    assert changes["batches_of_4"]["break_even_sort_seconds"] >= 0
    assert given["limit"]["no_walking_minutes"] < given["limit"]["sequenced_minutes"]
    assert changes["sequencing"]["distance_saved"] == 14 - 6
    api.put(f"waves/{wave.pk}/", {"line": wave.line_id, "orders": [order("N", a=1)]})
    refusal(api.get(url), 404, "not_found")
