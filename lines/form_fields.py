"""Form fields that the pages and the admin share."""

from typing import Any

from django import forms

from lines.files.sheets import trim


class TrimmedField(forms.CharField):
    """Spells typed or pasted text as a file's cell is spelt, so that the two match."""

    def to_python(self, value: Any) -> str:
        return trim(super().to_python(value) or "")
