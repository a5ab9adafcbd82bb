import re

from playwright.sync_api import expect

from lines.models import PendingLine, Wave
from lines.services.floor import ledger
from optimisation.generate import generate_demand
from tests.browser.phone import start_picking
from tests.browser.steps import csv_upload, follow, lead, press
from tests.factories import make_schedule


def test_a_file_is_scheduled_picked_and_scheduled_again(line, page, visit, monkeypatch):
    monkeypatch.setattr("lines.services.scheduling.schedules.DEFAULT_SECONDS", 1)
    line.centre.lines.create(code="L2", locations=6)
    demand, _ = generate_demand(30, 24, 3)
    follow(page, "Board")
    follow(page, "Drop in all pending orders")
    orders = csv_upload("pending.csv", ("order", "sku", "quantity"), *demand.lines())
    page.get_by_label("Pending orders", exact=True).set_input_files(orders)
    page.get_by_label("Working days and hours").fill("00:00-24:00")
    press(page, "Add, and schedule")
    expect(lead(page)).to_contain_text("picker-hours")
    expect(page.locator(".lane .wave.proposed")).to_have_count(4)

    press(page, "Accept the next 2 waves")
    expect(page.get_by_role("link", name="Build sheet")).to_have_count(2)
    page.get_by_role("link", name=re.compile("^L1 ")).click()
    follow(page, "Release to the floor")
    page.get_by_role("button", name="Release").click()
    expect(lead(page)).to_contain_text("waiting for the first picker")
    picker = start_picking(visit, line)
    wave = Wave.objects.get(status="picking")
    expect(picker.page.locator("#pick")).to_be_visible()
    for _ in range(wave.release.tasks.get(state="active").pick_count):
        picker.go("Confirm")
    picker.go("Done, and stop")
    picker.shows("Ready to pick?")
    expect(lead(page)).to_contain_text("1 of")
    follow(page, "Board")
    expect(page.locator(".lane .wave.picking")).to_contain_text(re.compile(r"[1-9]\d*%"))

    follow(page, str(wave))
    page.get_by_text("Close the wave early").first.click()
    page.locator("details[open] input[name=reason]").fill("The truck has left")
    page.locator("details[open] button").click()
    press(page, "Return it to the backlog")
    expect(page.get_by_text("have changed since this schedule")).to_be_visible()
    press(page, "Schedule again")
    expect(page.get_by_role("button", name="Schedule again")).to_be_visible()
    expect(page.get_by_text("have changed since this schedule")).to_have_count(0)
    expect(page.locator(".lane .wave.proposed")).to_have_count(3)
    waiting = sum(PendingLine.objects.values_list("quantity", flat=True))
    picked, building = ledger.totals(wave.release).picked, Wave.objects.get(line__code="L2")
    assert (picked > 0, waiting + picked + building.unit_count) == (True, demand.units)


def test_a_skus_date_is_corrected_and_its_orders_removed(line, visit, planner):
    make_schedule(line.centre, planner, [("B1", "x", 1), ("B1", "y", 2)])
    page = visit("planner")
    follow(page, "2 SKUs with 2 picks")
    page.get_by_label("x due").fill("2031-05-06")
    press(page, "Save x")
    expect(page.get_by_label("x due")).to_have_value("2031-05-06")
    press(page, "Remove y")
    expect(lead(page)).to_have_text("1 SKU waits for a wave, with 1 pick and 1 unit")
    press(page, "Empty the backlog")
    expect(lead(page)).to_have_text("Nothing is waiting")
