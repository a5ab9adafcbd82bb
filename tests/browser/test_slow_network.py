"""What someone does on a page whose scripts are still on their way is not lost."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.browser.steps import csv_upload, lead, press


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


def test_an_early_click_is_still_asked_to_confirm(wave, visit):
    page, asked = visit("planner"), []
    page.on("dialog", lambda dialog: asked.append(dialog.message))
    with still_loading(page, f"/waves/{wave.pk}/"):
        press(page, "Delete wave")
        expect(page.get_by_role("status")).to_contain_text("is deleted")
    assert [question.split("?")[0] for question in asked] == ["Delete this wave and its plans"]
