from lines.models import AuditEvent
from tests.lines.api.contract import body, invalid, refusal
from tests.lines.api.steps import complete, events, next_task, pick_all


def test_a_supervisor_takes_a_task_back_for_someone_else(api, released, task):
    url = f"tasks/{task['id']}/"
    returned = body(api.post(f"{url}return/"))
    assert (returned["state"], returned["picker"]) == ("pending", None)
    assert body(api.post(f"{url}return/")) == returned
    assert [next_task(api, released.pk, name)["id"] for name in "XYZ"][-1] == task["id"]
    refusal(api.post(f"{url}complete/", {"picker": "P1"}), 409, "not_your_task")
    assert AuditEvent.objects.get(action="returned task").detail["picker"] == "P1"


def test_a_late_repeat_does_not_take_it_from_the_next_picker(api, released, task):
    url = f"tasks/{task['id']}/return/"
    body(api.post(url, {"picker": "P1"}))
    body(api.post(f"tasks/{task['id']}/resume/"))
    assert next_task(api, released.pk, "P2")["id"] == task["id"]
    refusal(api.post(url, {"picker": "P1"}), 409, "not_your_task")


def test_a_picker_must_say_whose_task_it_is(api_as, task):
    api, url = api_as("picker"), f"tasks/{task['id']}/return/"
    assert invalid(api.post(url))["field"] == "picker"
    assert body(api.post(url, {"picker": "P1"}))["state"] == "pending"


def test_a_completed_task_stays_done(api, task):
    complete(api, task)
    refusal(api.post(f"tasks/{task['id']}/return/"), 409, "task_done")


def test_a_returned_task_is_set_aside_until_nothing_else_is_left(api, released, task):
    returned = body(api.post(f"tasks/{task['id']}/return/", {"picker": "P1", "reason": "Torn"}))
    assert returned["set_aside"] == "Torn"
    assert body(api.get(f"waves/{released.pk}/progress/"))["set_aside"] == 1
    assert [done["orders"] for done in pick_all(api, released.pk)] == [["O2"], ["O1"], ["O3"]]
    [event] = events(api, released.pk, "task.returned")
    assert (event["by"], event["picker"], event["reason"]) == ("planner", "P1", "Torn")


def test_tasks_that_are_set_aside_take_turns(api, released, task):
    others = [next_task(api, released.pk, name) for name in "XY"]
    for returned in (others[0], task):
        api.post(f"tasks/{returned['id']}/return/")
    given = []
    for _ in range(4):
        given.append(next_task(api, released.pk, "P1")["id"])
        api.post(f"tasks/{given[-1]}/return/")
    assert given == [others[0]["id"], task["id"]] * 2


def test_a_returned_task_is_picked_from_the_start(api, released, task):
    pick = {"picker": "P1", "position": 1, "order": "O3", "quantity": 1}
    assert len(body(api.post(f"tasks/{task['id']}/picks/", pick))["confirmed"]) == 1
    assert body(api.post(f"tasks/{task['id']}/return/"))["confirmed"] == []
