"""Every page, wide and narrow, light and dark: accessible, and no wider than its screen."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import reverse
from playwright.sync_api import expect

from tests.browser.conftest import PHONE, WIDE
from tests.browser.steps import csv_upload
from tests.lines.test_access import PAGES, address
from tests.scene import busy_centre

NOT_PAGES = {
    "healthz",
    "example_file",
    "activity",
    "replay",
    "picker_setup",
    "picker_worker",
    "picker_manifest",
}


@pytest.mark.parametrize(
    ("viewport", "scheme"),
    [(WIDE, "light"), (WIDE, "dark"), (PHONE, "light"), (PHONE, "dark")],
    ids=["wide-light", "wide-dark", "phone-light", "phone-dark"],
)
def test_pages_pass_axe_and_fit_the_screen(centre, planner, visit, viewport, scheme):
    scene, axe, faults = busy_centre(centre, planner), Axe(), []
    page = visit("planner", viewport=viewport, color_scheme=scheme)
    for name, (subject, readers, _) in PAGES.items():
        if not readers or name in NOT_PAGES:
            continue
        assert page.goto(address(scene, name, subject) + "?all").ok
        if name == "new_wave":
            page.locator("#file-orders").set_input_files(csv_upload("a.csv", "xyz", "ab1"))
            expect(page.get_by_role("alert")).to_be_visible()
        expect(page.locator(".chart:not(:has(svg))")).to_have_count(0)
        faults += [
            (name, found["id"], found["nodes"][0]["html"])
            for found in axe.run(page).response["violations"]
        ]
        if page.evaluate("document.documentElement.scrollWidth") > viewport["width"]:
            faults.append((name, "wider than the screen"))
    assert not faults


def test_swagger_ui_lists_the_routes_under_the_security_policy(visit):
    page = visit("viewer")
    page.goto(reverse("api:docs"))
    expect(page.locator('[data-path="/api/v1/waves/{id}/next/"]')).to_be_visible()


def test_reloading_the_token_page_makes_no_second_token(visit):
    page = visit("viewer")
    page.goto(reverse("tokens"))
    page.get_by_label("What is it for?").fill("WMS")
    page.get_by_role("button", name="Make a token").click()
    expect(page.locator(".token")).to_be_visible()
    page.reload()
    expect(page.get_by_role("button", name="Revoke")).to_have_count(1)
    expect(page.locator(".token")).to_have_count(0)
