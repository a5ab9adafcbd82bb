import hashlib
import json

import pytest
from django.db import connection

from lines.models import IdempotentAnswer, Membership, Run, Wave
from lines.services.planning import uploads
from tests.factories import make_wave, work_off
from tests.lines.api.contract import body, invalid, openapi, refusal, upload
from tests.lines.api.steps import complete, order

KEY = {"Idempotency-Key": "one"}


@pytest.fixture
def given(line):
    return {"line": line.pk, "orders": [order("A", a=1)]}


def post_file(api, line, quantity=1):
    form = {"line": line.pk, "orders": upload("o.csv", f"order,sku,quantity\nA,a,{quantity}\n")}
    return api.post("waves/", form, format="multipart", headers=KEY)


def test_the_same_request_gets_the_first_answer(api, given):
    first = body(api.post("waves/", given, headers=KEY), 201)
    reordered = dict(reversed(given.items()))
    assert body(api.post("waves/", reordered, headers=KEY), 201) == first
    assert Wave.objects.count() == 1


def test_files_are_told_apart_by_their_content(api, line):
    assert body(post_file(api, line), 201) == body(post_file(api, line), 201)
    refusal(post_file(api, line, quantity=2), 409, "key_reused")


def test_a_key_serves_one_request(api, given):
    wave = body(api.post("waves/", given, headers=KEY), 201)
    refusal(api.post("waves/", {**given, "reference": "W2"}, headers=KEY), 409, "key_reused")
    refusal(api.post(f"waves/{wave['id']}/runs/", headers=KEY), 409, "key_reused")


def test_each_user_has_keys_of_their_own(api_as, wave):
    for name in ("planner", "administrator", "planner"):
        body(api_as(name).post(f"waves/{wave.pk}/runs/", headers=KEY), 202)
    assert Run.objects.count() == 2


def test_a_refusal_leaves_the_key_free(api, given):
    invalid(api.post("waves/", {**given, "layout": ["b"]}, headers=KEY))
    body(api.post("waves/", given, headers=KEY), 201)


def test_a_late_repeat_of_next_opens_no_other_task(api, released):
    def ask():
        return body(api.post(f"waves/{released.pk}/next/", {"picker": "P1"}, headers=KEY))

    task = ask()
    complete(api, task)
    assert ask() == task
    assert body(api.get(f"waves/{released.pk}/progress/"))["active"] == 0


def test_an_empty_answer_is_repeated_too(api, released):
    for picker in "ABC":
        api.post(f"waves/{released.pk}/next/", {"picker": picker})
    for _ in range(2):
        assert (
            api.post(f"waves/{released.pk}/next/", {"picker": "D"}, headers=KEY).status_code == 204
        )


def test_files_are_read_once_and_outside_the_transaction(api, line, monkeypatch):
    read, in_transaction = uploads.read, []

    def watched(*args, **kwargs):
        in_transaction.append(connection.in_atomic_block)
        return read(*args, **kwargs)

    monkeypatch.setattr(uploads, "read", watched)
    post_file(api, line)
    post_file(api, line)
    assert in_transaction == [False]


def test_every_post_reads_its_key_which_has_a_longest_length(api_as):
    api, too_long = api_as("superuser"), {"Idempotency-Key": "k" * 256}
    routes = [path for path, operations in openapi()["paths"].items() if "post" in operations]
    assert len(routes) > 15
    for route in routes:
        answer = api.post(route.replace("{id}", "1"), headers=too_long)
        assert invalid(answer)["field"] == "Idempotency-Key", route


def test_the_same_body_on_another_path_is_another_request(api, line):
    first, second = make_wave(line), make_wave(line)
    body(api.post(f"waves/{first.pk}/runs/", {"seed": 1}, headers=KEY), 202)
    refusal(api.post(f"waves/{second.pk}/runs/", {"seed": 1}, headers=KEY), 409, "key_reused")


@pytest.fixture
def posts(centre, line, wave, given):
    return {
        "lines": ("lines/", {"dc": centre.pk, "code": "L2", "locations": 9}),
        "skus": ("skus/", {"dc": centre.pk, "code": "new"}),
        "rules": ("rules/", {"dc": centre.pk, "name": "new", "attributes": ["style"]}),
        "waves": ("waves/", given),
        "bulk": ("skus/bulk/", {"dc": centre.pk, "skus": [{"code": "new"}]}),
        "allocations": ("allocations/", {"lines": [line.pk], "orders": given["orders"]}),
        "runs": (f"waves/{wave.pk}/runs/", {}),
    }


