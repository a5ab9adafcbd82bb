"""A picker on a small phone, who uses either their thumb alone or their scanner alone."""

from playwright.sync_api import expect

from lines.services.scanning.codes import check_digits

SMALL = {"viewport": {"width": 360, "height": 640}, "has_touch": True, "is_mobile": True}
# What a SKU's master data says, and another form of the same product's code.
BARCODES = {
    "a": ("4006381333931", "]C10104006381333931\x1d10LOT7"),
    "c": ("036000291452", "0036000291452"),
}


class Thumb:
    def __init__(self, page, line):
        self.page, self.line = page, line

    def tap(self, name):
        self.page.get_by_role("button", name=name, exact=True).tap()

    def keys(self, digits):
        for digit in str(digits):
            self.tap(digit)

    def shows(self, title):
        expect(self.page.get_by_role("heading", level=2)).to_have_text(title)

    def at(self, position, sku, units):
        self.shows(sku)
        expect(self.page.locator(".figures b")).to_have_text([str(position), str(units)])

    def sign_in(self, name):
        self.page.get_by_role("textbox").fill(name)
        self.tap("Start")

    def go(self, button):
        self.tap(button)

    def sticker(self, code):
        self.page.get_by_label("Or type its code").fill(code)
        self.tap("OK")

    def confirm(self, position, sku):
        if self.line.verification == "none":
            self.tap("Confirm")
        elif self.line.verification == "barcode" and sku in BARCODES:
            self.tap("Type it instead")
            self.keys(BARCODES[sku][0])
            self.tap("OK")
        else:
            self.keys(check_digits(self.line.pk)[position - 1])

    def count(self, button, units):
        self.tap(button)
        self.keys(units)
        self.tap("OK")

    def undo(self):
        self.tap("Undo")


class Scanner(Thumb):
    def scan(self, code):
        for index, part in enumerate(code.split("\x1d")):
            if index:
                self.page.keyboard.press("Control+]")
            self.page.keyboard.type(part)
        self.page.keyboard.press("Enter")

    def sign_in(self, name):
        expect(self.page.get_by_role("textbox")).to_be_visible()
        self.scan(name)

    def go(self, button):
        expect(self.page.get_by_role("button", name=button, exact=True)).to_be_visible()
        self.scan("CMDNEXT")

    def sticker(self, code):
        expect(self.page.get_by_label("Or type its code")).to_be_visible()
        self.scan(code)

    def confirm(self, position, sku):
        by_product = self.line.verification != "position" and sku in BARCODES
        self.scan(
            BARCODES[sku][1] if by_product else f"CHECK{check_digits(self.line.pk)[position - 1]}"
        )

    def count(self, button, units):
        self.scan({"Short": "CMDSHORT", "Carton full": "CMDFULL"}[button])
        self.scan(f"CMD{units}")

    def undo(self):
        self.scan("CMDUNDO")


def start_picking(visit, line, hand=Thumb, name="Ana", **settings):
    """Without a service worker, as on plain HTTP, unless the settings allow one."""
    page = visit("picker", **{**SMALL, "service_workers": "block", **settings})
    page.get_by_role("link", name=f"Line {line.code}").click()
    picker = hand(page, line)
    picker.sign_in(name)
    picker.go("Get a task")
    return picker
