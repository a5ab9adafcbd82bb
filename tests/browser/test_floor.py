from playwright.sync_api import expect

from lines.models import Task
from lines.services.floor import releases
from tests.browser.steps import follow, lead, press, start_picking
from tests.factories import make_plan, make_wave
from tests.optimisation.brute_force import problem_of


def test_a_wave_is_picked_on_a_phone_while_the_floor_follows(wave, plan, visit):
    floor = visit("planner")
    floor.goto(f"/waves/{wave.pk}/")
    follow(floor, "Release to the floor")
    press(floor, "Release")
    expect(lead(floor)).to_contain_text("waiting for the first picker")

    phone = start_picking(visit)
    for done, (order, positions) in enumerate([("O3", "12"), ("O2", "34"), ("O1", "56")]):
        expect(phone.get_by_role("heading")).to_have_text(f"Order {order}")
        expect(phone.locator(".at")).to_have_text([f"Position{at}" for at in positions])
        expect(lead(floor)).to_contain_text(f"{done} of 3 tasks done")
        expect(floor.locator("svg .picker")).to_have_count(1)
        if order == "O2":
            phone.get_by_text("Short?").last.click()
            phone.get_by_label("Units missing").last.fill("1")
        press(phone, "Done, next task")
    expect(phone.get_by_role("heading")).to_have_text("The wave is finished")
    expect(lead(floor)).to_contain_text("All 3 tasks done")

    follow(floor, "Review the wave")
    expect(lead(floor)).to_contain_text("walked 1.0 cycles against 1.0 planned")
    with floor.expect_download() as download:
        follow(floor, "Picked and short, CSV")
    assert "O2,d,1,0,1,4,picker" in download.value.path().read_text()


def test_each_pick_of_a_paired_task_names_its_carton(line, planner, visit):
    wave = make_wave(line, problem_of("abcdef", "ac", "bc"))
    releases.release(make_plan(wave, pairs=True), user=planner)
    phone = start_picking(visit)
    expect(phone.locator("h1 .carton")).to_have_text(["Carton A: O1", "Carton B: O2"])
    expect(phone.locator(".at")).to_have_text([f"Position{at}" for at in "1233"])
    expect(phone.locator(".route .carton")).to_have_text(["Carton A: O1", "Carton B: O2"] * 2)
    press(phone, "Done, next task")
    expect(phone.get_by_role("heading")).to_have_text("The wave is finished")


def test_a_double_tap_confirms_one_task_and_a_reload_keeps_the_shorts(released, visit):
    phone = start_picking(visit)
    phone.clock.install(time=0)
    phone.clock.pause_at(60)
    done = phone.get_by_role("button", name="Done, next task")
    phone.get_by_text("Short?").first.click()
    phone.get_by_label("Units missing").first.fill("1")
    phone.reload()
    expect(phone.get_by_label("Units missing").first).to_have_value("1")
    phone.clock.run_for(1000)
    done.click()
    expect(phone.get_by_role("heading")).to_have_text("Order O2")
    expect(done).to_be_disabled()
    expect(phone.get_by_label("Units missing").first).to_have_value("")
    assert Task.objects.get(state="done").picks.first().missing == 1
