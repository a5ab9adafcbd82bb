import csv
import io

from tests.browser.conftest import PHONE


def csv_upload(name, *rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return {"name": name, "mimeType": "text/csv", "buffer": text.getvalue().encode()}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def lead(page):
    return page.locator(".lead")


def start_picking(visit):
    phone = visit("picker", viewport=PHONE, has_touch=True, is_mobile=True)
    phone.get_by_role("link", name="Line L1").click()
    press(phone, "Get a task")
    return phone
