"""Reading and writing CSV and workbooks. Nothing here needs Django or a database."""

from lines.files.choices import ALL_WAVES, NO_COLUMN, Choices, Option, Question
from lines.files.exports import (
    write_allocation,
    write_build_sheet,
    write_plan,
    write_simulation,
    write_template,
)
from lines.files.interview import FileError, Source
from lines.files.previews import Preview, preview
from lines.files.reading import Reading, SkuReading, read_skus, read_wave
from lines.files.sheets import trim
from lines.files.writing import CONTENT_TYPES, Tab, safe_file_name, write_table, write_tabs

__all__ = [
    "ALL_WAVES",
    "CONTENT_TYPES",
    "NO_COLUMN",
    "Choices",
    "FileError",
    "Option",
    "Preview",
    "Question",
    "Reading",
    "SkuReading",
    "Source",
    "Tab",
    "preview",
    "read_skus",
    "read_wave",
    "safe_file_name",
    "trim",
    "write_allocation",
    "write_build_sheet",
    "write_plan",
    "write_simulation",
    "write_table",
    "write_tabs",
    "write_template",
]
