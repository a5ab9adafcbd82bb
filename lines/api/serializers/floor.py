"""A released wave as a whole: changes to it, its progress, ledger and events, and its review."""

from typing import Any

from rest_framework import serializers
from rest_framework.serializers import (
    BooleanField,
    CharField,
    DateTimeField,
    FloatField,
    IntegerField,
    ListField,
)

from lines.api.serializers.fields import (
    LARGEST_ID,
    CodeField,
    LabelField,
    OwnField,
    StrictSerializer,
)
from lines.api.serializers.order_lines import OrdersField
from lines.api.serializers.tasks import ReasonSerializer
from lines.files import CONTENT_TYPES
from lines.files.limits import MAX_ORDERS
from lines.models import Event, EventKind, PickingLine
from lines.models.floor import REASON_LENGTH


def _order_codes(help_text: str) -> ListField:
    return ListField(child=CodeField(), default=list, max_length=MAX_ORDERS, help_text=help_text)


class NewChangesSerializer(ReasonSerializer):
    cancel = _order_codes("Orders to cancel, pending or in hand.")
    orders = OrdersField(default=list, help_text="New orders, and pending ones to replace.")
    urgent = _order_codes("Orders for the next free pickers.")


class ChangesSerializer(serializers.Serializer):
    """What the call changed. After a repeat, every list is empty."""

    cancelled = ListField(child=CharField())
    added = ListField(child=CharField())
    replaced = ListField(child=CharField())
    hurried = ListField(child=CharField())
    warnings = ListField(child=CharField())
    revision = IntegerField(help_text="Goes up whenever the pending work is sequenced again.")


class CloseSerializer(StrictSerializer):
    reason = CodeField(max_length=REASON_LENGTH, help_text="Why, for pickers and the record.")


class StockSerializer(ReasonSerializer):
    sku = CodeField()


class StockOutsSerializer(serializers.Serializer):
    stock_outs = ListField(child=CharField(), help_text="The SKUs that are out of stock now.")
    revision = IntegerField()


class CarryOverSerializer(ReasonSerializer):
    line = OwnField(
        queryset=PickingLine.objects.select_related("centre"),
        required=False,
        help_text="By default the same line, with the layout that stands there.",
    )


class LedgerQuerySerializer(serializers.Serializer):
    format = serializers.ChoiceField(
        list(CONTENT_TYPES), required=False, help_text="For a download of all the rows."
    )


class CartonQuerySerializer(LedgerQuerySerializer):
    order = CodeField(default="", allow_blank=True, help_text="Only this order's cartons.")


class CartonLineSerializer(serializers.Serializer):
    sku = CharField()
    quantity = IntegerField()


class CartonSerializer(serializers.Serializer):
    carton = CharField(help_text="The code on its sticker, or Pickweb's number for it.")
    order = CharField()
    task = IntegerField()
    done = BooleanField(help_text="Its task has ended, so only a correction can change it.")
    lines = CartonLineSerializer(many=True)


class LedgerLineSerializer(serializers.Serializer):
    """In units: ordered = picked + short + cancelled + open."""

    order = CharField()
    sku = CharField()
    ordered = IntegerField(source="ordered_units")
    picked = IntegerField(source="picked_units")
    short = IntegerField(source="short_units")
    cancelled = IntegerField(source="cancelled_units")
    open = IntegerField(source="open_units")


class TotalsSerializer(serializers.Serializer):
    """The ledger's totals, in units."""

    ordered = IntegerField()
    picked = IntegerField()
    short = IntegerField()
    cancelled = IntegerField()
    open = IntegerField()


class EventQuerySerializer(serializers.Serializer):
    after = IntegerField(
        default=0, min_value=0, max_value=LARGEST_ID, help_text="The last number that you have."
    )


class UnitsSerializer(serializers.Serializer):
    order = CharField()
    sku = CharField()
    quantity = IntegerField()


