"""Backtests: a centre's own pick log, and what Pickweb would have saved on it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from lines import files
from lines.files.exports.writing import Export
from lines.files.named_columns import NamedColumns
from lines.models import Backtest, DistributionCentre, PickingLine, Run, RunKind
from lines.services import ranking
from lines.services.centres import audit, centres
from lines.services.errors import Conflict
from lines.services.locks import locked
from lines.services.planning.uploads import Destination, answers, to_remember
from lines.services.runs import queue
from lines.services.runs.job import Store
from lines.services.runs.queue import Step
from optimisation import InputError, Sku, history
from optimisation.documents import from_json, to_json
from optimisation.history import BacktestOptions, BacktestResult, PickLog
from optimisation.history.options import check_hourly_cost
from optimisation.labels import NO_LABELS
from optimisation.stop import Cancelled, Progress

KINDS = ("log", "skus")
SYNTHETIC = "This log is synthetic: nobody picked it."


@dataclass(frozen=True)
class LogContents:
    """`columns` are those that the user named, by kind of file."""

    log: PickLog
    skus: tuple[Sku, ...] = ()
    warnings: tuple[str, ...] = ()
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


def destination(line: PickingLine | None) -> Destination:
    return Destination(line, line.position_labels if line else NO_LABELS, kinds=KINDS)


def read(
    centre: DistributionCentre,
    given: Mapping[str, files.Source],
    choices: Mapping[str, files.Choices],
    destination: Destination,
    *,
    forget: Collection[str] = (),
    columns: NamedColumns | None = None,
    previews: Mapping[str, files.Preview] | None = None,
) -> LogContents:
    """Read a log in the centre's time zone. The arguments are those of `uploads.read`."""
    columns = columns or NamedColumns()
    choices, remembered = answers(centre, given, choices, forget, columns)
    reading = files.read_log(
        given,
        choices=choices,
        remembered=remembered,
        labels=destination.labels,
        zone=centre.zone,
        done=previews["log"].result() if previews else None,
    )
    found = columns.found_in({"log": reading.columns}, unread=columns.wherever)
    named = to_remember(centre, choices, forget, found)
    return LogContents(reading.log, reading.skus, reading.warnings, named)


def request_backtest(
    centre: DistributionCentre,
    contents: LogContents,
    options: Mapping[str, Any],
    *,
    user: User | None,
    line: PickingLine | None = None,
    reference: str = "",
    hourly_cost: float | None = None,
    names: bool = True,
    synthetic: bool = False,
) -> Run:
    """Store a log, and queue its backtest. The centre's SKUs and lines stay as they are.

    Args:
        centre: Whose log it is.
        contents: The log, as read.
        options: Any fields of `BacktestOptions`.
        user: Who asks.
        line: The line that it was picked on, which gives the size and its own rules.
        reference: Its name.
        hourly_cost: Of one picker.
        names: False to show numbers for the pickers' names.
        synthetic: The log was generated.

    Returns:
        The run, whose `backtest` is the new row.

    Raises:
        InputError: An option is out of range, or the line is another centre's.
        QueueFull: The centre has too many runs waiting.
    """
    if line:
        _check_own(centre, line)
        options = {"locations": line.locations, **options}
    step = Step(kind=RunKind.BACKTEST, options=to_json(BacktestOptions(**options)))
    check_hourly_cost(hourly_cost)
    packed = contents.log.to_bytes()  # now, or packing it would hold the write lock
    with transaction.atomic():
        centres.remember_columns(centre, contents.columns, user=user)
        backtest = Backtest.objects.create(
            centre=centre,
            line=line,
            reference=reference or "Pick log",
            log=packed,
            skus=to_json(contents.skus),
            warnings=list(contents.warnings),
            hourly_cost=hourly_cost,
            names=names,
            synthetic=synthetic,
            created_by=user,
        )
        audit.record(centre, user, "added backtest", backtest)
        return queue.enqueue([step], centre=centre, user=user, backtest=backtest)


def compute(run: Run, cancelled: Cancelled, progress: Progress) -> Store:
    """Do a backtest's run, and return the function that stores its result."""
    row = Backtest.objects.select_related("centre", "line").filter(pk=run.backtest_id or 0)
    if (backtest := row.first()) is None or backtest.log is None:
        raise Conflict("The log has been deleted. Send it again.", code="result_gone")
    centre, log = backtest.centre, PickLog.from_bytes(bytes(backtest.log))
    skus = [*centre.sku_attributes(log.sku.names), *from_json(backtest.skus, list[Sku])]
    shared = (rule.rule() for rule in centre.rules.filter(line=None, enabled=True))
    result = history.backtest(
        log,
        BacktestOptions(**run.options),
        skus=skus,
        rules=ranking.rules_in_force(backtest.line) if backtest.line else tuple(shared),
        cancelled=cancelled,
        progress=progress,
    )

    def store(run: Run) -> None:
        row.update(results=to_json(result))
        if not run.cancel_requested:  # else it may be retried
            row.update(log=None, skus=[])

    return store


@transaction.atomic
def change(backtest: Backtest, changes: Mapping[str, Any], *, user: User) -> Backtest:
    """Change how it is shown: its `reference`, `hourly_cost` or `names`."""
    check_hourly_cost(changes.get("hourly_cost"))
    backtest = locked(backtest)
    for name, value in changes.items():
        setattr(backtest, name, value)
    backtest.save(update_fields=list(changes))
    audit.record(backtest.centre, user, "changed backtest", backtest, **changes)
    return backtest


@transaction.atomic
def delete(backtest: Backtest, *, user: User) -> None:
    """Delete it with its log. A run that is under way stops."""
    list(backtest.runs.select_for_update())  # first, as when a worker stores its result
    audit.record(backtest.centre, user, "deleted backtest", backtest)
    locked(backtest).delete()


@transaction.atomic
def adopt_times(backtest: Backtest, line: PickingLine, *, user: User) -> PickingLine:
    """Make the fitted times a line's own, but for those that a log cannot show.

    Raises:
        Conflict: There is no result yet.
        InputError: The line is another centre's.
    """
    _check_own(backtest.centre, line)
    own = {"entry_seconds": line.entry_seconds, "sort_seconds": line.sort_seconds}
    return centres.adopt_times(line, replace(result_of(backtest).times, **own), user=user)


def export(backtest: Backtest, format: str) -> Export:
    """Its figures as a file. Raises `Conflict` while it has none."""
    notes = [SYNTHETIC] * backtest.synthetic + warnings_of(backtest)
    data = files.write_backtest(result_of(backtest), format, notes)
    return Export.of(f"backtest {backtest}", format, data)


def warnings_of(backtest: Backtest) -> list[str]:
    """What reading the log warned of. A warning that quotes a picker goes with the names."""
    return [text for text in backtest.warnings if backtest.names or "picker code" not in text]


def result_of(backtest: Backtest) -> BacktestResult:
    if (result := backtest.load()) is None:
        raise Conflict("This backtest has no result yet: see its run.", code="no_result")
    return result


def _check_own(centre: DistributionCentre, line: PickingLine) -> None:
    if line.centre_id != centre.pk:
        raise InputError(f"Line {line.code} is not one of centre {centre.code}.", field="line")
