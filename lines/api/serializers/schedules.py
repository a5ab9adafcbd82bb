"""Shifts, the backlog and schedules."""

from typing import Any, get_args

from rest_framework import serializers
from rest_framework.serializers import (
    BooleanField,
    CharField,
    ChoiceField,
    DateField,
    DateTimeField,
    FloatField,
    IntegerField,
    ListField,
)

from lines.api.serializers.allocations import PendingSkuSerializer
from lines.api.serializers.centres import InCentreSerializer
from lines.api.serializers.demand import DemandFilesSerializer
from lines.api.serializers.documents import DocumentField
from lines.api.serializers.fields import (
    CodeField,
    FormatSerializer,
    OwnField,
    SkuListField,
    StrictSerializer,
    columns_field,
)
from lines.api.serializers.order_lines import OrdersField
from lines.api.serializers.runs import SearchSerializer
from lines.models import Booking, DistributionCentre, PendingSku, PickingLine, Schedule, Shift
from lines.models.centres import TEXT_LENGTH
from lines.services.scheduling.backlog import Repeats
from optimisation import scheduling
from optimisation.allocation import MAX_AGE_LIMIT, MAX_LINES
from optimisation.options import MAX_TIME_LIMIT
from optimisation.problem import MAX_POSITIONS
from optimisation.scheduling.inputs import KEEP_TOGETHER, MAX_CARTON_PRICE
from optimisation.scheduling.shifts import EXAMPLE


def centre_field() -> OwnField:
    return OwnField(queryset=DistributionCentre.objects.all())


class ShiftSerializer(InCentreSerializer):
    known_by = None
    hours = CodeField(max_length=TEXT_LENGTH, help_text=f"Local time, such as `{EXAMPLE}`.")

    class Meta:
        model = Shift
        fields = ["id", "dc", "hours", "pickers"]


class DueSkuSerializer(PendingSkuSerializer):
    due = DateField(required=False, allow_null=True, help_text="The last day for its wave to end.")


class BacklogHeadSerializer(StrictSerializer):
    dc = centre_field()
    repeats = ChoiceField(
        get_args(Repeats),
        default="refuse",
        help_text="What to do with a line whose order and SKU are in the backlog already.",
    )


class NewBacklogSerializer(BacklogHeadSerializer):
    orders = OrdersField()
    skus = SkuListField(child=DueSkuSerializer(), key="sku", required=False, allow_null=True)


class BacklogFilesSerializer(BacklogHeadSerializer, DemandFilesSerializer):
    pass


class BacklogCentreSerializer(StrictSerializer):
    dc = centre_field()


class BacklogExportSerializer(FormatSerializer):
    dc = centre_field()


class BacklogTotalsSerializer(serializers.Serializer):
    """The whole backlog, as it now is."""

    dc = IntegerField()
    skus = IntegerField()
    picks = IntegerField()
    units = IntegerField()
    warnings = ListField(child=CharField())
    columns = columns_field()


class BacklogSkuSerializer(StrictSerializer, serializers.ModelSerializer):
    dc = IntegerField(source="centre_id", read_only=True)
    sku = CharField(source="sku.code", read_only=True)
    pinned_position = IntegerField(
        required=False, allow_null=True, min_value=1, max_value=MAX_POSITIONS
    )

    class Meta:
        model = PendingSku
        fields = ["id", "dc", "sku", "received", "due", "pinned_position", "picks", "units"]
        read_only_fields = ["picks", "units"]


class LocalTimeField(DateTimeField):
    def enforce_timezone(self, value: Any) -> Any:
        return value  # one without an offset is the centre's local time, not UTC


class NewScheduleSerializer(SearchSerializer):
    dc = centre_field()
    lines = ListField(
        child=OwnField(queryset=PickingLine.objects.all()),
        required=False,
        max_length=MAX_LINES,
        help_text="Those to use; by default, all.",
    )
    start = LocalTimeField(required=False, help_text="By default, now. Local without an offset.")
    age_limit = IntegerField(
        required=False,
        allow_null=True,
        min_value=0,
        max_value=MAX_AGE_LIMIT,
        help_text="Days after receipt; by default the centre's, and null for no limit.",
    )
    keep_together = ChoiceField(KEEP_TOGETHER, required=False, allow_null=True)
    carton_price = FloatField(
        required=False,
        min_value=0,
        max_value=MAX_CARTON_PRICE,
        help_text="What one more carton costs, in seconds of a picker's time.",
    )
    oldest_first = BooleanField(required=False)
    allow_idle = BooleanField(required=False, help_text="Teams may wait for better waves.")
    time_limit = FloatField(
        required=False,
        allow_null=True,
        min_value=0,
        max_value=MAX_TIME_LIMIT,
        help_text="In seconds, for the whole schedule; 60 by default.",
    )


class AcceptSerializer(StrictSerializer):
    waves = ListField(
        child=IntegerField(min_value=1),
        required=False,
        help_text="Their numbers in the result, from 1. By default, the next of each line that "
        "has none waiting, if it is to be built within a day.",
    )


class AcceptedWaveSerializer(serializers.ModelSerializer):
    wave = IntegerField(source="wave_id")

    class Meta:
        model = Booking
        fields = ["number", "wave"]


class ScheduleSummarySerializer(serializers.ModelSerializer):
    dc = IntegerField(source="centre_id")
    lines = ListField(child=IntegerField())
    accepted = AcceptedWaveSerializer(source="bookings", many=True)

    class Meta:
        model = Schedule
        fields = ["id", "dc", "lines", "outdated", "synthetic", "accepted", "created_at"]


class ScheduleSerializer(ScheduleSummarySerializer):
    result = DocumentField(scheduling.Schedule, source="load", allow_null=True)

    class Meta(ScheduleSummarySerializer.Meta):
        fields = [*ScheduleSummarySerializer.Meta.fields, "result"]
