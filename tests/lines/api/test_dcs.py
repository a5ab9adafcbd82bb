from tests.lines.api.contract import body, ids, invalid, refusal


def test_a_new_centre_has_the_colour_rule(api_as):
    api = api_as("superuser")
    centre = body(api.post("dcs/", {"code": "007", "name": "Pretoria"}), 201)
    assert (centre["code"], centre["time_zone"]) == ("007", "UTC")
    [rule] = body(api.get(f"rules/?dc={centre['id']}"))["results"]
    assert (rule["attributes"], rule["enabled"]) == (["style", "colour"], True)


def test_only_a_site_administrator_creates_a_centre(api_as):
    response = api_as("administrator").post("dcs/", {"code": "PTA", "name": "Pretoria"})
    refusal(response, 403, "permission_denied")


def test_a_code_is_used_once(api_as):
    fault = invalid(api_as("superuser").post("dcs/", {"code": "DBN", "name": "Again"}))
    assert fault["field"] == "code"


def test_an_unknown_time_zone_is_refused(api_as, centre):
    response = api_as("administrator").patch(f"dcs/{centre.pk}/", {"time_zone": "Durban"})
    assert invalid(response)["field"] == "time_zone"


def test_a_user_sees_only_their_centres(api_as, centre):
    assert ids(api_as("picker").get("dcs/")) == [centre.pk]
    assert centre.pk not in ids(api_as("outsider").get("dcs/"))
    refusal(api_as("outsider").get(f"dcs/{centre.pk}/"), 404, "not_found")


def test_what_was_read_can_be_put_back(api_as, centre):
    api = api_as("administrator")
    changed = {**body(api.get(f"dcs/{centre.pk}/")), "name": "eThekwini"}
    assert body(api.put(f"dcs/{centre.pk}/", changed)) == changed
