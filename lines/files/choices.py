"""The questions that an ambiguous file raises, and the user's answers."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, NamedTuple

from lines.files.fields import FIELDS
from lines.files.wording import quoted
from optimisation.errors import InputError
from optimisation.wording import listed

NO_COLUMN = "-"
ALL_WAVES = "all"
COLUMN_KEY = "columns."
GRID_KEY = "grid."
TAKE, LEAVE = "take", "leave"

SHAPES = {
    "list": "A list: one row for each order and SKU",
    "orders-down": "A grid: a row for each order, a column for each SKU",
    "skus-down": "A grid: a row for each SKU, a column for each order",
    "sizes-across": "A size grid: a row for each order and product, a column for each size",
    "orders-grouped": "Groups: each order is a heading, with its SKUs below",
    "skus-grouped": "Groups: each SKU is a heading, with its orders below",
}
GRID_COLUMNS = {TAKE: "Yes, read it", LEAVE: "No, leave it out"}
BLANKS = {"above": "It is the one above", "skip": "Leave such rows out"}
UNITS = {"as-written": "Add the quantities as they are written"}
DECIMALS = {
    "point": "A point marks decimals, as in 1,200.00",
    "comma": "A comma marks decimals, as in 1.200,00",
}
DATE_ORDERS = {
    "day-first": "Day first, as in 31/01/2024",
    "month-first": "Month first, as in 01/31/2024",
}
POSITION_ORDERS = {
    "natural": "Sorted by label, as in A1, A2, A10, B1",
    "listed": "In the order of the file's rows",
}
ENCODINGS = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "cp949": "Korean",
    "cp950": "Traditional Chinese",
    "cp850": "DOS Western European",
    "mac-roman": "Mac Western European",
}
_CLOSED = {
    "shape": SHAPES,
    "decimal": DECIMALS,
    "date_order": DATE_ORDERS,
    "encoding": ENCODINGS,
    "position_order": POSITION_ORDERS,
    "blank_orders": BLANKS,
    "blank_skus": BLANKS,
    "units": UNITS,
}


class Option(NamedTuple):
    value: str
    label: str


@dataclass(frozen=True)
class Question:
    """A question about how to read a file.

    Attributes:
        key: Its name in `Choices.answering`, such as "sheet" or "columns.sku".
        label: The question in words.
        options: The possible answers.
        answer: The user's answer, or else the reader's own. None while it is open.
    """

    key: str
    label: str
    options: tuple[Option, ...]
    answer: str | None = None

    @property
    def open(self) -> bool:
        return self.answer is None


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The user's answers for one file. What is left blank, the reader finds out or asks.

    Args:
        columns: Each field's header. `A+B` joins two columns, and `NO_COLUMN` ignores the field.
            Without a quantity, each row is one unit.
        sheet: The sheet of a workbook.
        wave: The wave to take from a file of several, or `ALL_WAVES`.
        shape: A key of `SHAPES`.
        decimal: A key of `DECIMALS`.
        date_order: A key of `DATE_ORDERS`.
        encoding: A key of `ENCODINGS`, for a file that is not Unicode.
        position_order: A key of `POSITION_ORDERS`: how a layout's labels are walked.
        grid: For a header in a grid, `TAKE` or `LEAVE`: whether it stands over quantities.
        blank_orders: A key of `BLANKS`: what a row without an order means.
        blank_skus: The same for a row without a SKU.
        units: A key of `UNITS`, for quantities in several units of measure.

    Raises:
        InputError: An answer is not text, or not one of those allowed.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str = ""
    wave: str = ""
    shape: str = ""
    decimal: str = ""
    date_order: str = ""
    encoding: str = ""
    position_order: str = ""
    grid: Mapping[str, str] = field(default_factory=dict)
    blank_orders: str = ""
    blank_skus: str = ""
    units: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.columns, Mapping):
            raise InputError("columns must map each field to a header.", field="columns")
        object.__setattr__(self, "columns", dict(self.columns))
        for name, header in self.columns.items():
            _check("A column's field", name, FIELDS, "columns")
            _check(f"The header for {name}", header, None, "columns")
        if not isinstance(self.grid, Mapping):
            raise InputError(f"grid must map each header to {TAKE} or {LEAVE}.", field="grid")
        object.__setattr__(self, "grid", dict(self.grid))
        for header, answer in self.grid.items():
            _check("A grid's header", header, None, "grid")
            _check(f"The choice for {quoted(header)}", answer, GRID_COLUMNS, "grid")
        for name in _ANSWERS:
            if (answer := getattr(self, name)) != "":
                _check(name, answer, _CLOSED.get(name), name)

    def answering(self, answers: Mapping[str, Any]) -> "Choices":
        """These choices plus answers by `Question.key`. Other keys are ignored, so a form's
        data will do, and a blank answer opens its question again."""
        columns = {name: answers.get(COLUMN_KEY + name, self.columns.get(name)) for name in FIELDS}
        grid = dict(self.grid) | {
            key.removeprefix(GRID_KEY): answers[key] for key in answers if key.startswith(GRID_KEY)
        }
        return Choices(
            grid={header: answer for header, answer in grid.items() if answer},
            columns={name: header for name, header in columns.items() if header},
            **{name: answers.get(name, getattr(self, name)) for name in _ANSWERS},
        )

    def to_dict(self) -> dict[str, Any]:
        return {name: answer for name, answer in asdict(self).items() if answer}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Choices":
        if not isinstance(data, Mapping):
            raise InputError("The choices must be an object.", field="choices")
        for name in data:
            _check("A choice", name, dict.fromkeys(["columns", "grid", *_ANSWERS]), "choices")
        return cls(**data)


_ANSWERS = [choice.name for choice in fields(Choices) if choice.name not in ("columns", "grid")]


def _check(what: str, value: object, allowed: Mapping[str, object] | None, key: str) -> None:
    if not isinstance(value, str):
        raise InputError(f"{what} must be text.", field=key)
    if allowed is not None and value not in allowed:
        options = listed(list(allowed), len(allowed), "or")
        raise InputError(f"{what} must be {options}, not {quoted(value)}.", field=key)
