"""The picker's page through gaps in the Wi-Fi."""

from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from playwright.sync_api import expect

from lines.models import Pick, Task
from lines.services.floor.supervision import changes, tasks
from tests.browser.phone import Scanner, start_picking
from tests.browser.test_picking import account, on_the_floor
from tests.factories import PASSWORD

WHOLE = [(5, 0, 0), (2, 0, 0)]


@pytest.fixture
def floor(line, planner):
    return on_the_floor(line, planner, verification="barcode")


def go_offline(visit, line, **settings):
    picker = start_picking(visit, line, Scanner, refusals=True, **settings)
    picker.at(1, "a", 5)
    if settings.get("service_workers") == "allow":
        picker.page.evaluate("""async () => {
            const pause = () => new Promise((go) => setTimeout(go, 50));
            while (!navigator.serviceWorker.controller) await pause();
        }""")
    picker.page.context.set_offline(True)
    return picker


def unsent(picker):
    return picker.page.locator("#sync")


def first_order(wave):
    return list(account(wave)[0].values())[:2]


def pick_to_the_end(picker):
    picker.confirm(1, "a")
    picker.confirm(3, "c")
    picker.go("Done, next task")
    picker.shows("Waiting for the Wi-Fi")


@pytest.mark.parametrize("service_workers", ["block", "allow"], ids=["plain-http", "https"])
def test_a_task_is_picked_to_its_end_offline_across_a_reload(floor, line, visit, service_workers):
    picker = go_offline(visit, line, service_workers=service_workers)
    page, address = picker.page, picker.page.url
    picker.count("Carton full", 4)
    picker.confirm(1, "a")
    expect(unsent(picker)).to_have_text("Offline, 2 unsent")
    if service_workers == "allow":
        page.reload()
    else:  # a reload asks the server whatever is cached, but opening the page again does not
        page.goto("data:,")
        page.goto(address)
    picker.at(3, "c", 2)
    picker.confirm(3, "c")
    picker.go("Done, next task")
    expect(unsent(picker)).to_have_text("Offline, 4 unsent")
    assert first_order(floor) == [(0, 0, 5), (0, 0, 2)]

    page.context.set_offline(False)
    picker.at(5, "e", 1)
    expect(unsent(picker)).to_have_text("")
    assert first_order(floor) == WHOLE
    assert list(account(floor)[1].values()) == [("O1", {"a": 4}), ("O1", {"a": 1, "c": 2})]


def test_a_reload_that_fails_loses_nothing(floor, line, visit):
    picker = go_offline(visit, line)
    address = picker.page.url
    pick_to_the_end(picker)
    with pytest.raises(Exception, match="ERR_INTERNET_DISCONNECTED"):
        picker.page.reload()
    picker.page.context.set_offline(False)
    picker.page = picker.page.context.new_page()
    picker.page.goto(address)
    picker.go("Get a task")
    picker.at(5, "e", 1)
    assert first_order(floor) == WHOLE


def test_a_call_whose_answer_is_lost_counts_once(floor, line, visit):
    picker = start_picking(visit, line, Scanner, refusals=True)
    picker.at(1, "a", 5)
    picker.page.route("**/picks/", lambda route: [route.fetch(), route.abort()], times=1)
    picker.confirm(1, "a")
    picker.confirm(3, "c")
    picker.go("Done, next task")
    picker.at(5, "e", 1)
    assert first_order(floor) == WHOLE
    assert floor.events.filter(kind="pick.confirmed").count() == 2


def test_picks_keep_their_own_times_though_the_devices_clock_is_years_out(floor, line, visit):
    picker = go_offline(visit, line)
    Task.objects.filter(state="active").update(started_at=timezone.now() - timedelta(hours=1))
    for second, pick in ((0, (1, "a")), (40, (3, "c"))):
        picker.page.clock.set_fixed_time(second)
        picker.confirm(*pick)
    picker.page.clock.set_fixed_time(1800)
    before = timezone.now()
    picker.page.context.set_offline(False)
    picker.go("Done, next task")
    picker.at(5, "e", 1)
    for sku, ago in (("a", 1800), ("c", 1760)):
        assert (
            before
            <= Pick.objects.get(order="O1", sku=sku).at + timedelta(seconds=ago)
            <= timezone.now()
        )


@pytest.mark.parametrize(
    ("meanwhile", "title", "left"),
    [
        ("cancelled", "Order O1 is cancelled", [(0, 0, 0)] * 2),
        ("taken back", "This task is no longer yours", [(0, 0, 5), (0, 0, 2)]),
        ("handed over", "This task is no longer yours", [(0, 0, 5), (0, 0, 2)]),
    ],
)
def test_picker_and_supervisor_hear_of_picks_that_came_too_late(
    floor, line, planner, visit, meanwhile, title, left
):
    picker = go_offline(visit, line)
    pick_to_the_end(picker)
    task = Task.objects.get(state="active")
    if meanwhile == "cancelled":
        changes.change_orders(floor, user=planner, cancel=["O1"])
    elif meanwhile == "taken back":
        tasks.give_back(task, user=planner)
    else:
        tasks.hand_over(task, picker="Ben", user=planner)
    picker.page.context.set_offline(False)
    picker.shows(title)
    expect(picker.page.locator("#notice li")).to_contain_text(
        ["5 of a at position 1", "2 of c at position 3"]
    )
    picker.go("Understood")
    expect(picker.page.locator("#into")).to_have_text("Order O2")
    assert (first_order(floor), account(floor)[1]) == (left, {})

    supervisor = visit("planner")
    supervisor.goto(f"/waves/{floor.pk}/floor/")
    expect(supervisor.locator("#late-picks li")).to_contain_text(
        ["Ana took 2 of c for O1", "Ana took 5 of a for O1"]
    )


def test_what_is_unsent_outlasts_being_signed_out(floor, line, visit):
    picker = go_offline(visit, line)
    page = picker.page
    picker.confirm(1, "a")
    Session.objects.all().delete()
    page.context.set_offline(False)
    page.get_by_role("link", name="Sign in again").tap()
    page.get_by_label("Username").fill("picker")
    page.get_by_label("Password").fill(PASSWORD)
    with page.expect_response("**/picks/"):
        page.get_by_role("button", name="Sign in").tap()
    picker.at(3, "c", 2)
    assert first_order(floor)[0] == WHOLE[0]


def test_the_page_can_be_installed(floor, line, visit):
    page = go_offline(visit, line, service_workers="allow").page
    page.context.set_offline(False)
    found = page.context.new_cdp_session(page).send("Page.getInstallabilityErrors")
    assert {error["errorId"] for error in found["installabilityErrors"]} <= {"in-incognito"}
