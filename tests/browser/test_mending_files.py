import os

import pytest
from playwright.sync_api import expect

from tests.browser.steps import csv_upload, press


def mend(path, text):
    later = path.stat().st_mtime + 5
    path.write_text(text)
    os.utime(path, (later, later))


@pytest.mark.parametrize("pressed", [True, False])
def test_a_file_that_was_mended_on_the_disk_is_read_again(page, line, tmp_path, pressed):
    path = tmp_path / "monday.csv"
    path.write_text("order,sku,qty\nB1,a,two\n")
    page.goto(f"/centres/{line.centre_id}/new-wave/")
    orders = page.get_by_label("Orders", exact=True)
    orders.set_input_files(path)
    expect(page.get_by_role("alert")).to_contain_text("not a quantity")
    mend(path, "order,sku,qty\nB1,a,2\n")
    if pressed:
        press(page, "Plan this wave")
        expect(page.locator("#trouble")).to_contain_text("monday.csv has changed")
        expect(page.locator("#preview")).not_to_contain_text("not a quantity")
    orders.set_input_files(path)
    expect(page.locator("#preview")).to_contain_text("1 order, 1 SKU, 1 pick, 2 units")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_any_column_of_a_grid_can_be_taken_or_left(page, line):
    page.goto(f"/centres/{line.centre_id}/new-wave/")
    grid = csv_upload("g.csv", ("sku", "Route", "B1", "B2", "Best Price"), ("a", 100, 1, 2, 40))
    page.get_by_label("Orders", exact=True).set_input_files(grid)
    page.get_by_label('Does "Best Price" hold quantities?').select_option("take")
    expect(page.locator("#preview")).to_contain_text("43 units")
    page.get_by_label("B1", exact=True).check()
    expect(page.locator("#preview")).to_contain_text("42 units")
    page.get_by_label("Route", exact=True).check()
    expect(page.locator("#preview")).to_contain_text("142 units")
