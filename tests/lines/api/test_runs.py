import pytest

from tests.factories import work_off
from tests.lines.api.contract import body, invalid, refusal
from tests.lines.api.steps import finished, planned


def test_a_run_is_queued_and_then_gives_its_plan(api, wave):
    response = api.post(f"waves/{wave.pk}/runs/")
    queued = body(response, 202)
    assert (queued["status"], queued["progress"], queued["plan"]) == ("queued", 0, None)
    run = finished(api, response)
    assert (run["status"], run["progress"], run["error"]) == ("succeeded", 1, None)
    now = body(api.get(f"waves/{wave.pk}/"))
    assert (now["status"], now["plan"]) == ("planned", run["plan"])


def test_options_left_open_follow_the_line(api, wave):
    api.patch(f"lines/{wave.line_id}/", {"relaxed": True, "pairs": True})
    url = f"waves/{wave.pk}/runs/"
    options = body(api.post(url, {"pairs": False, "locations": 6}), 202)["options"]
    assert (options["relaxed"], options["pairs"]) == (True, False)
    # What `curl -d ''` sends. To a form, a box that is not there is unticked.
    empty_form = api.generic("POST", url, CONTENT_TYPE="application/x-www-form-urlencoded")
    assert body(empty_form, 202)["options"]["relaxed"]


@pytest.mark.parametrize(
    "wrong",
    [
        {"sequence": "best"},
        {"time_limit": 0},
        {"time_limit": 3601},
        {"duplicates": "all"},
        {"duplicates": -1},
        {"timelimit": 5},
        {"locations": 7},
        {"layout": list("abcde")},
        {"layout": list("abcdez")},
        {"layout": list("abcdef"), "arrange": "auto"},
    ],
)
def test_a_wrong_option_is_refused_at_once(api, wave, wrong):
    assert invalid(api.post(f"waves/{wave.pk}/runs/", wrong))["field"] == next(iter(wrong))


def test_a_given_layout_is_planned_beside_todays(api, wave):
    plan = planned(api, wave.pk, layout=list("efcdab"))
    assert (plan["layout"], plan["baseline"]["layout"]) == (list("efcdab"), list("abcdef"))


def test_rules_that_cannot_be_met_fail_the_run_until_they_are_eased(api, centre, wave):
    rule = {"dc": centre.pk, "name": "Four apart", "kind": "group", "skus": list("abcd")}
    rule = body(api.post("rules/", rule), 201)
    run = finished(api, api.post(f"waves/{wave.pk}/runs/", {"arrange": "auto", "iterations": 20}))
    assert (run["status"], run["failure"], run["plan"]) == ("failed", "input", None)
    assert "Four apart" in run["error"]
    api.delete(f"rules/{rule['id']}/")
    again = finished(api, api.post(f"runs/{run['id']}/retry/"))
    assert (again["id"], again["status"], again["error"]) == (run["id"], "succeeded", None)


def test_a_cancelled_run_is_not_started(api, wave):
    run = body(api.post(f"waves/{wave.pk}/runs/"), 202)
    cancelled = body(api.post(f"runs/{run['id']}/cancel/"))
    work_off()
    assert (cancelled["status"], cancelled["plan"]) == ("cancelled", None)
    assert body(api.post(f"runs/{run['id']}/cancel/")) == cancelled


def test_a_run_that_succeeded_stays_so(api, wave):
    run = finished(api, api.post(f"waves/{wave.pk}/runs/"))
    assert body(api.post(f"runs/{run['id']}/cancel/")) == run
    refusal(api.post(f"runs/{run['id']}/retry/"), 409, "run_succeeded")
