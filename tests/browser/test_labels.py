"""What is printed can be scanned: each barcode is read back from the page's pixels."""

import io

import pytest
import zxingcpp
from PIL import Image

from lines.models import Badge
from lines.services.scanning.codes import check_digits
from tests.browser.steps import follow, press


@pytest.fixture
def desk(centre, line, visit):
    page = visit("planner", device_scale_factor=2, color_scheme="dark")
    page.goto(f"/centres/{centre.pk}/scanning/")
    return page


def printed(page, selector=".labels"):
    page.emulate_media(media="print")
    image = Image.open(io.BytesIO(page.locator(selector).screenshot()))
    page.emulate_media(media="screen")
    return sorted({barcode.text for barcode in zxingcpp.read_barcodes(image)})


def test_a_position_label_scans_as_its_check_digits(desk, line):
    follow(desk, "Print labels")
    assert printed(desk, "#positions") == sorted(f"CHECK{n}" for n in check_digits(line.pk)[:6])
    assert {"CMDNEXT", "CMDSHORT", "CMDFULL", "CMDUNDO", "CMD0"} < set(printed(desk, "#commands"))


def test_each_sheet_of_stickers_has_new_codes(desk, centre):
    for first in (1, 4):
        desk.get_by_label("Stickers").fill("3")
        press(desk, "Make stickers")
        assert printed(desk) == [f"C{centre.pk}N000000{n}" for n in range(first, first + 3)]
        follow(desk, "Labels and scanning")


def test_a_badge_scans_as_its_code(desk, centre):
    badge = Badge.objects.create(centre=centre, name="Ana")
    Badge.objects.create(centre=centre, name="Ben", active=False)
    desk.reload()
    follow(desk, "Print badges")
    assert printed(desk) == [badge.code]
