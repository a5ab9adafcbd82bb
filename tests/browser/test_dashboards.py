import re

import pytest
from playwright.sync_api import expect

from tests.browser.steps import follow, lead, press
from tests.factories import generated_wave, make_plan


@pytest.fixture
def dashboard(line, request):
    plan = make_plan(generated_wave(line, orders=150))
    page = request.getfixturevalue("page")
    page.goto(f"/plans/{plan.pk}/simulation/")
    page.get_by_label("Pickers").fill("3")
    page.get_by_label("Replications").fill("20")
    press(page, "Simulate")
    expect(lead(page)).to_contain_text("3 pickers finish in about")
    return page


def test_the_dashboard_draws_its_charts_and_answers_how_many_pickers(dashboard):
    times, split, teams, picks = dashboard.locator(".chart").all()
    expect(times.locator(".point")).to_have_count(2 * 20)
    expect(split.locator(".bars .point")).to_have_count(2 * 4)
    expect(teams.locator(".scatterlayer .point")).to_have_count(2 * 16)
    expect(picks.locator(".bars .point")).to_have_count(2 * 3)
    expect(
        dashboard.get_by_role("img", name="Queueing by position").locator(".spot")
    ).to_have_count(24)

    dashboard.get_by_label("Hours to finish in").fill("100")
    expect(dashboard.locator("#teams strong")).to_have_text(["1 picker", "1 picker"])

    follow(dashboard, "Compare")
    expect(dashboard.locator(".chart .bars .point")).to_have_count(2)
    follow(dashboard, "Waves")
    expect(dashboard.locator(".tiles")).to_contain_text("simulated, for 1 wave")


def test_the_replay_plays_pauses_and_scrubs(dashboard):
    replay = dashboard.locator("#replay")
    tallies, clock, time = (
        replay.locator(".tally"),
        replay.locator("output"),
        replay.get_by_label("Time"),
    )
    expect(tallies).to_have_text(["0 of 150 orders"] * 2)
    expect(replay.locator(".picker")).to_have_count(2 * 3)
    first = replay.locator(".picker").first
    at_entry = first.get_attribute("transform")

    press(dashboard, "Play")
    expect(first).not_to_have_attribute("transform", at_entry)
    press(dashboard, "Pause")
    time.evaluate("bar => { bar.value = 600; bar.dispatchEvent(new Event('input')); }")
    expect(clock).to_have_text("0:10:00")
    expect(tallies).to_have_text([re.compile(r"^[1-9]\d of 150")] * 2)

    replay.get_by_label("Speed").select_option("1800")
    press(dashboard, "Play")
    expect(tallies).to_have_text([re.compile("Done at")] * 2)
    fixed_list, optimised = tallies.all_text_contents()
    assert optimised < fixed_list
    expect(replay.get_by_role("button")).to_have_text("Play")
