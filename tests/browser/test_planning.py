import re

import pytest
from playwright.sync_api import expect

from benchmarks.servers import ADMIN_PASSWORD
from lines import files
from lines.models import Plan, Sku, Wave
from optimisation.generate import generate, generate_demand
from tests.browser.steps import csv_upload, follow, lead, press
from tests.factories import generated_wave, make_plan, make_wave
from tests.optimisation import brute_force
from tests.optimisation.brute_force import problem_of
from tests.processes import serving


@pytest.mark.own_database
def test_a_dropped_workbook_is_planned_by_the_embedded_worker(tmp_path, open_page):
    problem = generate(150, 20, 2.5)
    rows = list(problem.demand.lines())
    workbook = files.write_table("Orders", ("Branch", "Item code", "Units"), rows, "xlsx")
    layout = csv_upload("layout.csv", ("position", "sku"), *enumerate(problem.layout, start=1))
    fixed_list = brute_force.cycles(problem.layout, brute_force.wants(problem.demand).values())
    with serving(tmp_path) as server:
        centre = server.post("dcs/", code="DBN", name="Durban")
        server.post("lines/", dc=centre["id"], code="L1", locations=20)
        page = open_page(server.url, "admin", ADMIN_PASSWORD)
        follow(page, "New wave")
        dropped = page.evaluate_handle(
            """bytes => {
                const transfer = new DataTransfer();
                transfer.items.add(new File([new Uint8Array(bytes)], "monday.xlsx"));
                return transfer;
            }""",
            list(workbook),
        )
        page.locator(".drop").first.dispatch_event("drop", {"dataTransfer": dropped})
        expect(page.locator("#preview")).to_contain_text(f"150 orders, 20 SKUs, {len(rows)} picks")
        page.get_by_label("Today's layout (optional)").set_input_files(layout)
        expect(page.locator("#preview")).to_contain_text("20 SKUs on 20 positions")
        page.get_by_text("Advanced").click()
        page.get_by_label("Time limit").fill("2")
        press(page, "Plan this wave")

        expect(page.get_by_role("progressbar")).to_be_visible()
        expect(lead(page)).to_have_text(re.compile(r"Done about .* sooner, with \d+ fewer cycles"))
        results = page.locator(".result h2")
        expect(results).to_have_text(["Fixed list", "Sequenced", "Arranged and sequenced"])
        expect(page.locator(".result").first).to_contain_text(f"{fixed_list} cycles")
        expect(page.locator(".chart .bars .point")).to_have_count(20)
        expect(page.get_by_role("progressbar")).to_have_count(0)
        with page.expect_download() as download:
            follow(page, "Export XLSX")
        exported = files.read_wave(files.Source("plan", download.value.path().read_bytes()))
        assert sorted(exported.demand.lines()) == sorted(rows)
        page.close()


def test_a_column_is_corrected_in_the_preview(page, line):
    page.goto(f"/centres/{line.centre_id}/new-wave/")
    odd = csv_upload("odd.csv", ("order", "sku", "Lots"), ("B1", "a", 2), ("B2", "b", 5))
    page.get_by_label("Orders", exact=True).set_input_files(odd)
    expect(page.get_by_role("alert")).to_contain_text("quantity")
    with page.expect_response("**/new-wave/"):
        press(page, "Plan this wave")
    expect(page.get_by_role("button", name="Plan this wave")).to_be_enabled()
    page.get_by_label("Which column holds the quantity?").select_option("Lots")
    expect(page.locator("#preview")).to_contain_text("2 orders, 2 SKUs, 2 picks, 7 units")
    assert not Wave.objects.exists()
    press(page, "Plan this wave")
    expect(page.get_by_role("heading", level=1)).to_have_text("odd")
    expect(page.get_by_text("Times are simulated")).to_be_visible()


def test_going_back_previews_the_restored_file(line, visit, tmp_path):
    orders = tmp_path / "orders.csv"
    orders.write_text("order,sku,quantity\nB1,a,2\nB2,b,5\n")
    page = visit("planner")
    page.goto(f"/centres/{line.centre_id}/new-wave/")
    page.get_by_label("Orders", exact=True).set_input_files(orders)
    expect(page.locator("#preview")).to_contain_text("7 units")
    follow(page, "Runs")
    page.wait_for_url("**/runs/")
    page.go_back()
    expect(page.locator("#preview")).to_contain_text("7 units")


def test_a_rule_added_in_the_admin_changes_the_next_layout(line, request):
    wave = generated_wave(line)
    before = make_plan(wave, arrange="auto").document["layout"]
    page = request.getfixturevalue("page")
    follow(page, "Set-up")
    follow(page, "Adjacency rules")
    follow(page, "Add adjacency rule")
    page.get_by_label("Name:").fill("Mixed up last week")
    page.get_by_label("Least separation:").fill("4")
    page.get_by_label("Kind:").select_option("group")
    expect(page.get_by_label("Colours:")).to_be_hidden()
    page.get_by_label("SKUs:", exact=True).fill("\n".join(before[:2]))
    press(page, "Save and continue editing")
    expect(page.locator(".field-catches")).to_contain_text("2 SKUs of this centre")

    page.goto(f"/waves/{wave.pk}/")
    expect(page.get_by_text("rules have changed")).to_be_visible()
    press(page, "Plan again")
    expect(page.get_by_text("Times are simulated")).to_be_visible()
    follow(page, "Line map")
    expect(lead(page)).to_contain_text("no rule broken")
    after = [code.split()[0] for code in page.locator(".slot .code").all_inner_texts()]
    apart = abs(after.index(before[0]) - after.index(before[1]))
    assert min(apart, 12 - apart) >= 4