class EventSerializer(serializers.Serializer):
    """Each kind has those of the optional fields that bear on it."""

    number = IntegerField(help_text="From 1, without gaps.")
    at = DateTimeField()
    kind = serializers.ChoiceField(EventKind.choices)
    by = CharField(allow_blank=True, help_text="The user who made the change.")
    reason = CharField(allow_blank=True)
    plan = IntegerField(required=False)
    remainder = IntegerField(required=False, help_text="The new wave.")
    task = IntegerField(required=False)
    picker = CharField(required=False)
    previous_picker = CharField(required=False)
    orders = ListField(child=CharField(), required=False)
    order = CharField(required=False)
    sku = CharField(required=False)
    position = IntegerField(required=False)
    quantity = IntegerField(required=False, help_text="The units taken, or reopened by a restock.")
    carton = CharField(required=False)
    scanned = CharField(required=False, allow_blank=True)
    scanned_sku = CharField(required=False, help_text="The SKU that was taken for `sku`.")
    lines = UnitsSerializer(many=True, required=False)
    shorts = UnitsSerializer(many=True, required=False)
    before = UnitsSerializer(many=True, required=False, help_text="The lines or shorts replaced.")

    def to_representation(self, instance: Event) -> Any:
        return super().to_representation({**vars(instance), **instance.detail})


class PositionSerializer(serializers.Serializer):
    position = IntegerField()
    label = LabelField()  # type: ignore[assignment]
    sku = CharField(allow_null=True)
    stock = IntegerField(help_text="The units to stock for the whole wave, after all changes.")
    open = IntegerField(source="units.open", help_text="The units still to pick.")
    short = IntegerField(source="units.short")
    stock_out = BooleanField()


class PickerStatusSerializer(serializers.Serializer):
    picker = CharField(source="name")
    position = IntegerField(help_text="Where they last picked; 0 is the entry.")
    completed = IntegerField()
    task = IntegerField(source="task.pk", allow_null=True)
    stalled = serializers.BooleanField(help_text="Their open task is long overdue.")


class ProgressSerializer(serializers.Serializer):
    tasks = IntegerField(help_text="Not counting the cancelled ones.")
    completed = IntegerField()
    active = IntegerField()
    cancelled = IntegerField()
    set_aside = IntegerField()
    revision = IntegerField()
    distance = IntegerField(help_text="Steps walked in the completed tasks.")
    planned_distance = IntegerField(help_text="The plan's steps for the same tasks.")
    expected_finish = DateTimeField(help_text="At the team's pace so far.")
    team = IntegerField(help_text="The pickers at work; with none, the line's usual team.")
    started_at = DateTimeField(allow_null=True)
    closed_at = DateTimeField(allow_null=True)
    pickers = PickerStatusSerializer(many=True)
    units = TotalsSerializer()
    positions = PositionSerializer(many=True)
    warnings = ListField(child=CharField(), help_text="Names that may stand for two people.")


class WorkSerializer(serializers.Serializer):
    """Completed tasks, beside the plan's figures for the same tasks at the line's times."""

    picker = CharField()
    tasks = IntegerField()
    picks = IntegerField()
    units_short = IntegerField()
    distance = IntegerField()
    planned_distance = IntegerField()
    cycles = FloatField()
    planned_cycles = FloatField()
    minutes = FloatField()
    planned_minutes = FloatField()
    picks_an_hour = FloatField(help_text="Over their time on tasks.")


class ReviewSerializer(serializers.Serializer):
    team = WorkSerializer()
    pickers = WorkSerializer(many=True)
    elapsed_minutes = FloatField()
    simulated_minutes = FloatField(allow_null=True)
    units = TotalsSerializer()


class FitSerializer(serializers.Serializer):
    times = serializers.DictField(child=FloatField(), help_text="PATCH the line with these.")
    tasks = IntegerField()
    timings = IntegerField(help_text="Whole tasks, or single picks where these have their times.")
    left_out = IntegerField(help_text="Timings too long or short to believe, as with a break.")
    walk_error_seconds = FloatField(help_text="Standard error.")
    pick_error_seconds = FloatField(help_text="Standard error.")
