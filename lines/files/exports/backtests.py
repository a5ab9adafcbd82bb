"""A backtest as a file, and a log to try it on."""

from collections.abc import Iterable
from dataclasses import astuple
from datetime import date

from lines.files.exports.writing import Cell, Tab, write_tabs
from optimisation.history import BacktestResult
from optimisation.history.synthetic import HEADERS, synthetic_rows

_WAVES = (
    *("wave", "line", "start", "end", "positions", "pickers", "at work at once", "orders"),
    *("picks", "distance", "picker-hours", "replayed hours (simulated)"),
    *(f"{step} hours (simulated)" for step in ("sequenced", "arranged", "batched")),
)
_PICKERS = "picker", "picks", "distance", "picker-hours", "break hours", "picks an hour", "pace"


def write_backtest(result: BacktestResult, format: str, notes: Iterable[str] = ()) -> bytes:
    """The saving of each step. A workbook adds the log's figures, the times, the waves, the
    pickers, and the doubts after these `notes`."""
    logged = [(name.replace("_", " "), value) for name, value in vars(result.actual).items()]
    assumed = "Seconds to sort a pick of a batch (assumed)", result.sort_seconds, None
    remarks = (*notes, result.replayed.verdict, *result.doubts)
    tabs = [
        _savings(result),
        Tab("Logged", ("figure", "value"), logged),
        Tab("Times", ("figure", "fitted", "standard error"), [*result.fitted, assumed]),
        Tab("Waves", _WAVES, map(astuple, result.waves)),
        Tab("Pickers", _PICKERS, map(astuple, result.pickers)),
        Tab("Notes", ("note",), [(remark,) for remark in remarks]),
    ]
    return write_tabs(tabs, format)


def write_example_log(format: str) -> bytes:
    return write_tabs([Tab("Synthetic log", HEADERS, synthetic_rows(date(2026, 1, 13)))], format)


def _savings(result: BacktestResult) -> Tab:
    rows: list[tuple[Cell, ...]] = [
        ("As logged", result.actual.distance, result.actual.picker_hours)
    ]
    for title, step in result.steps.items():
        ranges = filter(None, (step.saved_hours, step.saved_money))
        saved = [end for each in ranges for end in (each["mean"], each["low"], each["high"])]
        rows.append((f"{title} (simulated)", step.distance, step.picker_hours, *saved))
    units = ("hours", "money") if result.hourly_cost else ("hours",)
    headers = [f"{unit} saved{end}" for unit in units for end in ("", ", low", ", high")]
    return Tab("Savings", ("step", "distance", "picker-hours", *headers), rows)
