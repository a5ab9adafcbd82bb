import pytest

from lines.models import Delivery, Webhook
from tests.factories import make_wave
from tests.lines.api.contract import body, ids, invalid, refusal
from tests.lines.api.steps import complete, next_task, pick_all, planned
from tests.optimisation.brute_force import problem_of


def test_a_repeat_changes_nothing_and_warns_of_other_shorts(api, task):
    done = complete(api, task)
    assert (done["state"], done["shorts"]) == ("done", [])
    assert complete(api, task) == done
    for sku in ("a", "not in the task"):
        late = complete(api, task, shorts=[{"sku": sku, "quantity": 1}])
        assert "these shorts were not recorded" in late["warnings"][0]
        assert {**late, "warnings": []} == done


def test_a_true_repeat_is_no_cause_for_a_warning_even_after_a_correction(api, task):
    shorts = [{"sku": "a", "quantity": 1}]
    complete(api, task, shorts=shorts)
    body(api.post(f"tasks/{task['id']}/correct/", {"shorts": []}))
    late = complete(api, task, shorts=shorts)
    assert (late["warnings"], late["shorts"]) == ([], [])


def test_a_late_repeat_does_not_move_the_picker_back(api, released, task):
    complete(api, task)
    complete(api, next_task(api, released.pk, "P1"))
    complete(api, task)
    assert next_task(api, released.pk, "P1")["distance"] == 2


def test_another_pickers_task_is_refused_before_and_after(api, task):
    url = f"tasks/{task['id']}/complete/"
    refusal(api.post(url, {"picker": "P2"}), 409, "not_your_task")
    complete(api, task)
    refusal(api.post(url, {"picker": "P2"}), 409, "not_your_task")


def test_a_task_in_the_pool_cannot_be_completed(api, released):
    pending = ids(api.get("tasks/?state=pending"))[0]
    refusal(api.post(f"tasks/{pending}/complete/", {"picker": "P1"}), 409, "not_your_task")


def test_a_pick_sent_back_as_it_is_was_wholly_short(api, task):
    missing = task["picks"][1:]
    assert complete(api, task, shorts=missing)["shorts"] == missing


@pytest.mark.parametrize(
    "shorts",
    [
        [{"sku": "f", "quantity": 1}],
        [{"sku": "a", "quantity": 2}],
        [{"sku": "a", "quantity": -1}],
        [{"sku": "a", "quantity": 1, "order": "O1"}],
        [{"sku": "a", "quantity": 1}] * 2,
    ],
)
def test_an_impossible_short_leaves_the_task_open(api, task, shorts):
    response = api.post(f"tasks/{task['id']}/complete/", {"picker": "P1", "shorts": shorts})
    assert invalid(response)["field"].startswith(f"shorts[{len(shorts) - 1}]")
    assert body(api.get(f"tasks/{task['id']}/")) == task


def test_a_short_in_a_pair_must_name_its_order(api, line):
    wave = make_wave(line, problem_of("abcdef", "ab", "ab"))
    api.post(f"plans/{planned(api, wave.pk, pairs=True)['id']}/release/")
    task, short = next_task(api, wave.pk, "P1"), {"sku": "a", "quantity": 1}
    invalid(api.post(f"tasks/{task['id']}/complete/", {"picker": "P1", "shorts": [short]}))
    [recorded] = complete(api, task, shorts=[{**short, "order": task["orders"][1]}])["shorts"]
    assert recorded["carton"] == "B"


def test_the_wave_closes_once_with_its_last_task(api, centre, released, task):
    Webhook.objects.create(centre=centre, url="http://127.0.0.1/never-sent")
    pick_all(api, released.pk, "P2")
    assert body(api.get(f"waves/{released.pk}/"))["status"] == "picking"
    complete(api, task)
    complete(api, task)
    assert body(api.get(f"waves/{released.pk}/"))["status"] == "done"
    assert [delivery.event for delivery in Delivery.objects.all()] == ["wave.closed"]
    assert next_task(api, released.pk, "P1") is None
