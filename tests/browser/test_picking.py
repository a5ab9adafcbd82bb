"""The picker's page, with the Wi-Fi up."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from lines.models import Badge, MixUp, Task
from lines.services.floor import cartons, ledger, releases, stock
from lines.services.floor.journal import release_of
from lines.services.floor.supervision import closing, tasks
from lines.services.scanning.codes import check_digits
from optimisation import Demand, Problem
from tests.browser.phone import BARCODES, SMALL, Scanner, Thumb, start_picking
from tests.browser.steps import follow, lead, press
from tests.factories import make_plan, make_wave, take_task

LINES = [("O1", "a", 5), ("O1", "c", 2), ("O2", "c", 3), ("O2", "e", 1)]


def on_the_floor(line, planner, **settings):
    for name, value in settings.items():
        setattr(line, name, value)
    line.save()
    wave = make_wave(line, Problem(Demand.from_lines(LINES), tuple("abcdef")))
    for code, (barcode, _) in BARCODES.items():
        line.centre.skus.filter(code=code).update(barcode=barcode, colour="Navy", size="XL")
    return releases.release(make_plan(wave, sequence="fixed"), user=planner).wave


def account(wave):
    """(picked, short, open) by order line, and each carton's order and contents."""
    release = release_of(wave)
    rows = {(r["order"], r["sku"]): ledger.Totals.of(r) for r in ledger.lines(release)}
    return {line: (units.picked, units.short, units.open) for line, units in rows.items()}, {
        carton["carton"]: (carton["order"], {n["sku"]: n["quantity"] for n in carton["lines"]})
        for carton in cartons.of_wave(release)
    }


@pytest.mark.parametrize("hand", [Thumb, Scanner])
@pytest.mark.parametrize("verification", ["none", "position", "barcode"])
@pytest.mark.parametrize("pairs", [False, True], ids=["single", "paired"])
def test_a_wave_is_picked_into_known_cartons(line, planner, visit, hand, verification, pairs):
    wave = on_the_floor(
        line, planner, verification=verification, batch=1 + pairs, carton_stickers=True
    )
    picker = start_picking(visit, line, hand)
    picker.sticker("S1")
    if pairs:
        expect(picker.page.locator("#carton-for")).to_have_text("Carton B: O2")
        picker.sticker("S2")
    picker.at(1, "a", 5)
    picker.count("Carton full", 2)
    picker.sticker("S3")
    picker.at(1, "a", 3)
    picker.confirm(1, "a")
    picker.at(3, "c", 2)
    picker.count("Short", 0 if verification == "none" else 1)
    if verification == "none":  # a slip, to be undone
        picker.undo()
        picker.count("Short", 1)
    else:
        picker.at(3, "c", 1)
        picker.confirm(3, "c")
    if pairs:
        rest = [(3, "c", 3), (5, "e", 1)]
    else:
        picker.go("Done, next task")
        picker.sticker("S2")
        rest = [(5, "e", 1), (3, "c", 3)]
    for position, sku, units in [*rest, rest[-1]]:
        if picker.page.locator("#finish").is_visible():
            picker.undo()
        picker.at(position, sku, units)
        picker.confirm(position, sku)
    picker.go("Done, next task")
    picker.shows("The wave is finished")

    assert account(wave) == (
        {
            ("O1", "a"): (5, 0, 0),
            ("O1", "c"): (1, 1, 0),
            ("O2", "c"): (3, 0, 0),
            ("O2", "e"): (1, 0, 0),
        },
        {"S1": ("O1", {"a": 2}), "S3": ("O1", {"a": 3, "c": 1}), "S2": ("O2", {"c": 3, "e": 1})},
    )


