"""Reading and writing CSV and workbooks. Nothing here needs Django or a database."""

from lines.files.choices import ALL_WAVES, NO_COLUMN, Choices, Option, Question
from lines.files.context import FileError, Source
from lines.files.exports.backtests import write_backtest, write_example_log
from lines.files.exports.markings import Markings
from lines.files.exports.results import (
    write_allocation,
    write_build_sheet,
    write_plan,
    write_simulation,
    write_template,
)
from lines.files.exports.schedules import write_schedule
from lines.files.exports.writing import CONTENT_TYPES, Tab, safe_file_name, write_table, write_tabs
from lines.files.formats.sheets import trim
from lines.files.readers.log import LogReading, read_log
from lines.files.readers.previews import Preview, preview
from lines.files.readers.wave import Reading, SkuReading, read_skus, read_wave

__all__ = [
    "ALL_WAVES",
    "CONTENT_TYPES",
    "NO_COLUMN",
    "Choices",
    "FileError",
    "LogReading",
    "Markings",
    "Option",
    "Preview",
    "Question",
    "Reading",
    "SkuReading",
    "Source",
    "Tab",
    "preview",
    "read_log",
    "read_skus",
    "read_wave",
    "safe_file_name",
    "trim",
    "write_allocation",
    "write_backtest",
    "write_build_sheet",
    "write_example_log",
    "write_plan",
    "write_schedule",
    "write_simulation",
    "write_table",
    "write_tabs",
    "write_template",
]
