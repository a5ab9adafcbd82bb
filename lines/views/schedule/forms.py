from typing import Any

from django import forms

from lines.form_fields import TrimmedField
from lines.models.centres import TEXT_LENGTH
from lines.services.scheduling.schedules import DEFAULT_SECONDS
from lines.views.forms import CentreForm, Form, LineChoices, day_field, time_limit_field
from optimisation import InputError
from optimisation.scheduling import Shift
from optimisation.scheduling.inputs import MAX_CARTON_PRICE
from optimisation.scheduling.shifts import EXAMPLE, MAX_SHIFT_PICKERS


class ScheduleForm(CentreForm):
    lines = LineChoices(None, label="Lines", required=False, widget=forms.CheckboxSelectMultiple)
    start = forms.DateTimeField(
        label="Start (empty for now)",
        required=False,
        widget=forms.DateTimeInput({"type": "datetime-local"}),
    )
    keep_together = forms.ChoiceField(
        label="Keep in one wave",
        required=False,
        choices=[("", "Nothing"), ("style", "Each style"), ("style-colour", "Each style's colour")],
    )
    carton_price = forms.FloatField(
        label="Price of a carton (picker-seconds)",
        required=False,
        min_value=0,
        max_value=MAX_CARTON_PRICE,
    )
    time_limit = time_limit_field(DEFAULT_SECONDS)
    oldest_first = forms.BooleanField(label="Strictly oldest first", required=False)
    allow_idle = forms.BooleanField(label="Teams may wait for better waves", required=False)

    def clean(self) -> dict[str, Any]:
        """Only what was chosen."""
        return {name: value for name, value in self.cleaned_data.items() if value}


class AdditionForm(Form):
    repeats = forms.ChoiceField(
        label="If an order line is in the backlog already",
        required=False,
        choices=[
            ("refuse", "Stop, and tell me"),
            ("add", "Add the quantities"),
            ("replace", "Replace its quantity"),
        ],
    )


class FirstShiftForm(Form):
    hours = TrimmedField(label="Working days and hours", initial=EXAMPLE, max_length=TEXT_LENGTH)
    pickers = forms.IntegerField(
        label="Pickers on all lines together", min_value=1, max_value=MAX_SHIFT_PICKERS
    )

    def clean_hours(self) -> str:
        try:
            Shift.parse(self.cleaned_data["hours"], 1)
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        return str(self.cleaned_data["hours"])


class DatesForm(Form):
    received = day_field("Received", required=True)
    due = day_field("Due")


class FirstDayForm(Form):
    day = day_field("From")
