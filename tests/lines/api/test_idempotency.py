import pytest
from django.db import connection

from lines.models import Run, Wave
from lines.services.planning import uploads
from tests.lines.api.contract import body, invalid, refusal, upload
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


def test_a_key_has_a_longest_length(api, given):
    fault = invalid(api.post("waves/", given, headers={"Idempotency-Key": "k" * 256}))
    assert fault["field"] == "Idempotency-Key"
