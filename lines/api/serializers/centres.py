from typing import Any

from drf_spectacular.utils import extend_schema_serializer
from rest_framework import serializers

from lines.api.schema import request_example
from lines.api.serializers.fields import AttributeField, CodeField, OwnField
from lines.limits import MAX_BULK_SKUS
from lines.models import AdjacencyRule, DistributionCentre, PickingLine, Sku
from lines.models.centres import TEXT_LENGTH, TIME_FIELDS
from optimisation.rules import ATTRIBUTES


@extend_schema_serializer(
    examples=request_example({"code": "DBN", "name": "Durban", "time_zone": "Africa/Johannesburg"})
)
class CentreSerializer(serializers.ModelSerializer):
    class Meta:
        model = DistributionCentre
        fields = ["id", "code", "name", "time_zone", "max_age_days"]


class InCentreSerializer(serializers.ModelSerializer):
    dc = OwnField(source="centre", queryset=DistributionCentre.objects.all())

    def validate_dc(self, centre: DistributionCentre) -> DistributionCentre:
        instance: Any = self.instance
        if instance and instance.centre != centre:
            raise serializers.ValidationError("It cannot move to another centre.")
        return centre


@extend_schema_serializer(examples=request_example({"dc": 1, "code": "L1", "locations": 56}))
class LineSerializer(InCentreSerializer):
    code = CodeField()

    class Meta:
        model = PickingLine
        fields = [
            *("id", "dc", "code", "locations", "pickers", "relaxed", "pairs", "pair_units"),
            *TIME_FIELDS,
        ]


class SkuEntrySerializer(serializers.Serializer):
    code = CodeField()
    description = AttributeField()
    style = AttributeField()
    colour = AttributeField()
    size = AttributeField()


TEE = {"code": "TEE77-RED-M", "style": "TEE77", "colour": "Red", "size": "M"}


@extend_schema_serializer(examples=request_example({"dc": 1, **TEE}))
class SkuSerializer(InCentreSerializer, SkuEntrySerializer):
    class Meta:
        model = Sku
        fields = ["id", "dc", "code", "description", "style", "colour", "size"]

    def validate_code(self, code: str) -> str:
        if isinstance(self.instance, Sku) and self.instance.code != code:
            raise serializers.ValidationError("Plans know a SKU by its code, so that stays.")
        return code


@extend_schema_serializer(examples=request_example({"dc": 1, "skus": [TEE]}))
class BulkSkusSerializer(serializers.Serializer):
    dc = OwnField(queryset=DistributionCentre.objects.all())
    skus = serializers.ListField(child=SkuEntrySerializer(), max_length=MAX_BULK_SKUS)


class UpsertedSerializer(serializers.Serializer):
    count = serializers.IntegerField(help_text="SKUs created, updated or found as given.")


@extend_schema_serializer(
    examples=request_example(
        {"dc": 1, "name": "Navy beside black", "kind": "colours", "colours": ["Navy", "Black"]}
    )
)
class RuleSerializer(InCentreSerializer):
    line = OwnField(
        queryset=PickingLine.objects.all(),
        required=False,
        allow_null=True,
        help_text="Null for every line of the centre.",
    )
    attributes = serializers.ListField(
        child=serializers.ChoiceField(ATTRIBUTES),
        required=False,
        help_text="What the SKUs must share, for the kinds `attributes` and `colours`.",
    )
    colours = serializers.ListField(child=CodeField(max_length=TEXT_LENGTH), required=False)
    skus = serializers.ListField(child=CodeField(), required=False, help_text="For `group`.")

    class Meta:
        model = AdjacencyRule
        fields = [
            *("id", "dc", "line", "name", "kind", "separation", "enabled"),
            *("attributes", "colours", "skus"),
        ]
