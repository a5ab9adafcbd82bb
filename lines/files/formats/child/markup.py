"""What systems save as `.xls` without being one: HTML, a web archive, and Excel 2003's XML."""

import email
import re
from collections.abc import Iterator
from contextlib import suppress
from html.parser import HTMLParser
from typing import Any

from . import LAST_COLUMN, LAST_ROW, RawSheet, Refusal
from .documents import Attributes, padded, padded_width, parse


def sheets(data: bytes) -> Iterator[RawSheet]:
    """`data` is UTF-8, unless it is a web archive, which names its own encodings."""
    if data[:12].lower() == b"mime-version":
        text = "".join(_archived_pages(data))
    else:
        text = data.decode().lstrip()
    if re.search(r"<(\w+:)?Workbook\b", text[:5000]) and not re.search("(?i)<html", text[:5000]):
        book = _Workbook()
        parse(text, book.start, book.end, book.text)
        yield from book.sheets
    else:
        page = _Page()
        page.feed(text)
        page.close()
        page.end_cell()
        yield RawSheet("Page", False, page.rows, page.merged)


def _archived_pages(data: bytes) -> Iterator[str]:
    for part in email.message_from_bytes(data).walk():
        content = part.get_payload(decode=True)
        if part.get_content_type() == "text/html" and isinstance(content, bytes):
            charset = part.get_content_charset("utf-8")
            yield content.decode("utf-8" if charset == "us-ascii" else charset)


def _put(row: list[Any], column: int, value: Any) -> None:
    if not 0 <= column < LAST_COLUMN:
        raise Refusal("large")
    row.extend([""] * (column + 1 - len(row)))
    row[column] = value


class _Page(HTMLParser):
    """The rows of all a page's tables, one below the other: a report repeats its table by page.
    A heading between them becomes a row, as it may name the order."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self.merged: list[tuple[int, int, int]] = []
        self.covered: dict[int, int] = {}  # for a column, the last row that a cell above spans
        self.column = self.span = 0
        self.words: list[str] | None = None
        self.unseen = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("script", "style"):
            self.unseen = True
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")
        elif tag == "table":
            self.end_cell()
            self.covered = {}
        elif tag == "tr":
            self._start_row()
        elif tag in ("td", "th"):
            self._start_cell(dict(attrs))
        elif re.fullmatch("h[1-6]|caption", tag) and self.words is None:
            self._start_row()
            self._start_cell({})

    def handle_endtag(self, tag: str) -> None:
        self.unseen = False
        if tag in ("td", "th", "tr", "table"):
            self.end_cell()

    def handle_data(self, data: str) -> None:
        if self.words is not None and not self.unseen:
            self.words.append(data)

    def end_cell(self) -> None:
        if self.words is not None:
            _put(self.rows[-1], self.column, " ".join("".join(self.words).split()))
            self.column, self.words = self.column + self.span, None

    def _start_row(self) -> None:
        self.end_cell()
        self.rows.append([])
        self.column = 0

    def _start_cell(self, attributes: dict[str, str | None]) -> None:
        self.end_cell()
        if not self.rows:
            self._start_row()
        number = len(self.rows)
        while self.covered.get(self.column, 0) >= number:
            self.column += 1
        self.words, self.span = [], _span(attributes.get("colspan"), 1000)
        if (last := number + _span(attributes.get("rowspan"), LAST_ROW) - 1) > number:
            self.merged.append((self.column, number, last))
            self.covered |= dict.fromkeys(range(self.column, self.column + self.span), last)


def _span(text: str | None, most: int) -> int:
    with suppress(ValueError):
        return min(max(int(text or 1), 1), most)
    return 1


class _Workbook:
    """Follows the XML of an Excel 2003 workbook."""

    def __init__(self) -> None:
        self.sheets: list[RawSheet] = []
        self.rows: list[list[Any]] = []
        self.merged: list[tuple[int, int, int]] = []
        self.widths: dict[str, int] = {}
        self.cell: Attributes = {}
        self.column = 0
        self.name = self.style = self.kind = ""
        self.words: list[str] = []
        self.hidden = self.comment = False

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "Style":
            self.style = attributes.get("ID", "")
        elif tag == "NumberFormat":
            self.widths[self.style] = padded_width(attributes.get("Format", ""))
        elif tag == "Worksheet":
            self.name, self.hidden = attributes.get("Name", "Sheet"), False
            self.rows, self.merged = [], []
        elif tag == "Row":
            number = max(int(attributes.get("Index", 0)), len(self.rows) + 1)
            if number > LAST_ROW:
                raise Refusal("large")
            self.rows.extend([] for _ in range(number - len(self.rows)))
            self.column = 0
        elif tag == "Cell":
            self.cell, self.column = attributes, int(attributes.get("Index", self.column + 1)) - 1
        elif tag == "Comment":
            self.comment = True
        elif tag in ("Data", "Visible"):
            self.kind, self.words = attributes.get("Type", ""), []

    def text(self, text: str) -> None:
        self.words.append(text)

    def end(self, tag: str) -> None:
        if tag == "Data" and not self.comment:
            _put(self.rows[-1], self.column, self._value("".join(self.words)))
        elif tag == "Comment":
            self.comment = False
        elif tag == "Cell":
            if down := int(self.cell.get("MergeDown", 0)):
                self.merged.append((self.column, len(self.rows), len(self.rows) + down))
            self.column += 1 + int(self.cell.get("MergeAcross", 0))
        elif tag == "Visible":
            self.hidden = "Hidden" in "".join(self.words)
        elif tag == "Worksheet":
            self.sheets.append(RawSheet(self.name, self.hidden, self.rows, self.merged))

    def _value(self, text: str) -> Any:
        if self.kind == "Number":
            with suppress(ValueError):
                number = int(text) if text.isdecimal() else float(text)
                return padded(number, self.widths.get(self.cell.get("StyleID", ""), 0))
        return text.partition("T")[0] if self.kind == "DateTime" else text
