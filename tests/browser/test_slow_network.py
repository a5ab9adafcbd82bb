"""What someone does on a page whose scripts are still on their way is not lost."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from lines.models import Task
from tests.browser.steps import csv_upload, lead, press, start_picking


@contextmanager
def still_loading(page, path):
    """Opens a page and holds htmx back, and with it every deferred script."""
    held = []
    page.wait_for_load_state()
    page.route("**/django_htmx/**", lambda route: held.append(route))
    page.goto(path, wait_until="commit")
    expect(page.get_by_role("heading", level=1)).to_be_visible()
    yield
    assert page.evaluate("typeof htmx") == "undefined"
    for route in held:
        route.continue_()
    page.unroute_all(behavior="wait")


def test_files_chosen_early_are_previewed(line, visit):
    page = visit("planner")
    orders = csv_upload("a.csv", ("order", "sku", "quantity"), ("B1", "a", 2), ("B2", "b", 5))
    details = csv_upload("b.csv", ("sku", "colour"), ("a", "Red"), ("b", "Blue"))
    with still_loading(page, f"/centres/{line.centre_id}/new-day/"):
        page.locator("#file-orders").set_input_files(orders)
        page.locator("#file-skus").set_input_files(details)
    expect(page.locator("#preview")).to_contain_text("2 orders, 2 SKUs, 2 picks, 7 units")
    expect(page.locator("#preview")).to_contain_text("SKU details: 2 SKUs")


def test_an_early_swap_counts(plan, visit):
    page = visit("planner")
    with still_loading(page, f"/plans/{plan.pk}/map/"):
        page.locator("#position-2").click()
        page.locator("#position-3").click()
    expect(lead(page)).to_contain_text("Your layout: 2 cycles (+1)")


@pytest.fixture
def phone(released, visit):
    phone = start_picking(visit)
    expect(phone.get_by_role("heading")).to_have_text("Order O3")
    return phone


def test_a_task_is_guarded_and_its_shorts_kept_from_the_start(phone):
    phone.clock.install(time=0)
    phone.clock.pause_at(60)
    with still_loading(phone, phone.url):
        expect(phone.get_by_role("button", name="Done, next task")).to_be_disabled()
        phone.get_by_text("Short?").first.click()
        phone.get_by_label("Units missing").first.fill("1")
    phone.reload()
    expect(phone.get_by_label("Units missing").first).to_have_value("1")


def test_an_early_tap_is_still_asked_to_confirm(phone):
    asked = []
    phone.on("dialog", lambda dialog: asked.append(dialog.message))
    with still_loading(phone, phone.url):
        press(phone, "Give it back")
        expect(phone.get_by_role("heading")).to_have_text("Ready to pick?")
    assert [question.split("?")[0] for question in asked] == ["Give this task back"]
    assert not Task.objects.filter(state="active").exists()
