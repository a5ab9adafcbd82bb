"""The supervisor's forms. Each asks why, for the record."""

import re
from typing import Any

from django import forms
from django.core.validators import RegexValidator

from lines.files import trim
from lines.files.tables.codes import CONTROL_CHARACTER
from lines.form_fields import TrimmedField
from lines.models import Release
from lines.models.centres import CODE_LENGTH
from lines.models.floor import NAME_LENGTH, REASON_LENGTH
from lines.views.forms import Form

_SKU_AND_UNITS = re.compile(r"(.+?)[\s,;]+(\d{1,10})")


def text_field(label: str, length: int, *, required: bool = True) -> TrimmedField:
    one_line = RegexValidator(CONTROL_CHARACTER, inverse_match=True)
    return TrimmedField(label=label, max_length=length, required=required, validators=[one_line])


def _lines(text: str) -> list[str]:
    return list(filter(None, map(trim, text.splitlines())))


class PickerNameForm(Form):
    picker = text_field("Your name", NAME_LENGTH)


class ReasonForm(Form):
    reason = text_field("Why (optional)", REASON_LENGTH, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        # A page has several of these forms, so their fields need ids of their own.
        super().__init__(*args, auto_id=f"{type(self).__name__}-%s", **kwargs)
        self.fields["reason"] = self.fields.pop("reason")


class OrdersForm(ReasonForm):
    orders = forms.CharField(label="Orders, one a line", widget=forms.Textarea({"rows": 2}))

    def clean_orders(self) -> list[str]:
        return _lines(self.cleaned_data["orders"])


class NewOrderForm(ReasonForm):
    order = text_field("Order", CODE_LENGTH, required=False)
    lines = forms.CharField(
        label="A SKU and its units on each line",
        required=False,
        widget=forms.Textarea({"rows": 3, "placeholder": "TEE-RED-M 6"}),
    )
    file = forms.FileField(label="Or a file of orders", required=False, allow_empty_file=True)
    urgent = forms.BooleanField(label="Urgent", required=False)

    def clean_lines(self) -> list[tuple[str, int]]:
        found = []
        for line in _lines(self.cleaned_data["lines"]):
            if not (match := _SKU_AND_UNITS.fullmatch(line)):
                raise forms.ValidationError(f"“{line}” is not a SKU followed by its units.")
            found.append((match[1], int(match[2])))
        return found

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        typed = [bool(given.get(name)) for name in ("order", "lines")]
        if not self.errors and (any(typed) if given["file"] else not all(typed)):
            self.add_error("order", "Type an order and its lines, or else choose a file.")
        return given


class StockForm(ReasonForm):
    sku = forms.ChoiceField(label="SKU")

    def __init__(self, release: Release, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["sku"]
        field.choices = [("", "Choose a position")] + [
            (sku, f"{release.labels.name(at)}: {sku}")
            for at, sku in enumerate(release.layout, 1)
            if sku
        ]


class CloseForm(ReasonForm):
    reason = text_field("Why", REASON_LENGTH)


class HandOverForm(ReasonForm):
    picker = text_field("Who takes it on", NAME_LENGTH)


class TakeBackForm(ReasonForm):
    picker = forms.CharField(widget=forms.HiddenInput)