@pytest.fixture
def membership(planner, people):
    """The planner's, who plans in another centre as well."""
    here = planner.memberships.get()
    elsewhere = people["outsider"].memberships.get().centre
    Membership.objects.create(centre=elsewhere, user=planner, role="planner")
    return here


def test_an_answer_is_repeated_only_while_the_role_lasts(api, posts, membership):
    def answers():
        sent = (api.post(*post, headers={"Idempotency-Key": key}) for key, post in posts.items())
        return [(answer.status_code, answer.json()) for answer in sent]

    first = answers()
    assert all(status < 300 for status, _ in first)
    membership.role = "viewer"
    membership.save()
    assert [status for status, _ in answers()] == [403] * len(posts)
    membership.delete()
    assert [status for status, _ in answers()] == [404] * len(posts)
    membership.role = "planner"
    membership.save()
    assert answers() == first


def test_an_answer_stored_by_the_first_release_is_held_to_the_same(api, wave, given, membership):
    asked = json.dumps(["/api/v1/waves/", given], sort_keys=True)
    first = body(api.get(f"waves/{wave.pk}/"))
    IdempotentAnswer.objects.create(
        user=membership.user,
        key="one",
        fingerprint=hashlib.sha256(asked.encode()).hexdigest(),
        status=201,
        body=json.dumps(first),
    )
    assert body(api.post("waves/", given, headers=KEY), 201) == first
    membership.delete()
    refusal(api.post("waves/", given, headers=KEY), 404, "not_found")


def test_a_new_centre_is_repeated_to_a_site_administrator_alone(api_as, people):
    api, new = api_as("superuser"), {"code": "JHB", "name": "Johannesburg"}
    assert body(api.post("dcs/", new, headers=KEY), 201) == body(
        api.post("dcs/", new, headers=KEY), 201
    )
    people["superuser"].is_superuser = False
    people["superuser"].save()
    refusal(api.post("dcs/", new, headers=KEY), 403, "permission_denied")


@pytest.mark.parametrize("kind", ["waves", "lines", "skus", "rules"])
def test_a_late_repeat_does_not_bring_back_what_was_deleted(api, posts, kind):
    made = body(api.post(*posts[kind], headers=KEY), 201)
    api.delete(f"{kind}/{made['id']}/")
    left = body(api.get(f"{kind}/"))
    assert "new key" in refusal(api.post(*posts[kind], headers=KEY), 409, "result_gone")["message"]
    assert body(api.get(f"{kind}/")) == left
    body(api.post(*posts[kind], headers={"Idempotency-Key": "two"}), 201)


def test_a_late_repeat_does_not_report_a_withdrawn_release(api, plan):
    route = f"plans/{plan.pk}/release/"
    assert body(api.post(route, headers=KEY)) == body(api.post(route, headers=KEY))
    body(api.post(f"waves/{plan.wave_id}/withdraw/"))
    refusal(api.post(route, headers=KEY), 409, "result_gone")


def test_a_late_repeat_does_not_report_an_allocations_deleted_wave(api, line, given):
    day = {"lines": [line.pk], "orders": given["orders"], "iterations": 1}
    route = f"allocations/{body(api.post('allocations/', day), 202)['allocation']}/accept/"
    work_off()
    assert body(api.post(route, headers=KEY)) == body(api.post(route, headers=KEY))
    api.delete(f"waves/{Wave.objects.get().pk}/")
    refusal(api.post(route, headers=KEY), 409, "result_gone")


def test_a_late_repeat_of_next_does_not_hand_out_a_withdrawn_task(api, released):
    route = f"waves/{released.pk}/next/"
    task = body(api.post(route, {"picker": "P1"}, headers=KEY))
    body(api.post(f"tasks/{task['id']}/return/"))
    body(api.post(f"waves/{released.pk}/withdraw/"))
    refusal(api.post(route, {"picker": "P1"}, headers=KEY), 409, "result_gone")


def test_every_byte_of_a_large_file_and_every_repeated_field_counts(api, line, settings):
    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 0  # so that it is read in chunks of 64 KB
    rows = "".join(f"{number:050},a,1\n" for number in range(1500))

    def post(last_row, column):
        orders = upload("o.csv", f"order,sku,quantity\n{rows}{last_row}\n")
        form = {"line": line.pk, "orders": orders, "column": [column, "quantity=quantity"]}
        return api.post("waves/", form, format="multipart", headers=KEY)

    body(post("B,a,1", "sku=sku"), 201)
    refusal(post("B,a,2", "sku=sku"), 409, "key_reused")
    refusal(post("B,a,1", "order=order"), 409, "key_reused")
