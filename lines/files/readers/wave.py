"""A wave from its files, checked against each other."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from typing import TypeVar, cast

from lines.files.choices import Choices
from lines.files.context import FileError, ImportContext, Source
from lines.files.readers.checks import check_placed, check_sound, fitted, warn_of_unlisted
from lines.files.readers.layout import read_layout
from lines.files.readers.orders import read_orders
from lines.files.readers.skus import SkuFacts, sku_facts
from lines.files.tables.codes import formula_fault
from lines.files.tables.columns import columns_read
from lines.files.tables.opening import open_table
from lines.files.tables.table import Table
from optimisation.labels import NO_LABELS, Labels
from optimisation.problem import Demand, Layout, check_labels, check_ring_size
from optimisation.rules import Sku
from optimisation.wording import counted

Read = TypeVar("Read")


@dataclass(frozen=True)
class Reading:
    """A wave as read from its files.

    Attributes:
        demand: The orders.
        skus: The ordered SKUs, then the layout's others, with their attributes.
        layout: The layout, if a layout file was given.
        received: Each SKU's received date, where a file gives one.
        warnings: What was left out or assumed, in words for the user.
        columns: For each kind of file read, the header that gave each field.
        labels: The line's labels as given, or else those of the layout file.
        blocked: The positions that the layout file marks as blocked, as a build sheet does.
        barcodes: Each SKU's barcode, where the SKU file gives one.
        sized: The SKUs whose `positions_needed` a file states, even as 1.
        due: Each SKU's due date, where a file gives one and they were asked for.
    """

    demand: Demand
    skus: tuple[Sku, ...]
    layout: Layout | None
    received: dict[str, date]
    warnings: tuple[str, ...]
    columns: dict[str, dict[str, str]]
    labels: Labels = NO_LABELS
    blocked: tuple[int, ...] = ()
    barcodes: dict[str, str] = field(default_factory=dict)
    sized: frozenset[str] = frozenset()
    due: dict[str, date] = field(default_factory=dict)


@dataclass(frozen=True)
class SkuReading:
    """A SKU file as read. The fields are as in `Reading`, but for pins: with no line to tell
    what a label means, they stand in `pins` as written, and not in `skus`."""

    skus: tuple[Sku, ...]
    received: dict[str, date]
    warnings: tuple[str, ...]
    pins: dict[str, str] = field(default_factory=dict)


def read_wave(
    orders: Source,
    skus: Source | None = None,
    layout: Source | None = None,
    *,
    choices: Mapping[str, Choices] | None = None,
    remembered: Mapping[str, Mapping[str, str]] | None = None,
    locations: int | None = None,
    dates: bool = True,
    labels: Labels = NO_LABELS,
    due: bool = False,
    done: Mapping[str, tuple[ImportContext, object]] | None = None,
) -> Reading:
    """Read a wave from its files, and check them against each other.

    An attribute in the SKU file overrules one in the orders file, and that one in the layout.

    Args:
        orders: The order lines, as a list or a grid.
        skus: The SKUs' styles, colours, sizes, received dates, widths and pins.
        layout: Which SKU stands on which position.
        choices: The user's answers, by kind of file: "orders", "skus" or "layout".
        remembered: By kind of file, each field's header from an earlier upload. One is used
            where the file has it and `choices` names none.
        locations: The line's size. The wave must fit it, and the layout is padded to it.
        dates: Whether to read received dates. If not, they raise no question either.
        labels: The line's labels, which the layout and the pins may give in place of numbers.
        due: Whether to read due dates, which only a schedule uses.
        done: By kind, the `result` of a preview made with these arguments, so as not to read again.

    Returns:
        The wave, with warnings of what was left out or assumed.

    Raises:
        FileError: A file is unreadable, wrong or ambiguous, or the files disagree.
        InputError: No line can have `locations` positions, or `labels` has another number.
    """
    if locations is not None:
        check_ring_size(locations)
        check_labels(labels, locations)
    files = {
        kind: ImportContext(
            source,
            kind,
            (choices or {}).get(kind) or Choices(),
            (remembered or {}).get(kind, {}),
            due=due,
        )
        for kind, source in (("orders", orders), ("skus", skus), ("layout", layout))
        if source is not None
    }
    done = dict(done or {})
    files |= {kind: context for kind, (context, _) in done.items()}

    def read(kind: str, reader: Callable[[Table], Read]) -> Read:
        return cast(Read, done[kind][1]) if kind in done else reader(open_table(files[kind]))

    if skus is not None and "skus" not in done:
        # The orders may need its pack sizes. Its own errors come after theirs, from a new reading.
        first = replace(files["skus"], questions={}, warnings=[])
        with suppress(FileError):
            described = sku_facts(open_table(first), dates=dates)
            files["orders"].pack_sizes = described.pack_sizes
            files["skus"], done["skus"] = first, (first, described)
    wanted = read("orders", lambda table: read_orders(table, dates=dates))
    demand, facts, ring = wanted.demand, [wanted.facts], None
    blocked: tuple[int, ...] = ()
    if locations is not None and len(demand.skus) > locations:
        raise files["orders"].error(
            f"The wave has {len(demand.skus):,} SKUs and the line has "
            f"{counted(locations, 'position')}. Use a longer line, or allocate the SKUs over "
            "several lines.",
            row=sorted(wanted.first_rows.values())[locations],
            field="locations",
        )
    if skus is not None:
        facts.append(read("skus", lambda table: sku_facts(table, dates=dates)))
        check_sound(facts[-1], demand.skus)
        warn_of_unlisted(files["skus"], demand, facts[-1])
    if layout is not None:
        reading = read("layout", lambda table: read_layout(table, labels))
        labels, blocked = reading.labels, reading.blocked
        ring = fitted(files["layout"], reading, demand, locations)
        check_placed(files["orders"], wanted, ring, layout.name)
        facts.insert(0, reading.facts)

    codes = dict.fromkeys([*demand.skus, *filter(None, ring or ())])
    pins = {code: pin for given in facts for code, pin in given.pins.items()}
    return Reading(
        demand=demand,
        skus=_described(
            codes, facts, {c: p.position(labels) for c, p in pins.items() if c in codes}
        ),
        layout=ring,
        received={c: day for given in facts for c, day in given.received.items() if c in codes},
        warnings=tuple(warning for file in files.values() for warning in file.warnings),
        columns={kind: columns_read(file) for kind, file in files.items()},
        labels=labels,
        blocked=blocked,
        barcodes={c: mark for given in facts for c, mark in given.barcodes.items() if c in codes},
        sized=frozenset(code for given in facts for code in given.widths if code in codes),
        due={c: day for given in facts for c, day in given.due.items() if c in codes},
    )


def read_skus(
    source: Source,
    choices: Choices | None = None,
    remembered: Mapping[str, str] | None = None,
    *,
    dates: bool = True,
) -> SkuReading:
    """Read a SKU file alone.

    Args:
        source: The file.
        choices: The user's answers.
        remembered: Each field's header from an earlier upload.
        dates: Whether to read received dates.

    Returns:
        Its SKUs and their received dates, with any warnings.

    Raises:
        FileError: The file is unreadable, wrong or ambiguous.
    """
    context = ImportContext(source, "skus", choices or Choices(), remembered or {})
    facts = sku_facts(open_table(context), dates=dates)
    check_sound(facts, [code for code in facts.faults if not formula_fault(code)])
    skus = _described(facts.attributes, [facts], {})
    pins = {code: pin.text for code, pin in facts.pins.items()}
    return SkuReading(skus, facts.received, tuple(context.warnings), pins)


def _described(
    codes: Iterable[str], facts: list[SkuFacts], pins: Mapping[str, int]
) -> tuple[Sku, ...]:
    widths = {code: width for given in facts for code, width in given.widths.items()}
    return tuple(
        Sku(
            code,
            **{k: v for given in facts for k, v in given.attributes.get(code, {}).items()},
            positions_needed=widths.get(code, 1),
            pinned_position=pins.get(code),
        )
        for code in codes
    )
