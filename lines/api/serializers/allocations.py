from rest_framework import serializers
from rest_framework.serializers import CharField, FloatField, IntegerField, ListField

from lines.api.serializers.demand import DemandFilesSerializer, DescribedSkuSerializer
from lines.api.serializers.documents import DocumentField
from lines.api.serializers.fields import CodeField, OwnField, SkuListField
from lines.api.serializers.order_lines import OrdersField
from lines.api.serializers.runs import SearchSerializer
from lines.models import Allocation, PickingLine
from optimisation.allocation import DEFAULT_BALANCE, MAX_LINES
from optimisation.allocation.summary import AllocationResult


class AllocationHeadSerializer(SearchSerializer):
    lines = ListField(
        child=OwnField(queryset=PickingLine.objects.select_related("centre")),
        min_length=1,
        max_length=MAX_LINES,
        help_text="The free lines, all of one centre.",
    )
    reference = CodeField(default="", allow_blank=True)
    balance = FloatField(
        default=DEFAULT_BALANCE,
        min_value=0,
        max_value=1,
        help_text="How far a line's picks may be from its fair share; 0.1 is 10%.",
    )


class PendingSkuSerializer(DescribedSkuSerializer):
    received = serializers.DateField(required=False, allow_null=True)


class NewAllocationSerializer(AllocationHeadSerializer):
    orders = OrdersField()
    skus = SkuListField(child=PendingSkuSerializer(), key="sku", required=False, allow_null=True)


class AllocationFilesSerializer(AllocationHeadSerializer, DemandFilesSerializer):
    pass


class AllocationSummarySerializer(serializers.ModelSerializer):
    dc = IntegerField(source="centre_id")
    waves: serializers.Field = serializers.PrimaryKeyRelatedField(
        many=True, read_only=True, help_text="Those made by accepting it, in the result's order."
    )
    warnings = ListField(child=CharField())

    class Meta:
        model = Allocation
        fields = [
            "id",
            "dc",
            "reference",
            "lines",
            "waves",
            "warnings",
            "created_at",
            "accepted_at",
        ]
        extra_kwargs = {"lines": {"read_only": True}}


class AllocationSerializer(AllocationSummarySerializer):
    result = DocumentField(AllocationResult, source="load", allow_null=True)

    class Meta(AllocationSummarySerializer.Meta):
        fields = [*AllocationSummarySerializer.Meta.fields, "result"]