def test_positions_swap_by_click_keyboard_and_drag_and_are_saved(plan, page):
    Sku.objects.filter(code__in="ac").update(style="TEE", colour="Red")
    page.goto(f"/plans/{plan.pk}/map/")
    codes, position = page.locator(".slot .code"), lambda n: page.locator(f"#position-{n}")

    position(2).click()
    position(3).click()
    expect(lead(page)).to_have_text("Your layout: 2 cycles (+1), 1 rule violation")
    expect(page.locator(".slot.broken")).to_have_count(2)
    for key in ("Enter", "ArrowDown", "Enter"):  # the focus is still on position 3
        page.keyboard.press(key)
    expect(codes).to_have_text([re.compile(f"^{code}") for code in "acdbef"])
    position(1).drag_to(position(5))
    expect(codes).to_have_text([re.compile(f"^{code}") for code in "ecdbaf"])

    press(page, "Save as a new plan")
    expect(page.locator(".result.chosen h2")).to_have_text("Arranged by hand")
    expect(page.get_by_text("Times are simulated")).to_be_visible()
    assert Plan.objects.first().document["layout"] == list("ecdbaf")


def test_swaps_made_faster_than_the_answers_all_count(plan, visit):
    page = visit("planner")
    page.goto(f"/plans/{plan.pk}/map/")
    page.evaluate(
        """() => {
            const click = (n) => document.getElementById(`position-${n}`).click();
            const justAfterTheAnswer = ({ target }) => {
                if (target.id !== "editor") return;
                document.removeEventListener("htmx:afterSwap", justAfterTheAnswer);
                setTimeout(() => [5, 6].forEach(click));
            };
            document.addEventListener("htmx:afterSwap", justAfterTheAnswer);
            [1, 2, 3, 4].forEach(click);
        }"""
    )
    expect(page.locator(".slot .code")).to_have_text([re.compile(f"^{code}") for code in "badcfe"])


def test_a_build_sheet_of_64_positions_prints_on_one_a4_page(line, visit):
    plan = make_plan(generated_wave(line, skus=64))
    page = visit("viewer")
    page.goto(f"/plans/{plan.pk}/build-sheet/")
    pdf = page.pdf(prefer_css_page_size=True)
    width, height = map(float, re.search(rb"/MediaBox \[0 0 (\S+) (\S+)\]", pdf).groups())
    assert (width, height) == pytest.approx((595, 842), abs=1.5)  # A4, in points
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 1


def test_what_would_help_ranks_the_changes(line, request):
    wave = generated_wave(line, orders=200, picks=5)
    make_plan(wave)
    page = request.getfixturevalue("page")
    page.goto(f"/waves/{wave.pk}/")
    press(page, "Try them")
    rows = page.get_by_role("region", name="What would help?").locator("tbody tr")
    expect(rows).to_have_count(8)
    expect(rows.last).to_contain_text("no spare position")
    expect(page.locator(".chart .bars .point")).to_have_count(12)


def test_a_day_is_planned_through_to_its_waves(line, page):
    line.centre.lines.create(code="L2", locations=6)
    demand, _ = generate_demand(80, 13, 3)
    orders = csv_upload("pending.csv", ("order", "sku", "quantity"), *demand.lines())
    received = [(code, f"2020-01-{day:02}") for day, code in enumerate(demand.skus, start=1)]
    page.goto(f"/centres/{line.centre_id}/new-day/")
    page.get_by_label("Pending orders", exact=True).set_input_files(orders)
    page.locator("#file-skus").set_input_files(csv_upload("s.csv", ("sku", "received"), *received))
    expect(page.locator("#preview")).to_contain_text("SKU details: 13 SKUs")
    press(page, "Allocate the SKUs")
    waiting = page.get_by_role("region", name="1 SKU must wait for another day")
    expect(waiting).to_contain_text(re.compile(f"{demand.skus[-1]}.*Past the limit"))
    press(page, "Accept, and plan 2 waves")
    page.get_by_role("link", name=re.compile("Day .* L2")).click()
    expect(page.get_by_text("Times are simulated")).to_be_visible()
    assert sum(wave.pick_count for wave in Wave.objects.all()) == demand.picks - demand.density[-1]


def test_users_text_stays_text_in_pages_and_chart_labels(line, visit):
    markup = '<img src=x onerror="alert(1)"><b>'
    wave = make_wave(line, problem_of([markup, "b"], [markup], [markup, "b"]), reference=markup)
    plan = make_plan(wave)
    page = visit("planner")
    for path in (f"/plans/{plan.pk}/map/", f"/plans/{plan.pk}/build-sheet/", f"/waves/{wave.pk}/"):
        page.goto(path)
        expect(page.get_by_role("heading", level=1)).to_have_text(markup)
        expect(page.locator("main img")).to_have_count(0)
    page.locator(".chart .bars .point").first.hover(force=True)
    expect(page.locator(".hovertext")).to_contain_text(markup)
