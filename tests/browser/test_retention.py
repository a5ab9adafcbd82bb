from datetime import timedelta

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from lines.models import DistributionCentre, Release
from lines.services.site.retention import pruning
from tests.browser.conftest import PHONE, WIDE
from tests.lines.services.site.retention.steps import pick_in_part


@pytest.mark.parametrize("viewport", [WIDE, PHONE], ids=["wide", "phone"])
def test_an_age_is_set_and_the_wave_then_shows_its_totals(
    centre, released, planner, visit, viewport
):
    pick_in_part(released, planner)
    Release.objects.update(closed_at=timezone.now() - timedelta(days=100))
    page = visit("administrator", viewport=viewport)
    page.get_by_role("heading", name=centre.name).wait_for()
    page.goto(reverse("admin:lines_distributioncentre_change", args=[centre.pk]))
    page.get_by_label("Days to keep the detail of waves").fill("90")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("1 finished wave, 6 order lines")).to_be_visible()

    DistributionCentre.objects.update(retention_starts_at=timezone.now())
    pruning.prune_all()
    page.goto(reverse("waves", args=[centre.pk]))
    expect(page.get_by_role("row", name="Totals only")).to_be_visible()
    page.goto(reverse("review", args=[released.pk]))
    expect(page.get_by_text("detail was removed")).to_be_visible()
    expect(page.get_by_text("of 6 units ordered")).to_be_visible()
    expect(page.get_by_role("region", name="Fixed list")).to_contain_text("3 cycles")
    assert not Axe().run(page).response["violations"]
    assert page.evaluate("document.documentElement.scrollWidth") <= viewport["width"]
