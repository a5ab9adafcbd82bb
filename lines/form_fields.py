"""Form fields that the pages and the admin share."""

from typing import Any

from django import forms

from lines.files.formats.sheets import trim
from lines.files.tables.codes import CONTROL_CHARACTER


class TrimmedField(forms.CharField):
    """Spells typed or pasted text as a file's cell is spelt, so that the two match."""

    def to_python(self, value: Any) -> str:
        text = super().to_python(value) or ""
        # Trimming would hide a null character at either end from the validators.
        return text if CONTROL_CHARACTER.search(text) else trim(text)
