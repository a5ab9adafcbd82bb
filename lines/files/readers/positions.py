"""A layout file's column of positions: numbers, or labels in walking order."""

from collections.abc import Sequence
from itertools import pairwise

from lines.files.choices import POSITION_ORDERS
from lines.files.context import FileError
from lines.files.fields import WALKING_ORDER, plain
from lines.files.tables.codes import formula_fault
from lines.files.tables.quantities import whole_number
from lines.files.tables.table import Table
from lines.files.wording import quoted
from optimisation.labels import MAX_LABEL_LENGTH, Labels, is_label, natural_key
from optimisation.problem import MAX_POSITIONS


def read_positions(table: Table, column: int, labels: Labels) -> tuple[list[int], Labels]:
    """Each row's position, and the labels: the line's, or else any that the file gives."""
    cells = table.column(column)
    walking = column_headed(table, WALKING_ORDER)
    if not labels and (walking is not None or _are_labels(cells)):
        labels = _own_labels(table, column, walking)
    found = [labels.find(cell) for cell in cells]
    numbers = [whole_number(cell) for cell in cells]
    most = len(labels) or MAX_POSITIONS
    # Labels may be numbers themselves. A file that only makes sense as numbered is read so.
    if not all(found) and all(number and 1 <= number <= most for number in numbers):
        found = numbers
    positions = [at or number or 0 for at, number in zip(found, numbers, strict=True)]
    for index, position in enumerate(positions):
        if not 1 <= position <= most:
            cure = f"Number the positions in walking order, from 1 to at most {most}, or label all."
            raise _refusal(table, index, column, labels.hint() if labels else cure)
    return positions, labels


def column_headed(table: Table, header: str) -> int | None:
    return next((at for at, own in enumerate(table.headers) if plain(own) == plain(header)), None)


def _are_labels(cells: Sequence[str]) -> bool:
    """Whether no cell could be a position's number. One that could makes the others mistakes."""
    return all(number is None or number > MAX_POSITIONS for number in map(whole_number, cells))


def _own_labels(table: Table, column: int, walking: int | None) -> Labels:
    cells = table.column(column)
    first_rows: dict[object, int] = {}
    for index, cell in enumerate(cells):
        if formula_fault(cell) or not is_label(cell):
            cure = f"A label has 1 to {MAX_LABEL_LENGTH} printable characters, and no comma."
            raise _refusal(table, index, column, cure)
        first_rows.setdefault(natural_key(cell), index)
        if len(first_rows) > MAX_POSITIONS:
            raise _refusal(table, index, column, f"A line has at most {MAX_POSITIONS}.")
    if walking is not None:
        return _as_numbered(table, walking, {index: cells[index] for index in first_rows.values()})
    listed = [cells[index] for index in first_rows.values()]
    natural = sorted(listed, key=natural_key)
    if listed != natural and _position_order(table, column, listed, natural) == "listed":
        return Labels(tuple(listed))
    _warn_of_gaps(table, natural)
    return Labels(tuple(natural))


def _as_numbered(table: Table, walking: int, names: dict[int, str]) -> Labels:
    """The labels, given by the index of their rows, in the order that this column numbers them."""
    cells, numbered = table.column(walking), dict[int, str]()
    for index, name in names.items():
        number = whole_number(cells[index])
        if number is None or number in numbered:
            fault = f"Position {quoted(name)} needs a whole number of its own in the walking order."
            raise table.error(fault, index, [walking], "position")
        numbered[number] = name
    return Labels(tuple(numbered[number] for number in sorted(numbered)))


def _position_order(table: Table, column: int, listed: list[str], natural: list[str]) -> str:
    context = table.context
    answer = context.choices.position_order or None
    label = "In which order are the positions walked?"
    question = context.note("position_order", label, POSITION_ORDERS, answer)
    if answer is None:
        early, late = next(pair for pair in zip(listed, natural, strict=True) if len(set(pair)) > 1)
        doubt = (
            f"{quoted(early)} is listed before {quoted(late)}, so the positions could be walked as "
            "listed or sorted by label. Choose one, or give the line's labels."
        )
        index = table.column(column).index(early)
        context.ask(table.error(doubt, index, [column], "position", question))
    return answer or "natural"


def _warn_of_gaps(table: Table, names: list[str]) -> None:
    for one, other in pairwise(names):
        before, after = natural_key(one), natural_key(other)
        # A key ends in the label's last number and the text after that.
        same_run = len(before) == len(after) > 1 and (before[:-2], before[-1]) == (
            after[:-2],
            after[-1],
        )
        if same_run and int(after[-2]) - int(before[-2]) > 1:
            table.context.warn(
                f"{quoted(other)} is taken to be next to {quoted(one)}. If positions lie between "
                "them, list those too, with no SKU, or give the line's labels."
            )
            return


def _refusal(table: Table, index: int, column: int, cure: str) -> FileError:
    cell = table.column(column)[index]
    fault = f"{quoted(cell) if cell else 'A blank'} is not a position. {cure}"
    return table.error(formula_fault(cell) or fault, index, [column], "position")
