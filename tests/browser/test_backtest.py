import re
from datetime import datetime

import pytest
from playwright.sync_api import expect

from benchmarks.logs import Warehouse, random_orders
from tests.browser.steps import csv_upload, follow, lead, press


def test_a_file_becomes_a_report_of_two_pages(line, page, monkeypatch, tmp_path):
    monkeypatch.setattr("optimisation.history.options.USUAL_SECONDS", (0.5, 0.5))
    house, rows = Warehouse(size=20, pickers=11), []
    for day in range(1, 19):  # more waves and pickers than are printed
        orders = random_orders(60, 3, house.size, seed=day)
        rows += house.pick_wave(orders, name=f"W{day}", start=datetime(2027, 1, day), seed=day).rows
    follow(page, "Backtest")
    headers = "time", "Who", "order", "sku", "position", "quantity", "wave"
    page.get_by_label("Pick log", exact=True).set_input_files(csv_upload("may.csv", headers, *rows))
    expect(page.get_by_role("alert")).to_contain_text("There is no picker column")
    page.get_by_label("Which column holds the picker?").select_option("Who")
    expect(page.get_by_role("heading", name=f"Pick log: {len(rows):,} picks")).to_be_visible()
    page.get_by_label("Cost of a picker an hour").fill("20")
    page.screenshot(path=tmp_path / "upload.png", full_page=True)
    press(page, "Backtest this log")
    expect(lead(page)).to_contain_text("Pickweb would have saved")
    expect(page.get_by_role("columnheader", name="Money saved")).to_be_visible()
    expect(page.get_by_text("P10", exact=True)).to_be_visible()

    page.get_by_label("Leave out the pickers' names").check()
    press(page, "Update the report")
    expect(page.get_by_text("Picker 11", exact=True)).to_be_visible()
    expect(page.get_by_text("P10", exact=True)).to_have_count(0)
    printed = page.pdf(path=tmp_path / "report.pdf", prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", printed)) == 2
    page.screenshot(path=tmp_path / "report.png", full_page=True)
    with page.expect_download() as download:
        follow(page, "All figures, XLSX")
    assert download.value.suggested_filename == "backtest-may.xlsx"

    press(page, "Use the fitted times on this line")
    expect(page.get_by_text("now uses the fitted times")).to_be_visible()
    line.refresh_from_db()
    assert line.walk_seconds == pytest.approx(house.walk, rel=0.05)
    press(page, "Delete this backtest")
    expect(page.get_by_role("heading", name="Backtest a pick log")).to_be_visible()