def test_without_stickers_the_cartons_are_numbered_and_the_floor_follows(line, planner, visit):
    wave = on_the_floor(line, planner)
    floor, picker = visit("planner"), start_picking(visit, line)
    floor.goto(f"/waves/{wave.pk}/floor/")
    picker.at(1, "a", 5)
    expect(picker.page.get_by_role("navigation")).to_have_count(0)
    expect(picker.page.locator("#ahead")).to_have_text("1 of 2. Next: position 3")
    picker.tap("Confirm")
    expect(floor.locator("#team tbody td").nth(1)).to_have_text("1")
    picker.count("Carton full", 0)
    expect(picker.page.locator("#sticker")).to_have_text(f"{wave.pk}-1A-2")
    picker.tap("Confirm")
    picker.tap("Done, and stop")
    expect(lead(floor)).to_contain_text("1 of 2 tasks done")
    assert account(wave)[1] == {
        f"{wave.pk}-1A-1": ("O1", {"a": 5}),
        f"{wave.pk}-1A-2": ("O1", {"c": 2}),
    }


def test_a_double_tap_confirms_one_pick(line, planner, visit):
    on_the_floor(line, planner)
    picker = start_picking(visit, line)
    confirm = picker.page.get_by_role("button", name="Confirm")
    expect(confirm).to_be_enabled()
    confirm.evaluate("button => [button.click(), button.click()]")
    picker.at(3, "c", 2)
    expect(picker.page.get_by_role("button", name="Done, next task")).to_have_count(0)


def test_a_wrong_scan_is_explained_and_counted_and_becomes_a_rule(centre, line, planner, visit):
    wave = on_the_floor(line, planner, verification="barcode")
    picker = start_picking(visit, line, Scanner, refusals=True)
    picker.at(1, "a", 5)
    told = picker.page.get_by_role("alert")
    for code, found in [
        (BARCODES["c"][1], "That is c, from position 3. You need a at position 1."),
        (f"CHECK{check_digits(line.pk)[0]}", "That is the position's label. Scan a itself."),
        ("14006381333938", "14006381333938 is not known on this line. You need a at position 1."),
    ]:
        picker.scan(code)
        expect(told).to_have_text(found)
    picker.scan("(01)04006381333931(10)LOT7")
    picker.at(3, "c", 2)

    floor = visit("planner")
    floor.goto(f"/waves/{wave.pk}/floor/")
    expect(floor.locator("#now")).to_contain_text("3 wrong scans")
    follow(floor, "See which SKUs are mixed up")
    press(floor, "Keep them apart")
    expect(floor.locator("#mix-ups tbody td").last).to_have_text("Mixed up: a and c")
    assert (MixUp.objects.get().count, centre.rules.last().skus) == (1, ["a", "c"])


def test_prompts_are_spoken_on_request_and_right_and_wrong_sound_different(line, planner, visit):
    on_the_floor(line, planner, verification="position")
    picker = start_picking(visit, line, Scanner, refusals=True)
    picker.at(1, "a", 5)
    picker.page.evaluate("""() => {
        window.heard = [];
        speechSynthesis.speak = (prompt) => heard.push(prompt.text);
        const start = OscillatorNode.prototype.start;
        OscillatorNode.prototype.start = function (at) {
            heard.push(this.frequency.value > 1000);
            start.call(this, at);
        };
    }""")
    picker.tap("List")
    picker.page.get_by_label("Say each pick aloud").check()
    picker.tap("Back to picking")
    picker.confirm(2, "b")
    picker.confirm(1, "a")
    picker.at(3, "c", 2)
    assert picker.page.evaluate("heard") == [
        "Position 1, take 5",
        *(False, False, "That is position 2. You need a at position 1."),
        *(True, "Position 3, take 2"),
    ]


def test_a_centre_may_require_its_own_badges(centre, line, planner, visit):
    on_the_floor(line, planner)
    centre.badges_required = True
    centre.save()
    badge = Badge.objects.create(centre=centre, name="Ana M")
    page = visit("picker", refusals=True, **SMALL)
    page.get_by_role("link", name="Line L1").click()
    picker = Scanner(page, line)
    picker.sign_in("Ana M")
    expect(page.get_by_role("alert")).to_contain_text("does not sign in here")
    picker.sign_in(badge.code)
    picker.go("Get a task")
    picker.at(1, "a", 5)
    assert Task.objects.get(state="active").picker.name == "Ana M"


