"""Which column holds which field: as chosen, as remembered, or as the headers say."""

from collections.abc import Sequence

from lines.files.choices import COLUMN_KEY, NO_COLUMN, Question
from lines.files.fields import BRANCH_RANK, FIELDS, candidates, locate, recognise
from lines.files.tables.quantities import readings
from lines.files.tables.table import Table
from lines.files.wording import printable, quoted
from optimisation.wording import listed

# For each field that the file has, its column, or the columns to join.
Columns = dict[str, tuple[int, ...]]

_JOINABLE = ("order", "sku", "style", "colour", "size", "wave")


def map_columns(table: Table, required: Sequence[str], optional: Sequence[str]) -> Columns:
    """Find each field's columns, or raise `FileError` for the first that is missing or ambiguous.

    Every field's question is recorded before that, so that a preview can offer them all.
    """
    context = table.context
    columns: Columns = {}
    doubts: dict[str, str] = {}
    for field in (*required, *optional):
        found, doubt = _find(table, field, field in required)
        if doubt:
            doubts[field] = doubt
        elif found:
            columns[field] = found
    if "sku" in required and not _named(table, "sku") and (parts := _sku_parts(table, columns)):
        columns["sku"] = parts
        doubts.pop("sku", None)
        context.warn(
            f"A SKU is taken to be {quoted(table.named(parts))}, as no one column tells the "
            "sizes and colours apart. If that is wrong, choose the SKU column."
        )
    questions = {
        field: _column_question(
            table, field, None if field in doubts else columns.get(field, ()), required
        )
        for field in (*required, *optional)
    }
    for field, doubt in doubts.items():
        raise context.error(
            _missing_header_hint(table) + doubt,
            row=table.header_row,
            field=field,
            question=questions[field],
        )
    _check_distinct(table, {field: columns[field] for field in required}, questions)
    return columns


def _missing_header_hint(table: Table) -> str:
    if any(map(recognise, table.titles)) or not any(map(readings, table.titles)):
        return ""
    return "This row looks like data: if it is, add a row of headers above it. "


def _column_question(
    table: Table, field: str, found: tuple[int, ...] | None, required: Sequence[str]
) -> Question:
    """Record the question of a field's column. `found` is None while it is open."""
    options = {} if field in required else {NO_COLUMN: "None"}
    options |= {header: printable(header) for header in table.headers}
    for join in [found or (), *_likely_joins(table, field, found)]:
        if len(set(join)) == len(join) > 1:
            options[table.named(join)] = " + ".join(printable(table.headers[c]) for c in join)
    answer = None if found is None else table.named(found) or NO_COLUMN
    label = f"Which column holds the {FIELDS[field].label}?"
    return table.context.note(COLUMN_KEY + field, label, options, answer)


def _likely_joins(table: Table, field: str, found: tuple[int, ...] | None) -> list[tuple[int, ...]]:
    if field == "sku" and found:
        variants = [c for name in ("colour", "size") for c in candidates(table.headers, name)[:1]]
        return [*((found[0], variant) for variant in variants), (found[0], *variants)]
    if field == "order" and (orders := candidates(table.headers, field)):
        branch = _branch_within(table, orders[0])
        return [] if branch is None else [(orders[0], branch)]
    return []


def likely_columns(table: Table, field: str) -> list[int]:
    """The columns that the user, or else the headers, give for a field."""
    if named := _named(table, field):
        return list(locate(table.headers, named))
    others = (_named(table, other) for other in ("order", "sku", "quantity", "position"))
    taken = {column for named in others for column in locate(table.headers, named)[:1]}
    if field not in ("order", "sku", "quantity", "position"):
        taken = set()  # one column may be both the SKU and its style
    free = ["" if column in taken else header for column, header in enumerate(table.headers)]
    return candidates(free, field)


def _named(table: Table, field: str) -> str:
    if chosen := table.context.choices.columns.get(field):
        return chosen
    remembered = table.context.remembered.get(field, "")
    return remembered if locate(table.headers, remembered) else ""


def _find(table: Table, field: str, required: bool) -> tuple[tuple[int, ...], str]:
    """A field's columns, or else a message that says why they are not known."""
    label, named = FIELDS[field].label, _named(table, field)
    found = likely_columns(table, field)
    if named and len(found) > 1 and field not in _JOINABLE:
        return (), f"The {label} cannot be joined from several columns. Choose one."
    if named and found:
        return tuple(found), ""
    if named not in ("", NO_COLUMN) or (required and not found):
        what = f"No column is headed {quoted(named)}" if named else f"There is no {label} column"
        headers = listed([quoted(title) for title in table.titles if title], 20)
        return (), (
            f"{what}. The headers are {headers}. Choose the column that holds the {label}, or "
            f'head it "{field}".'
        )
    if found and any(table.column(other) != table.column(found[0]) for other in found[1:]):
        rivals = listed([quoted(table.headers[column]) for column in found])
        return (), f"Columns {rivals} could each hold the {label}. Choose one."
    if field == "order" and found and (branch := _branch_within(table, found[0])) is not None:
        order, both = table.headers[found[0]], table.named([found[0], branch])
        return (), (
            f"One {quoted(order)} goes to several of {quoted(table.headers[branch])}, so either "
            f"could hold the order. Choose one, or {quoted(both)}."
        )
    return tuple(found[:1]), ""


def _branch_within(table: Table, order: int) -> int | None:
    """A column of branches that divides the orders, as when a purchase order is shared out."""
    branches = (c for c, h in enumerate(table.headers) if recognise(h) == ("order", BRANCH_RANK))
    return next((branch for branch in branches if _varies(table, order, branch)), None)


def _sku_parts(table: Table, columns: Columns) -> tuple[int, ...]:
    """The columns that make a SKU together, in a file that lists a product by colour and size."""
    variants = [columns[field][0] for field in ("colour", "size") if field in columns]
    if not likely_columns(table, "sku"):
        return (*columns["style"], *variants) if variants and "style" in columns else ()
    if "sku" not in columns or table.context.kind != "orders":
        return ()
    (product,) = columns["sku"]
    if recognise(table.headers[product]) == ("sku", 0):  # it claims to be the whole code
        return ()
    varying = [variant for variant in variants if _varies(table, product, variant)]
    return (product, *varying) if varying else ()


def _varies(table: Table, key: int, column: int) -> bool:
    cells = zip(table.column(key), table.column(column), strict=True)
    pairs = {(code, value.casefold()) for code, value in cells if code and value}
    return len(pairs) > len({code for code, _ in pairs})


def _check_distinct(table: Table, columns: Columns, questions: dict[str, Question]) -> None:
    holders: dict[tuple[int, ...], str] = {}
    for field, found in columns.items():
        if (other := holders.setdefault(found, field)) != field:
            raise table.context.error(
                f"One column cannot hold both the {FIELDS[other].label} and the "
                f"{FIELDS[field].label}. Choose another for one of them.",
                row=table.header_row,
                column=table.named(found),
                field=field,
                question=questions[field],
            )
