"""A line as it really stands, from its settings to a cart of four."""

import re

from playwright.sync_api import expect

from lines.models import Wave
from lines.services.floor import cartons
from tests.browser.phone import start_picking
from tests.browser.steps import csv_upload, follow, lead, press

# Four orders that all want the coat and the cap, so that one walk serves them best.
ORDERS = [(f"O{n}", sku, n) for n in (1, 2, 3, 4) for sku in ("COAT", "CAP")]


def test_a_line_is_labelled_blocked_pinned_planned_and_picked_in_fours(line, page, visit):
    page.goto(f"/admin/lines/pickingline/{line.pk}/change/")
    page.get_by_label("Labels").fill("A01..A03, B03..B01")
    page.get_by_label("Blocked positions").fill("A01")
    page.get_by_label("Length of a position").fill("1.5")
    page.get_by_label("Orders a walk").fill("4")
    press(page, "Save")

    page.goto(f"/centres/{line.centre_id}/new-wave/")
    orders = csv_upload("carts.csv", ("order", "sku", "quantity"), *ORDERS)
    page.locator("#file-orders").set_input_files(orders)
    skus = csv_upload("skus.csv", ("sku", "positions_needed"), ("COAT", 2), ("CAP", 1))
    page.locator("#file-skus").set_input_files(skus)
    expect(page.locator("#preview")).to_contain_text("SKU details: 2 SKUs")
    press(page, "Plan this wave")
    expect(page.get_by_text("Times are simulated")).to_be_visible()

    follow(page, "Line map")

    def slot(label):
        return page.locator(".slot").filter(has=page.locator("b", has_text=label))

    def move(sku, label):
        if sku not in slot(label).locator(".code").inner_text().split()[:1]:
            page.locator(f".slot[data-sku={sku}]").first.click()
            slot(label).click()
        expect(slot(label).locator(".code")).to_have_text(re.compile(f"^{sku}"))

    page.locator(".slot[data-sku=CAP]").click()
    slot("A01").click()
    expect(page.get_by_role("alert")).to_contain_text("position A01, which is blocked")
    move("CAP", "B01")
    slot("B01").click()
    press(page, "Pin here")
    expect(slot("B01")).to_contain_text("Pinned")

    follow(page, "Overview")
    expect(page.locator("details", has_text="Pinned SKUs")).to_contain_text("CAP at B01")
    press(page, "Plan again")
    expect(page.locator(".result.chosen")).not_to_contain_text("Cannot be built")
    expect(page.locator(".activity")).to_have_count(0)
    expect(page.locator(".result.chosen")).to_contain_text("9 m")  # B01 is 6 steps from the entry
    follow(page, "Release to the floor")
    press(page, "Release")
    expect(page).to_have_url(re.compile("/floor/$"))

    wave = Wave.objects.get()
    coat = wave.line.labels[wave.release.layout.index("COAT")]
    assert (wave.release.layout[5], coat in ("A02", "A03", "B03")) == ("CAP", True)
    picker = start_picking(visit, line)
    for label, sku in ((coat, "COAT"), ("B01", "CAP")):
        for units, letter in enumerate("ABCD", start=1):
            picker.at(label, sku, units)
            expect(picker.page.locator("#into")).to_have_text(f"Carton {letter}: O{units}")
            picker.tap("Confirm")
    picker.go("Done, next task")
    picker.shows("The wave is finished")
    packed = {
        c["order"]: [n["quantity"] for n in c["lines"]] for c in cartons.of_wave(wave.release)
    }
    assert packed == {f"O{n}": [n, n] for n in (1, 2, 3, 4)}

    page.goto(f"/waves/{wave.pk}/review/")
    expect(lead(page)).to_contain_text("walked 1.0 cycles")
    expect(page.get_by_text("That is 9 m against 9 m.")).to_be_visible()
