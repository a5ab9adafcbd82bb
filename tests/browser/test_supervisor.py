"""Each change to a wave, made on its floor page."""

import pytest
from playwright.sync_api import expect

from lines.models import Task
from lines.services.floor.picking import dispatch
from tests.browser.steps import csv_upload, follow, lead, press
from tests.factories import take_task


@pytest.fixture
def floor(released, visit):
    page = visit("planner")
    page.goto(f"/waves/{released.pk}/floor/")
    return page


def form(floor, summary):
    floor.get_by_text(summary, exact=True).click()
    return floor.locator("details", has_text=summary)


def told(floor):
    return floor.get_by_role("status")


def test_a_wave_is_released_followed_to_its_end_and_reviewed(wave, plan, visit):
    floor = visit("planner")
    floor.goto(f"/waves/{wave.pk}/")
    follow(floor, "Release to the floor")
    press(floor, "Release")
    expect(lead(floor)).to_contain_text("waiting for the first picker")
    for shorts in ([], [{"sku": "d", "quantity": 1}], []):
        task = take_task(wave, "Ana")
        expect(floor.locator("svg .picker")).to_have_count(1)
        dispatch.complete(task, picker="Ana", shorts=shorts)
    expect(lead(floor)).to_contain_text("All 3 tasks done")

    follow(floor, "Review the wave")
    expect(lead(floor)).to_contain_text("walked 1.0 cycles against 1.0 planned")
    with floor.expect_download() as download:
        follow(floor, "Picked and short, CSV")
    assert "O2,d,1,0,1,4,Ana" in download.value.path().read_text()


def test_orders_are_hurried_cancelled_and_restored(floor, released):
    form(floor, "Hurry or cancel orders").get_by_label("Orders").fill("O1")
    press(floor, "Hurry")
    expect(told(floor)).to_have_text("Hurried O1.")
    assert take_task(released, "Ana").orders == ["O1"]

    orders = form(floor, "Hurry or cancel orders")
    orders.get_by_label("Orders").fill("O1\nO2")
    orders.get_by_label("Why").fill("Branch shut")
    press(floor, "Cancel them")
    expect(told(floor)).to_contain_text("Cancelled O1 and O2. Order O1 is in the hands of Ana")
    expect(floor.locator("#lately")).to_contain_text("planner: Branch shut")

    follow(floor, "O2")
    expect(lead(floor)).to_have_text("Order O2 is cancelled")
    press(floor, "Have it picked after all")
    expect(told(floor)).to_have_text("Replaced O2.")
    expect(floor.locator(".tiles")).to_contain_text("0 picked, 0 short, 2 cancelled")


def test_orders_are_typed_or_uploaded_while_the_page_follows_the_floor(floor, released):
    new = form(floor, "Add or replace orders")
    new.get_by_label("Order", exact=True).fill("N1")
    new.get_by_label("A SKU and its units").fill("a 2\nf, 3")
    dispatch.complete(take_task(released, "Ana"), picker="Ana")
    expect(lead(floor)).to_contain_text("1 of 3 tasks done")
    expect(new.get_by_label("A SKU and its units")).to_be_focused()
    new.get_by_label("Urgent").check()
    press(floor, "Add or replace")
    expect(told(floor)).to_have_text("Added N1. Hurried N1.")

    file = csv_upload("more.csv", ("order", "sku", "quantity"), ("N2", "b", 1), ("O1", "e", 9))
    form(floor, "Add or replace orders").get_by_label("Or a file").set_input_files(file)
    press(floor, "Add or replace")
    expect(told(floor)).to_have_text("Added N2. Replaced O1.")
    follow(floor, "Units to stock")
    expect(floor.locator("tbody tr").nth(4)).to_contain_text("9")


def test_a_short_shows_by_position_and_its_sku_runs_out_and_comes_back(floor, released):
    dispatch.complete(
        take_task(released, "Ana"), picker="Ana", shorts=[{"sku": "b", "quantity": 1}]
    )
    shorts = floor.locator("#shortages")
    expect(shorts.locator("tbody tr")).to_contain_text(["2: b"])
    press(floor, "Out of stock")
    expect(shorts.locator(".badge")).to_have_text("Out of stock")
    press(floor, "Restocked")
    expect(shorts).to_have_count(0)
    expect(lead(floor)).to_contain_text("1 of 4 tasks done")

    form(floor, "A SKU has run out, or is back").get_by_label("SKU").select_option("c")
    press(floor, "It has run out")
    expect(shorts.locator("tbody th")).to_have_text("3: c Out of stock")


def test_a_task_is_handed_over_taken_back_and_sent_out_again(floor, released):
    task = take_task(released, "Ana")
    follow(floor, "Hand over or take back")
    floor.get_by_label("Who takes it on").fill("Ben")
    press(floor, "Hand over")
    expect(told(floor)).to_have_text("O3 is with Ben.")

    follow(floor, "Hand over or take back")
    floor.get_by_role("form", name="Take back task 1").get_by_label("Why").fill("Carton torn")
    press(floor, "Take back")
    expect(floor.locator("#set-aside")).to_contain_text("Carton torn")
    press(floor, "Send out again")
    expect(floor.locator("#set-aside")).to_have_count(0)
    assert take_task(released, "Cho") == task
    follow(floor, "The whole history")
    expect(floor.locator("tbody")).to_contain_text("Ana to Ben")


def test_a_done_tasks_shorts_are_corrected(floor, released):
    dispatch.complete(
        take_task(released, "Ana"), picker="Ana", shorts=[{"sku": "b", "quantity": 1}]
    )
    floor.get_by_label("Find an order").fill("O3")
    press(floor, "Find")
    floor.get_by_label("Units short of a").fill("1")
    floor.get_by_label("Units short of b").fill("0")
    press(floor, "Correct the shorts")
    expect(told(floor)).to_have_text("The shorts of O3 are corrected.")
    assert dict(Task.objects.get(number=1).picks.values_list("sku", "taken")) == {"a": 0, "b": 1}


def test_a_wave_is_closed_early_and_its_remainder_planned(floor, released, visit, worker):
    dispatch.complete(take_task(released, "Ana"), picker="Ana")
    colleague = visit("administrator")
    colleague.goto(floor.url)
    form(floor, "Close the wave early").get_by_label("Why").fill("The truck left")
    press(floor, "Close early")
    expect(lead(colleague)).to_have_text("Closed early, with 1 of 3 tasks done")
    expect(colleague.get_by_text("Close the wave early")).to_have_count(0)
    with floor.expect_download() as download:
        follow(floor, "Export the remainder")
    assert download.value.suggested_filename.endswith("remainder.xlsx")

    press(floor, "Make the remainder a new wave")
    expect(floor.get_by_role("heading", level=1)).to_have_text(f"{released} remainder")
    expect(floor.locator(".title")).to_contain_text("2 orders")
    expect(floor.get_by_role("link", name="Release to the floor")).to_be_visible()
