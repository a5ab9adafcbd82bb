from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from lines.api.serializers.fields import StrictSerializer, columns_field
from lines.api.serializers.waves import layout_field
from lines.models import Run
from optimisation import methods
from optimisation.modes import MAX_BATCH
from optimisation.options import MAX_ITERATIONS, MAX_SEED, MAX_TIME_LIMIT
from optimisation.problem import MAX_POSITIONS, MAX_QUANTITY

FROM_LINE = "By default, as the line is set."


@extend_schema_field(
    {
        "oneOf": [
            {"type": "integer", "minimum": 0, "maximum": MAX_POSITIONS},
            {"type": "string", "enum": ["auto"]},
        ]
    }
)
class DuplicatesField(serializers.Field):
    def to_internal_value(self, data: Any) -> Any:
        if data == "auto":
            return data
        return serializers.IntegerField(
            error_messages={"invalid": 'Give a whole number, or "auto".'}
        ).run_validation(data)

    def to_representation(self, value: Any) -> Any:
        return value


def _methods(registry: dict[str, Any]) -> serializers.ChoiceField:
    choices = [(name, method.summary) for name, method in registry.items()]
    return serializers.ChoiceField(choices, required=False)


class SearchSerializer(StrictSerializer):
    time_limit = serializers.FloatField(
        required=False,
        allow_null=True,
        min_value=0,
        max_value=MAX_TIME_LIMIT,
        help_text="In seconds; 10 by default.",
    )
    iterations = serializers.IntegerField(
        required=False,
        allow_null=True,
        min_value=1,
        max_value=MAX_ITERATIONS,
        help_text="Stop after so many, so that a seed repeats exactly.",
    )
    seed = serializers.IntegerField(required=False, min_value=0, max_value=MAX_SEED)


class OptionsSerializer(SearchSerializer):
    sequence = _methods(methods.SEQUENCING)
    arrange = _methods(methods.ARRANGEMENT)
    clustering = serializers.ChoiceField(list(methods.CLUSTERINGS.items()), required=False)
    no_colour_rule = serializers.BooleanField(required=False, help_text="Ignore every rule.")
    duplicates = DuplicatesField(
        required=False,
        help_text="Second positions for so many of the densest SKUs, or `auto` for the best "
        "use of the spare positions.",
    )
    relaxed = serializers.BooleanField(
        required=False, help_text=f"Back-to-back picks at one position. {FROM_LINE}"
    )
    pairs = serializers.BooleanField(required=False, help_text=f"Two orders a walk. {FROM_LINE}")
    pair_units = serializers.IntegerField(
        required=False,
        allow_null=True,
        min_value=1,
        max_value=MAX_QUANTITY,
        help_text=f"The most units in a pair. {FROM_LINE}",
    )
    batch = serializers.IntegerField(
        required=False,
        allow_null=True,
        min_value=1,
        max_value=MAX_BATCH,
        help_text=f"The most orders a walk; 2 means `pairs`. {FROM_LINE}",
    )
    batch_units = serializers.IntegerField(
        required=False,
        allow_null=True,
        min_value=1,
        max_value=MAX_QUANTITY,
        help_text=f"The most units in a batch. {FROM_LINE}",
    )


class NewRunSerializer(OptionsSerializer):
    layout = layout_field("Plan on this layout instead of making one.")
    locations = serializers.IntegerField(
        required=False, help_text="If given, it must be the line's: that is the ring."
    )


class RunSerializer(serializers.ModelSerializer):
    dc = serializers.IntegerField(source="centre_id")
    options = serializers.DictField()
    error = serializers.SerializerMethodField()
    failure = serializers.SerializerMethodField()
    columns = columns_field()

    class Meta:
        model = Run
        fields = [
            *("id", "dc", "kind", "status", "progress", "wave", "plan", "simulation"),
            *("allocation", "schedule", "backtest", "options", "error", "failure", "attempt"),
            "cancel_requested",
            *("created_at", "started_at", "finished_at"),
            "columns",
        ]

    def get_error(self, run: Run) -> str | None:
        """Why it failed, in words."""
        return run.error or None

    def get_failure(self, run: Run) -> str | None:
        """`input`: change the request. `crash`: a fault in Pickweb. `lost`: workers vanished."""
        return run.failure or None
