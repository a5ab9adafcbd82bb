from collections.abc import Mapping
from typing import Any

from django import forms

from lines.form_fields import TrimmedField
from lines.limits import MAX_STICKERS, MAX_TOKEN_DAYS
from lines.models import DistributionCentre, PickingLine, WaveStatus
from lines.models.centres import CODE_LENGTH
from lines.services.centres import tokens
from optimisation import methods
from optimisation.allocation import DEFAULT_BALANCE
from optimisation.labels import MAX_LABEL_LENGTH
from optimisation.modes import MAX_BATCH
from optimisation.options import DEFAULT_TIME_LIMIT, MAX_ITERATIONS, MAX_SEED, MAX_TIME_LIMIT
from optimisation.problem import MAX_QUANTITY
from optimisation.simulation import DEFAULT_REPLICATIONS, MAX_PICKERS, MAX_REPLICATIONS
from optimisation.wording import counted

MOST_DUPLICATES_OFFERED = 30
AS_THE_LINE = "As the line is set"


class Form(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""


def _as_the_line(label: str) -> forms.NullBooleanField:
    choices = [("", AS_THE_LINE), ("true", "Yes"), ("false", "No")]
    return forms.NullBooleanField(label=label, required=False, widget=forms.Select(choices=choices))


def _choice(label: str, summaries: Mapping[str, str], initial: str) -> forms.ChoiceField:
    choices = [(name, f"{name}: {summary}") for name, summary in summaries.items()]
    return forms.ChoiceField(label=label, choices=choices, initial=initial, required=False)


def _summaries(registry: Mapping[str, Any]) -> dict[str, str]:
    return {name: method.summary for name, method in registry.items()}


def time_limit_field(usual: float = DEFAULT_TIME_LIMIT) -> forms.FloatField:
    return forms.FloatField(
        label="Time limit (seconds)",
        required=False,
        min_value=0.1,
        max_value=MAX_TIME_LIMIT,
        widget=forms.NumberInput({"placeholder": f"{usual:g}"}),
    )


class OptionsForm(Form):
    EVERYDAY = ("batch", "relaxed", "duplicates")

    batch = forms.TypedChoiceField(
        label="Orders a walk",
        required=False,
        coerce=int,
        choices=[("", AS_THE_LINE), *((n, str(n)) for n in range(1, MAX_BATCH + 1))],
    )
    relaxed = _as_the_line("Back-to-back picks at one position")
    duplicates = forms.TypedChoiceField(
        label="Second positions for SKUs",
        required=False,
        coerce=lambda value: value if value == "auto" else int(value),
        choices=[
            ("0", "None"),
            ("auto", "Best use of the spare positions"),
            *(
                (str(n), f"For the {counted(n, 'busiest SKU')}")
                for n in range(1, MOST_DUPLICATES_OFFERED + 1)
            ),
        ],
    )
    arrange = _choice("Arrangement method", _summaries(methods.ARRANGEMENT), "auto")
    sequence = _choice("Sequencing method", _summaries(methods.SEQUENCING), "auto")
    clustering = _choice("Clustering, for rsc, tc and acc", methods.CLUSTERINGS, "sad")
    batch_units = forms.IntegerField(
        label="Most units in a batch", required=False, min_value=1, max_value=MAX_QUANTITY
    )
    time_limit = time_limit_field()
    iterations = forms.IntegerField(required=False, min_value=1, max_value=MAX_ITERATIONS)
    seed = forms.IntegerField(required=False, min_value=0, max_value=MAX_SEED)
    no_colour_rule = forms.BooleanField(label="Ignore the adjacency rules", required=False)

    def clean(self) -> dict[str, Any]:
        """Only what was chosen. Unlike the API, the pages arrange unless told not to."""
        given = {k: v for k, v in self.cleaned_data.items() if v is not None and v != ""}
        return {"arrange": "auto", **given}


class PinForm(Form):
    """With no position, the SKU is unpinned."""

    sku = TrimmedField(label="SKU", max_length=CODE_LENGTH)
    position = TrimmedField(required=False, max_length=MAX_LABEL_LENGTH)


class LineChoice(forms.ModelChoiceField):
    def label_from_instance(self, line: PickingLine) -> str:
        return f"{line.code} ({line.locations} positions)"


class LineChoices(forms.ModelMultipleChoiceField):
    label_from_instance = LineChoice.label_from_instance  # type: ignore[assignment]


class CentreForm(Form):
    """Its line fields offer one centre's lines."""

    def __init__(self, centre: DistributionCentre, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            if isinstance(field, forms.ModelChoiceField):
                field.queryset = centre.lines.all()


def _reference() -> forms.CharField:
    return TrimmedField(label="Name (optional)", required=False, max_length=CODE_LENGTH)


class NewWaveForm(CentreForm):
    line = LineChoice(None, empty_label=None)
    reference = _reference()


class NewDayForm(CentreForm):
    lines = LineChoices(None, label="Free lines", widget=forms.CheckboxSelectMultiple)
    reference = _reference()
    balance = forms.FloatField(
        label="Balance (%)",
        initial=round(100 * DEFAULT_BALANCE),
        min_value=0,
        max_value=100,
        help_text="How far a line's picks may be from its fair share.",
    )
    time_limit = time_limit_field()


def day_field(label: str, *, required: bool = False) -> forms.DateField:
    return forms.DateField(label=label, required=required, widget=forms.DateInput({"type": "date"}))


class WaveFilterForm(CentreForm):
    line = LineChoice(None, required=False, empty_label="All lines")
    status = forms.ChoiceField(required=False, choices=[("", "Any"), *WaveStatus.choices])
    since = day_field("From")
    until = day_field("To")


class PickersForm(Form):
    pickers = forms.IntegerField(min_value=1, max_value=MAX_PICKERS)


class SimulationForm(PickersForm):
    replications = forms.IntegerField(
        initial=DEFAULT_REPLICATIONS, required=False, min_value=1, max_value=MAX_REPLICATIONS
    )


class DeadlineForm(Form):
    hours = forms.FloatField(label="Hours to finish in", min_value=0.01, max_value=10_000)


class StickersForm(Form):
    count = forms.IntegerField(label="Stickers", initial=240, min_value=1, max_value=MAX_STICKERS)


class TokenForm(Form):
    what_for = forms.CharField(label="What is it for?", max_length=100)
    days = forms.IntegerField(
        label="Days until it expires",
        initial=tokens.DEFAULT_DAYS,
        min_value=1,
        max_value=MAX_TOKEN_DAYS,
    )
