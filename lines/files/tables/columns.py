"""Which column holds which field: as chosen, as remembered, or as headers and values say."""

from collections.abc import Sequence

from lines.files.choices import COLUMN_KEY, NO_COLUMN, Question
from lines.files.context import ImportContext
from lines.files.fields import BRANCH_RANK, FIELDS, candidates, locate, recognise
from lines.files.tables.quantities import readings
from lines.files.tables.rivals import rivalry, varies
from lines.files.tables.table import Table
from lines.files.wording import all_quoted, printable, quoted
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
    if context.kind == "orders" and "quantity" in required and not doubts:
        doubts = _rivalries(table, columns)
    if "sku" in required and not _named(table, "sku") and (parts := _sku_parts(table, columns)):
        if "sku" not in columns:
            doubts.pop("sku", None)
        columns["sku"] = parts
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
    _check_distinct(table, {f: columns[f] for f in required if f in columns}, questions)
    return columns


def columns_read(context: ImportContext) -> dict[str, str]:
    """The header that gave each field. A grid's quantities have several, joined with `+`."""
    read = {
        key.removeprefix(COLUMN_KEY): question.answer
        for key, question in context.questions.items()
        if key.startswith(COLUMN_KEY) and question.answer and question.answer != NO_COLUMN
    }
    return read | ({"quantity": "+".join(context.grid_columns)} if context.grid_columns else {})


def _rivalries(table: Table, columns: Columns) -> dict[str, str]:
    """The doubts that the values cast on columns that only their headers have chosen."""
    unnamed = [field for field in ("order", "sku", "quantity") if not _named(table, field)]
    return {field: doubt for field in unnamed if (doubt := rivalry(table, field, columns))}


def _counts_rows(table: Table, field: str) -> bool:
    """Whether the field may have no column, so that each row is one unit."""
    return field == "quantity" and table.context.kind == "orders"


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
    if _counts_rows(table, field):
        options[NO_COLUMN] = "None: each row is one unit"
    answer = None if found is None else table.named(found) or NO_COLUMN
    label = f"Which column holds the {FIELDS[field].label}?"
    return table.context.note(COLUMN_KEY + field, label, options, answer)


def _likely_joins(table: Table, field: str, found: tuple[int, ...] | None) -> list[tuple[int, ...]]:
    if field == "sku" and found:
        variants = [c for name in ("colour", "size") for c in candidates(table.headers, name)[:1]]
        return [*((found[0], variant) for variant in variants), (found[0], *variants)]
    if field == "sku":
        items = [c for c, h in enumerate(table.headers) if (recognise(h) or ("",))[0] == "sku"]
        variants = [c for c in items if "variant" in table.headers[c].casefold()][:1]
        return [(item, variant) for variant in variants for item in items[:5]]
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
    if (known := _by_system(table, field)) and taken.isdisjoint(known):
        return list(known)
    if field not in ("order", "sku", "quantity", "position"):
        taken = set()  # one column may be both the SKU and its style
    free = ["" if column in taken else header for column, header in enumerate(table.headers)]
    return candidates(free, field)


def _named(table: Table, field: str) -> str:
    if chosen := table.context.choices.columns.get(field):
        return chosen
    remembered = table.context.remembered.get(field, "")
    if remembered and locate(table.headers, remembered):
        return remembered
    return table.implied.get(field, "")


def _by_system(table: Table, field: str) -> tuple[int, ...]:
    """The columns that the exporting system has for a field. A header that plainly says "order"
    or "invoice" stands, since the user has added it."""
    known = table.system[1].get(field, ())
    if known and field == "order":
        plainly = candidates(table.headers, field)
        match = recognise(table.headers[plainly[0]]) if plainly else None
        if match and match.rank < BRANCH_RANK and known[0] not in plainly:
            return ()
    return known


def _find(table: Table, field: str, required: bool) -> tuple[tuple[int, ...], str]:
    """A field's columns, or else a message that says why they are not known."""
    label, named = FIELDS[field].label, _named(table, field)
    found = likely_columns(table, field)
    if named and len(found) > 1 and field not in _JOINABLE:
        return (), f"The {label} cannot be joined from several columns. Choose one."
    if found and (named or (field != "order" and tuple(found) == _by_system(table, field))):
        return tuple(found), ""
    if named == NO_COLUMN and _counts_rows(table, field):
        return (), ""
    if named not in ("", NO_COLUMN) or (required and not found):
        what = f"No column is headed {quoted(named)}" if named else f"There is no {label} column"
        headers = listed([quoted(title) for title in table.titles if title], 100)
        return (), (
            f"{what}. The headers are {headers}. Choose the column that holds the {label}, or "
            f'head it "{field}".'
            + ' If each row is one unit, choose none ("-").'
            * _counts_rows(table, field)
        )
    if found and any(table.column(other) != table.column(found[0]) for other in found[1:]):
        rivals = all_quoted([table.headers[column] for column in found])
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
    return next((branch for branch in branches if varies(table, order, branch)), None)


def _sku_parts(table: Table, columns: Columns) -> tuple[int, ...]:
    """The columns that make a SKU together, in a file that lists a product by colour and size."""
    variants = [columns[field][0] for field in ("colour", "size") if field in columns]
    if not likely_columns(table, "sku"):
        return (*columns["style"], *variants) if variants and "style" in columns else ()
    if len(columns.get("sku", ())) != 1 or table.context.kind != "orders":
        return ()
    (product,) = columns["sku"]
    whole = recognise(table.headers[product]) == ("sku", 0)  # it claims to be the whole code
    if whole and not table.sizes_across:
        return ()
    varying = [variant for variant in variants if varies(table, product, variant)]
    return (product, *varying) if varying else ()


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
