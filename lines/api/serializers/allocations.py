from rest_framework import serializers
from rest_framework.serializers import CharField, FloatField, IntegerField, ListField

from lines.api.serializers.demand import (
    DemandFilesSerializer,
    DescribedSkuSerializer,
    OrdersField,
)
from lines.api.serializers.fields import CodeField, OwnField, SkuListField
from lines.api.serializers.plans import ViolationSerializer
from lines.api.serializers.runs import SearchSerializer
from lines.models import Allocation, PickingLine
from optimisation.allocation import DEFAULT_BALANCE, MAX_LINES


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


class AllocatedWaveSerializer(serializers.Serializer):
    line = IntegerField()
    line_code = CharField()
    locations = IntegerField()
    skus = ListField(child=CharField())
    layout = ListField(child=CharField(allow_null=True))
    picks = IntegerField()
    orders = IntegerField()
    one_pick_cartons = IntegerField()
    deviation = FloatField(help_text="Its picks against its fair share; -0.05 is 5% fewer.")
    distance = IntegerField()
    cycles = IntegerField()
    violations = ViolationSerializer(many=True)


class SplitSerializer(serializers.Serializer):
    waves = AllocatedWaveSerializer(many=True)
    empty_lines = ListField(child=IntegerField())
    distance = IntegerField()
    imbalance = FloatField(help_text="The largest deviation.")
    cartons = IntegerField()
    orders_per_line = FloatField()
    one_pick_cartons = IntegerField()


class LeftOverSerializer(serializers.Serializer):
    sku = CharField()
    picks = IntegerField()
    age_days = IntegerField(allow_null=True)
    overdue = serializers.BooleanField(help_text="By tomorrow it is past the centre's limit.")


class UnmetSerializer(serializers.Serializer):
    constraint = CharField(help_text="`age`, `balance` or `rules`.")
    line = IntegerField(allow_null=True)
    message = CharField()


class AllocationResultSerializer(SplitSerializer):
    baseline = SplitSerializer(help_text="The SKUs dealt out by density.")
    saving = FloatField(help_text="As a share of the baseline's distance.")
    left_over = LeftOverSerializer(many=True)
    unmet = UnmetSerializer(many=True)
    balance = FloatField()
    solve_seconds = FloatField()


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
    result = AllocationResultSerializer(source="results", allow_null=True)

    class Meta(AllocationSummarySerializer.Meta):
        fields = [*AllocationSummarySerializer.Meta.fields, "result"]
