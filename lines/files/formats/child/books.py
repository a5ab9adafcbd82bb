"""XLSX, XLSB, XLS and ODS. Calamine reads every value, so a workbook has one reading.

It drops number formats, and takes an error or a formula without a result for an empty cell. For
XLSX those are looked up in the sheet's XML and laid over its values.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import python_calamine as calamine

from . import LAST_COLUMN, LAST_ROW, RawSheet, Refusal
from .documents import Attributes, elements, padded, padded_width, parse

_WITHOUT_VALUE = re.compile(rb"""\st=["']e["']|[/:]f>\s*(<[\w:]*v ?/>|<[\w:]*v></[\w:]*v>)?\s*</""")
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_CELL_PARTS = re.compile(r"xl/.*|_rels/\.rels|\[Content_Types\]\.xml")


def sheets(data: bytes) -> Iterator[RawSheet]:
    book = _opened(data)
    archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
    parts, widths = (_sheet_parts(archive), _widths(archive)) if archive else ({}, {})
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_index(index)
        rows = sheet.to_python(skip_empty_area=False)
        if archive and about.name in parts:
            xml = archive.read(parts[about.name])
            if widths or _WITHOUT_VALUE.search(xml):
                overlay = _Overlay(rows, widths)
                parse(xml, overlay.start, overlay.end, overlay.text)
        merged = [
            (left, top + 1, bottom + 1)
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()
            if bottom > top
        ]
        yield RawSheet(about.name, about.visible != calamine.SheetVisibleEnum.Visible, rows, merged)


def _opened(data: bytes) -> calamine.CalamineWorkbook:
    try:
        return calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    except calamine.PasswordError:
        raise Refusal("locked") from None
    except calamine.CalamineError:
        if _ENCRYPTED in data or b"manifest:encryption-data" in _manifest(data):
            raise Refusal("locked") from None
    return calamine.CalamineWorkbook.from_filelike(_repacked(data))


def _manifest(data: bytes) -> bytes:
    if not data.startswith(b"PK"):
        return b""
    return _part(zipfile.ZipFile(io.BytesIO(data)), "META-INF/manifest.xml")


def _repacked(data: bytes) -> io.BytesIO:
    """The workbook without what a document server has added to it, which calamine trips over."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w") as new:
        for name in filter(_CELL_PARTS.fullmatch, dict.fromkeys(old.namelist())):
            new.writestr(name, old.read(name))
    out.seek(0)
    return out


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    return archive.read(name) if name in archive.namelist() else b""


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's part of an XLSX file, by the sheet's name."""
    book, links = _part(archive, "xl/workbook.xml"), _part(archive, "xl/_rels/workbook.xml.rels")
    if not (book and links):
        return {}
    names = {name.casefold(): name for name in archive.namelist()}
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for link in elements(links, "Relationship")
    }
    return {
        sheet["name"]: names[target]
        for sheet in elements(book, "sheet")
        if (target := targets.get(sheet.get("id"), "").casefold()) in names
    }


def _widths(archive: zipfile.ZipFile) -> dict[str, int]:
    """For each cell style that pads numbers with zeros, to how many digits."""
    formats: dict[str, int] = {}
    styles: list[str] = []
    within = ""

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal within
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            within = tag
        elif (within, tag) == ("numFmts", "numFmt"):
            formats[attributes.get("numFmtId", "")] = padded_width(attributes.get("formatCode", ""))
        elif (within, tag) == ("cellXfs", "xf"):
            styles.append(attributes.get("numFmtId", "0"))

    if b"formatCode" in (xml := _part(archive, "xl/styles.xml")):
        parse(xml, start)
    return {str(style): formats[key] for style, key in enumerate(styles) if formats.get(key)}


class _Overlay:
    """Follows a sheet's XML, and writes into `rows` what calamine left out."""

    def __init__(self, rows: list[list[Any]], widths: dict[str, int]) -> None:
        self.rows, self.widths = rows, widths
        self.row = self.column = 0  # from 1; a file need not state them
        self.cell: Attributes = {}
        self.parts: dict[str, str] = {}
        self.inside = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "c":
            self.cell, self.parts = attributes, {}
            self.column += 1
            if place := re.fullmatch(r"([A-Z]{1,3})(\d+)", attributes.get("r", "")):
                letters = enumerate(reversed(place[1]))
                self.column = sum((ord(letter) - 64) * 26**power for power, letter in letters)
                self.row = int(place[2])
        elif tag in ("v", "f", "is"):
            self.inside, self.parts[tag] = tag, ""
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0

    def text(self, text: str) -> None:
        if self.inside:
            self.parts[self.inside] += text

    def end(self, tag: str) -> None:
        self.inside = ""
        if tag != "c":
            return
        kind, value = self.cell.get("t", "n"), self.parts.get("v")
        if kind == "e":
            self._cells()[self.column - 1] = value or "#N/A"
        elif kind == "n" and "f" in self.parts and not value:
            constant = re.fullmatch(r'"([^"]*)"', self.parts["f"])
            self._cells()[self.column - 1] = constant[1] if constant else "#UNCALCULATED!"
        elif value and (width := self.widths.get(self.cell.get("s", "0"))):
            cells = self._cells()
            cells[self.column - 1] = padded(cells[self.column - 1], width)

    def _cells(self) -> list[Any]:
        """The present row, lengthened to reach the present cell."""
        if not (0 < self.row <= LAST_ROW and 0 < self.column <= LAST_COLUMN):
            raise Refusal("broken")
        self.rows.extend([] for _ in range(self.row - len(self.rows)))
        cells = self.rows[self.row - 1]
        cells.extend([""] * (self.column - len(cells)))
        return cells
