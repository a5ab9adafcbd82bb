import pytest

from tests.lines.api.contract import body, ids, invalid, refusal


def test_a_line_needs_only_a_centre_a_code_and_a_size(api, centre):
    line = body(api.post("lines/", {"dc": centre.pk, "code": "L9", "locations": 56}), 201)
    assert (line["locations"], line["pickers"], line["pairs"]) == (56, 8, False)


@pytest.mark.parametrize(
    "wrong",
    [{"locations": 0}, {"locations": 501}, {"walk_seconds": 0}, {"code": "a\nb"}, {"picker": 4}],
)
def test_a_wrong_setting_is_named(api, line, wrong):
    assert [invalid(api.patch(f"lines/{line.pk}/", wrong))["field"]] == list(wrong)


def test_a_code_in_use_is_refused_with_its_id(api, line):
    fault = invalid(api.post("lines/", {"dc": line.centre_id, "code": "L1", "locations": 9}))
    assert fault["field"] == "code"
    assert f"id {line.pk}" in fault["message"]


def test_a_line_cannot_be_put_in_a_strangers_centre(api_as, centre):
    response = api_as("outsider").post("lines/", {"dc": centre.pk, "code": "X", "locations": 9})
    assert invalid(response)["field"] == "dc"


def test_a_line_cannot_move_to_another_centre(api_as, line):
    api = api_as("superuser")
    [other] = ids(api.get("dcs/?code=CPT"))
    assert invalid(api.patch(f"lines/{line.pk}/", {"dc": other}))["field"] == "dc"


def test_lines_are_listed_as_people_count(api, line):
    for code in ("L10", "L2"):
        body(api.post("lines/", {"dc": line.centre_id, "code": code, "locations": 9}), 201)
    assert [row["code"] for row in body(api.get("lines/"))["results"]] == ["L1", "L2", "L10"]


def test_a_line_keeps_its_size_while_it_is_picked(api, line, released):
    refusal(api.patch(f"lines/{line.pk}/", {"locations": 9}), 409, "line_busy")
    assert body(api.patch(f"lines/{line.pk}/", {"pickers": 3}))["pickers"] == 3


def test_a_line_is_deleted_only_when_it_has_no_waves(api, line, wave):
    refusal(api.delete(f"lines/{line.pk}/"), 409, "in_use")
    api.delete(f"waves/{wave.pk}/")
    assert api.delete(f"lines/{line.pk}/").status_code == 204
