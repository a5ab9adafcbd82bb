"""Small files to read, built in memory."""

import io
import zipfile

import openpyxl
import pytest

from lines.files import Choices, FileError, Source, read_wave

ORDERS = "order,sku,quantity\nB1,007,3\nB1,1E5,1200\nB2,007,5\n"
LINES = [("B1", "007", 3), ("B1", "1E5", 1200), ("B2", "007", 5)]
ROWS = [("order", "sku", "quantity"), *LINES]


def source(content, name="orders.csv"):
    return Source(name, content.encode() if isinstance(content, str) else content)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book)


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def edited(data, part, change):
    """A workbook with one of its parts rewritten."""
    out = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return out.getvalue()


def read(content, **choices):
    return read_wave(source(content), choices={"orders": Choices(**choices)})


def lines(content, **choices):
    return list(read(content, **choices).demand.lines())


def refusal(content, **choices):
    with pytest.raises(FileError) as caught:
        read(content, **choices)
    return caught.value
