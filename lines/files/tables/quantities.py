"""Whole numbers as people write them: 3, 3.00, 3,00, 1 200, 1,200.00, (3)."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from decimal import Decimal

from lines.files.choices import DECIMALS, Question
from lines.files.context import FileError, ImportContext
from lines.files.formats.sheets import Fraction
from lines.files.tables.codes import formula_fault
from lines.files.tables.conventions import first_in_doubt, proven_convention
from lines.files.wording import quoted
from optimisation.problem import MAX_QUANTITY

_LONGEST = 40


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    in_threes = rf"[1-9]\d{{0,2}}(?P<gap>[{grouping} '\u2019])\d{{3}}((?P=gap)\d{{3}})*"
    in_lakhs = rf"[1-9]\d?([{grouping}]\d\d)+[{grouping}]\d{{3}}"
    return re.compile(
        rf"(?=[{mark}]?\d)(?P<whole>\d*|({in_threes}|{in_lakhs})(?!.*[eE]))"
        rf"([{mark}](?P<part>\d*))?(?P<power>[eE][+-]?\d{{1,2}})?",
        re.ASCII,
    )


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def readings(cell: str) -> dict[str, Decimal]:
    """The cell's value under each decimal mark that makes sense of it."""
    if len(cell) > _LONGEST:
        return {}
    if isinstance(cell, Fraction):
        return dict.fromkeys(DECIMALS, Decimal(cell))
    text = unicodedata.normalize("NFKC", cell).replace("\u2212", "-")
    negative = re.fullmatch(r"-(.*)|(.*)-|\((.*)\)", text)
    text = "".join(filter(None, negative.groups())) if negative else text.removeprefix("+")
    return {
        mark: Decimal(
            f"{'-' if negative else ''}0{''.join(filter(str.isdigit, found['whole']))}"
            f".{found['part'] or 0}{found['power'] or ''}"
        )
        for mark, pattern in _PATTERNS.items()
        if (found := pattern.fullmatch(text.strip()))
    }


def read_quantities(
    context: ImportContext, cells: Sequence[str], place: Callable[[int], tuple[int, str]]
) -> list[int]:
    """The cells' whole numbers, with -1 for any below zero. `place` gives a cell's row and header.

    `1,200` goes by the mark that other cells prove to be the decimal one, or else by choice.
    """

    def refusal(cell: str, message: str, question: Question | None = None) -> FileError:
        row, column = place(next(index for index, other in enumerate(cells) if other is cell))
        return context.error(message, row=row, column=column, field="quantity", question=question)

    for cell in cells:
        if type(cell) is Fraction and not cell.startswith("-"):
            raise refusal(cell, _fractional(cell))
    read = {cell: readings(cell) for cell in dict.fromkeys(cells)}
    for cell, values in read.items():
        if not values:
            raise refusal(cell, _unreadable(cell))

    mark = context.choices.decimal or proven_convention(read)
    if doubtful := first_in_doubt(read):
        question = context.note("decimal", f"What does {doubtful} mean?", DECIMALS, mark)
        if mark is None:
            small, large = sorted(read[doubtful].values(), key=abs)
            raise refusal(
                doubtful,
                f"{quoted(doubtful)} could mean {large:.0f} or {small.normalize():f}. Choose the "
                "decimal mark, or save the quantities without separators.",
                question,
            )

    units = {}
    for cell, values in read.items():
        value = values.get(mark or "", next(iter(values.values())))
        if value > MAX_QUANTITY:
            raise refusal(
                cell,
                f"The quantity {quoted(cell)} is above {MAX_QUANTITY:,}. Correct it, or choose "
                "another column.",
            )
        if value > 0 and value != int(value):
            raise refusal(cell, _fractional(cell))
        units[cell] = -1 if value < 0 else int(value)
    return [units[cell] for cell in cells]


def whole_number(cell: str) -> int | None:
    """The whole number that a cell can only be, if there is one."""
    whole = {int(value) for value in readings(cell).values() if value == int(value)}
    return min(whole) if whole else None


def _fractional(cell: str) -> str:
    return f"The quantity {quoted(cell)} is not a whole number. Give it in whole units."


def _unreadable(cell: str) -> str:
    if not cell:
        return "The quantity is blank. Fill it in, or delete the row."
    return formula_fault(cell) or (
        f"{quoted(cell)} is not a quantity. Write a whole number, such as 12."
    )
