from rest_framework import serializers

from lines.api.serializers.demand import DemandFilesSerializer, DescribedSkuSerializer
from lines.api.serializers.documents import DocumentField, fields_of
from lines.api.serializers.fields import (
    CodeField,
    OwnField,
    PositionField,
    SkuListField,
    StrictSerializer,
    columns_field,
)
from lines.api.serializers.order_lines import OrdersField
from lines.models import PickingLine, Wave
from lines.models.totals import WaveTotals
from optimisation.advice import Advice
from optimisation.problem import MAX_POSITIONS


def layout_field(help_text: str) -> serializers.ListField:
    return serializers.ListField(
        child=CodeField(allow_null=True, allow_blank=True),
        max_length=MAX_POSITIONS,
        required=False,
        allow_null=True,
        help_text=f"{help_text} A SKU or null for each position, from position 1.",
    )


class WaveHeadSerializer(StrictSerializer):
    line = OwnField(queryset=PickingLine.objects.select_related("centre"))
    reference = CodeField(
        default="", allow_blank=True, help_text="Unique on its line. By default, today's date."
    )


class NewWaveSerializer(WaveHeadSerializer):
    orders = OrdersField(help_text="In the order of the fixed list.")
    skus = SkuListField(child=DescribedSkuSerializer(), key="sku", required=False, allow_null=True)
    layout = layout_field("Today's layout.")


class WaveFilesSerializer(WaveHeadSerializer, DemandFilesSerializer):
    layout = serializers.FileField(allow_empty_file=True, required=False)


class PinSerializer(StrictSerializer):
    sku = CodeField()
    position = PositionField(allow_null=True, help_text="A number or a label; null to unpin.")


class WaveSerializer(serializers.ModelSerializer):
    dc = serializers.IntegerField(source="line.centre_id")
    locations = serializers.IntegerField(source="line.locations")
    orders = serializers.IntegerField(source="order_count")
    skus = serializers.IntegerField(source="sku_count")
    picks = serializers.IntegerField(source="pick_count")
    units = serializers.IntegerField(source="unit_count")
    layout = layout_field("Today's layout, if one was given.")
    pins = serializers.DictField(
        child=serializers.IntegerField(), help_text="The position of each pinned SKU."
    )
    warnings = serializers.ListField(child=serializers.CharField())
    totals = DocumentField(
        WaveTotals, source="load_totals", allow_null=True, help_text="Null until it is pruned."
    )
    columns = columns_field()

    class Meta:
        model = Wave
        fields = [
            *("id", "dc", "line", "reference", "status", "plan", "orders", "skus", "picks"),
            *("units", "locations", "layout", "warnings", "synthetic", "allocation", "created_at"),
            *("closed_early", "pins", "pruned_at", "totals", "columns"),
        ]
        validators: list[object] = []


class AdviceSerializer(serializers.Serializer):
    """What each change of practice would save on a wave."""

    def get_fields(self) -> dict[str, serializers.Field]:
        return fields_of(Advice)