def test_a_task_is_given_back_with_its_reason_and_another_is_taken_over(line, planner, visit):
    wave = on_the_floor(line, planner)
    picker = start_picking(visit, line)
    picker.tap("List")
    expect(picker.page.locator("#picks li")).to_have_text(["1: 5 × a", "3: 2 × c"])  # noqa: RUF001
    picker.page.get_by_text("I cannot pick this task").tap()
    picker.page.get_by_label("Why not?").fill("Too heavy")
    with picker.page.expect_response("**/return/"):
        picker.tap("Give it back")
    assert Task.objects.get(number=1).set_aside_reason == "Too heavy"

    other = take_task(wave, "Ben")
    other.picks.filter(sku="c").update(taken=3, picker="Ben")
    tasks.hand_over(other, picker="Ana", user=planner)
    picker.tap("Get a task")
    picker.at(5, "e", 1)


def test_a_picker_is_not_sent_to_a_position_that_runs_out_and_hears_of_a_close(
    line, planner, visit
):
    wave = on_the_floor(line, planner, verification="position")
    picker = start_picking(visit, line, refusals=True)
    picker.at(1, "a", 5)
    stock.declare_stock_out(wave, sku="c", user=planner)
    picker.confirm(1, "a")
    expect(picker.page.locator("#notice")).to_contain_text("SKU c has run out")
    picker.tap("Understood")
    with picker.page.expect_response("**/picks/"):
        picker.tap("Skip it")
    closing.close_early(wave, user=planner, reason="The truck left")
    picker.tap("Done, next task")
    expect(picker.page.locator("#notice")).to_contain_text("is closed")
    picker.tap("Understood")
    picker.shows("The wave was closed early")
    assert list(account(wave)[0].values())[:2] == [(5, 0, 0), (0, 2, 0)]


def test_two_phones_under_one_name_are_warned(line, planner, visit):
    on_the_floor(line, planner)
    start_picking(visit, line).at(1, "a", 5)
    second = start_picking(visit, line, name="ANA")
    expect(second.page.locator("#notice")).to_contain_text("open on another device too")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_each_screen_is_accessible_and_fits_the_phone(line, planner, visit, scheme):
    wave = on_the_floor(line, planner, verification="position", batch=2, carton_stickers=True)
    picker = start_picking(visit, line, color_scheme=scheme, refusals=True)
    steps = {
        "carton": lambda: [picker.sticker(code) for code in ("S1", "S2")],
        "pick": lambda: picker.confirm(2, "b"),
        "message": lambda: picker.tap("Short"),
        "entry": lambda: [picker.tap("Back"), picker.tap("List")],
        "list": lambda: [
            stock.declare_stock_out(wave, sku="e", user=planner),
            picker.tap("Back to picking"),
            picker.confirm(1, "a"),
        ],
        "notice": lambda: [
            picker.tap("Understood"),
            picker.confirm(3, "c"),
            picker.confirm(3, "c"),
            picker.tap("Skip it"),
        ],
        "finish": lambda: picker.tap("Done, and stop"),
        "ready": lambda: picker.tap("Change picker"),
        "sign-in": lambda: None,
    }
    for screen, go_on in steps.items():
        expect(picker.page.locator(f"#{screen}")).to_be_visible()
        assert [found["id"] for found in Axe().run(picker.page).response["violations"]] == [], (
            screen
        )
        size = picker.page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]")
        assert size == [360, 640], screen
        go_on()


def test_the_page_loads_under_150_kilobytes(line, planner, visit):
    wave = on_the_floor(line, planner)
    page, loaded = visit("picker", **SMALL), []
    page.wait_for_load_state()
    page.on("response", lambda response: loaded.append(response))
    page.goto(f"/waves/{wave.pk}/pick/")
    Thumb(page, line).shows("Who is picking?")
    assert 10_000 < sum(len(response.body()) for response in loaded if response.ok) < 150_000
