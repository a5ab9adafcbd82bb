from lines.models import AuditEvent
from tests.lines.api.contract import body, invalid, refusal
from tests.lines.api.steps import complete, next_task


def test_a_supervisor_takes_a_task_back_for_someone_else(api, released, task):
    url = f"tasks/{task['id']}/"
    returned = body(api.post(f"{url}return/"))
    assert (returned["state"], returned["picker"]) == ("pending", None)
    assert body(api.post(f"{url}return/")) == returned
    assert next_task(api, released.pk, "P2")["id"] == task["id"]
    refusal(api.post(f"{url}complete/", {"picker": "P1"}), 409, "not_your_task")
    assert AuditEvent.objects.get(action="returned task").detail["picker"] == "P1"


def test_a_late_repeat_does_not_take_it_from_the_next_picker(api, released, task):
    url = f"tasks/{task['id']}/return/"
    body(api.post(url, {"picker": "P1"}))
    next_task(api, released.pk, "P2")
    refusal(api.post(url, {"picker": "P1"}), 409, "not_your_task")


def test_a_picker_must_say_whose_task_it_is(api_as, task):
    api, url = api_as("picker"), f"tasks/{task['id']}/return/"
    assert invalid(api.post(url))["field"] == "picker"
    assert body(api.post(url, {"picker": "P1"}))["state"] == "pending"


def test_a_completed_task_stays_done(api, task):
    complete(api, task)
    refusal(api.post(f"tasks/{task['id']}/return/"), 409, "task_done")
