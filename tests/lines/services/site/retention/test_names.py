import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from benchmarks.logs import as_csv
from lines.files import Source
from lines.models import AuditEvent, Backtest, Badge, Pick, Webhook
from lines.models.webhooks import EVENTS
from lines.services.floor import releases
from lines.services.floor.supervision import tasks
from lines.services.planning import backtests, waves
from lines.services.runs import queue
from optimisation.history import PickLog
from tests.factories import picked_wave, take_task, work_off
from tests.lines.api.contract import body
from tests.lines.api.steps import change, complete, events, next_task, pick_all
from tests.lines.services.site.retention.steps import keep, prune, tables_naming

NAMES = ("Handheld-x", "Handheld-y")


@pytest.fixture
def picked(centre, released, api):
    """Handheld-x picks one order and starts another, which Handheld-y takes over and returns."""
    Webhook.objects.create(centre=centre, url="http://127.0.0.1:9/", events=list(EVENTS))
    wave = released.pk
    first = complete(api, next_task(api, wave, "Handheld-x"))
    task = next_task(api, wave, "HANDHELD-X")
    route = f"tasks/{task['id']}"
    body(api.post(f"{route}/hand-over/", {"picker": "Handheld-y", "reason": "Handheld-x is ill"}))
    body(api.post(f"{route}/return/", {"reason": "handheld-y's scanner"}))
    last = next_task(api, wave, "Handheld-y")
    body(change(api, wave, cancel=last["orders"]))
    complete(api, last)
    pick_all(api, wave, "Handheld-y")
    return first


@pytest.mark.parametrize("ages", [{"names": 7}, {"names": 35, "detail": 30}])
def test_no_table_has_a_name_afterwards(centre, picked, api, wait, ages):
    stored = {"Picker", "Pick", "Event", "AuditEvent", "Delivery", "Task"}
    assert tables_naming("Handheld-y") == {f"lines.{model}" for model in stored}
    keep(centre, **ages)
    wait(28)
    repeat = {"path": f"tasks/{picked['id']}/complete/", "data": {"picker": "Handheld-x"}}
    body(api.post(**repeat, headers={"Idempotency-Key": "late"}))
    assert "lines.IdempotentAnswer" in tables_naming("Handheld-x")
    for days in (3, 5):
        wait(days)
        prune(centre)
    assert [tables_naming(name) for name in NAMES] == [set(), set()]


def test_pickers_stay_distinct(centre, picked, api, wait):
    route = f"waves/{picked['wave']}/review/"
    before = body(api.get(route))
    keep(centre, names=7)
    wait(6)
    assert prune(centre) == {}
    wait(2)
    assert prune(centre)["wave"] == 1
    for number, work in enumerate(before["pickers"], start=1):
        work["picker"] = f"Picker {number}"
    assert body(api.get(route)) == before
    [handed] = events(api, picked["wave"], "task.handed_over")
    assert [handed[key] for key in ("previous_picker", "picker", "by", "reason")] == [
        *("Picker 1", "Picker 2", "planner", "(removed)")
    ]
    assert set(Pick.objects.filter(order="O3").values_list("picker", flat=True)) == {"Picker 1"}


def test_names_that_look_like_the_numbers_do_not_clash(centre, released, api, wait):
    for name in ("Picker 2", "Picker 1", "Picker 1"):
        complete(api, next_task(api, released.pk, name))
    keep(centre, names=7)
    wait(8)
    prune(centre)
    review = body(api.get(f"waves/{released.pk}/review/"))
    assert [(p["picker"], p["tasks"]) for p in review["pickers"]] == [
        *(("Picker 1", 1), ("Picker 2", 2))
    ]


def test_a_name_that_comes_later_goes_at_its_own_age(centre, picked, api, wait):
    keep(centre, names=7)
    wait(8)
    prune(centre)
    short = {"shorts": [{"sku": "a", "quantity": 1}], "reason": "Handheld-x miscounted"}
    body(api.post(f"tasks/{picked['id']}/correct/", short))
    wait(8)
    prune(centre)
    assert tables_naming("Handheld-x") == set()
    assert body(api.get(f"tasks/{picked['id']}/"))["picker"] == "Picker 1"


@pytest.mark.parametrize("deleted", [False, True])
def test_a_withdrawn_wave_and_a_pickers_own_account(centre, released, planner, wait, deleted):
    account = User.objects.create_user("own-account")
    centre.memberships.create(user=account, role="picker")
    tasks.give_back(take_task(released, "Handheld-x"), user=account)
    wave = releases.withdraw(released, user=planner)
    if deleted:
        waves.delete_wave(wave, user=planner)
    keep(centre, names=7)
    wait(8)
    prune(centre)
    assert (tables_naming("Handheld-x"), tables_naming("own-account")) == (set(), {"auth.User"})


def test_a_badge_stays_until_it_is_deleted_but_its_history_goes(centre, client, planner, wait):
    client.force_login(planner)
    for name in NAMES:
        badge = {"centre": centre.pk, "name": name, "code": name[-1], "active": "on"}
        client.post(reverse("admin:lines_badge_add"), badge)
    gone = Badge.objects.get(name="Handheld-y").pk
    client.post(reverse("admin:lines_badge_delete", args=[gone]), {"post": "yes"})
    assert tables_naming("Handheld-y") == {"admin.LogEntry", "lines.AuditEvent"}
    keep(centre, names=7)
    wait(8)
    assert prune(centre) == {"audit event": 3}
    assert [tables_naming(name) for name in NAMES] == [{"lines.Badge"}, set()]
    assert AuditEvent.objects.first().subject == "3 audit events"


def test_a_backtest_loses_its_names_in_results_warnings_and_log(centre, planner, wait):
    rows = [row._replace(picker=f"Handheld-x {row.picker}") for row in picked_wave().rows]
    log = {"log": Source("log.csv", as_csv(rows))}
    contents = backtests.read(centre, log, {}, backtests.destination(None))
    done, stopped = (
        backtests.request_backtest(centre, contents, {"iterations": 2}, user=planner) for _ in "12"
    )
    queue.cancel(stopped)
    work_off()
    Backtest.objects.update(warnings=[f"Row 3 has {rows[0].picker} twice.", "Row 4 is empty."])
    keep(centre, names=7)
    wait(8)
    assert prune(centre) == {"backtest": 2}
    assert tables_naming("Handheld-x") == set()
    numbered = ["Picker 1", "Picker 2", "Picker 3"]
    shown = backtests.change(done.backtest, {"names": True}, user=planner)
    assert [picker.name for picker in shown.load().pickers] == numbered
    assert shown.warnings == ["Row 4 is empty."]
    kept = Backtest.objects.get(pk=stopped.backtest_id).log
    assert list(PickLog.from_bytes(bytes(kept)).picker.names) == numbered
