from typing import Any

from rest_framework import serializers

from lines.api.serializers.fields import (
    AttributeField,
    CodeField,
    LabelField,
    OwnField,
    PositionField,
    SkuListField,
    StrictSerializer,
    WidthField,
)
from lines.models import AdjacencyRule, Badge, DistributionCentre, PickingLine, Sku
from lines.models.centres import AGE_FIELDS, TEXT_LENGTH
from lines.models.floor import NAME_LENGTH
from lines.models.picking_lines import TIME_FIELDS
from optimisation.labels import MAX_LABEL_LENGTH, Labels
from optimisation.problem import MAX_POSITIONS, MAX_QUANTITY
from optimisation.rules import ATTRIBUTES


class CentreSerializer(StrictSerializer, serializers.ModelSerializer):
    code = CodeField()

    class Meta:
        model = DistributionCentre
        fields = [
            *("id", "code", "name", "time_zone", "max_age_days", "badges_required"),
            *AGE_FIELDS,
            "retention_starts_at",
        ]


class InCentreSerializer(StrictSerializer, serializers.ModelSerializer):
    known_by: str | None = "code"  # the field that is unique in a centre

    dc = OwnField(source="centre", queryset=DistributionCentre.objects.all())

    def validate_dc(self, centre: DistributionCentre) -> DistributionCentre:
        instance: Any = self.instance
        if instance and instance.centre != centre:
            raise serializers.ValidationError("It cannot move to another centre.")
        return centre

    def get_validators(self) -> list[Any]:
        return []  # the stock check of uniqueness names no field

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if self.known_by is None:
            return attrs
        instance: Any = self.instance
        centre, name = attrs.get("centre") or instance.centre, attrs.get(self.known_by)
        model: Any = self.Meta.model
        taken = model.objects.filter(centre=centre, **{self.known_by: name}).first()
        if taken and taken != instance:
            message = f"Centre {centre.code} already has {name}, with id {taken.pk}."
            raise serializers.ValidationError({self.known_by: message})
        return attrs


class PairsField(serializers.BooleanField):
    def get_attribute(self, instance: PickingLine) -> bool:
        return instance.batch == 2


class LineSerializer(InCentreSerializer):
    code = CodeField()
    labels = serializers.ListField(
        child=CodeField(max_length=2 * MAX_LABEL_LENGTH + 2),
        required=False,
        max_length=MAX_POSITIONS,
        help_text="What each position is called, in walking order; empty for numbers. A request "
        "may give a range, such as `A01..A28`.",
    )
    blocked = serializers.ListField(
        child=PositionField(),
        required=False,
        max_length=MAX_POSITIONS,
        help_text="The positions that stay empty, as numbers. A request may give labels.",
    )
    pairs = PairsField(required=False, help_text="Whether `batch` is 2.")
    pair_units = serializers.IntegerField(
        required=False,
        allow_null=True,
        min_value=1,
        max_value=MAX_QUANTITY,
        help_text="Another name for `batch_units`.",
    )

    class Meta:
        model = PickingLine
        fields = [
            *("id", "dc", "code", "locations", "pickers", "relaxed", "pairs", "pair_units"),
            *("batch", "batch_units", "labels", "blocked", "position_metres", "build_minutes"),
            *("verification", "carton_stickers", *TIME_FIELDS),
        ]

    def to_representation(self, instance: PickingLine) -> dict[str, Any]:
        return super().to_representation(instance) | {"pair_units": instance.batch_units}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        now = self.instance if isinstance(self.instance, PickingLine) else PickingLine()
        if "labels" in attrs:
            attrs["labels"] = list(Labels.parse(",".join(attrs["labels"])).names)
        if "blocked" in attrs:
            labels = Labels(attrs.get("labels", now.labels))
            found = {labels.position(given, field="blocked") for given in attrs["blocked"]}
            attrs["blocked"] = sorted(found)
        # A client may send back all that it read, with only the name that it knows changed.
        pairs = attrs.pop("pairs", now.batch == 2)
        if pairs != (now.batch == 2) and (pairs or attrs.get("batch", 2) == 2):
            _set_once(attrs, now, "batch", 2 if pairs else 1, "pairs")
        if (units := attrs.pop("pair_units", now.batch_units)) != now.batch_units:
            _set_once(attrs, now, "batch_units", units, "pair_units")
        return super().validate(attrs)


def _set_once(attrs: dict[str, Any], now: PickingLine, name: str, value: Any, alias: str) -> None:
    if attrs.get(name, value) not in (value, getattr(now, name)):
        raise serializers.ValidationError({alias: f"It disagrees with {name}. Leave one out."})
    attrs[name] = value


class LinePositionSerializer(serializers.Serializer):
    position = serializers.IntegerField()
    label = LabelField()  # type: ignore[assignment]
    check = serializers.CharField(help_text="Its check digits.")


class PickerSerializer(InCentreSerializer):
    name = CodeField(max_length=NAME_LENGTH)
    code = CodeField(required=False, help_text="Their badge. By default, Pickweb makes one up.")

    class Meta:
        model = Badge
        fields = ["id", "dc", "name", "code", "active"]


class SkuEntrySerializer(StrictSerializer):
    code = CodeField()
    description = AttributeField()
    style = AttributeField()  # type: ignore[assignment]
    colour = AttributeField()
    size = AttributeField()
    barcode = AttributeField(help_text="Any one form of it: EAN, UPC or GS1.")
    positions_needed = WidthField()


class SkuSerializer(InCentreSerializer, SkuEntrySerializer):
    class Meta:
        model = Sku
        fields = [
            *("id", "dc", "code", "description", "style", "colour", "size"),
            *("barcode", "positions_needed"),
        ]

    def validate_code(self, code: str) -> str:
        if isinstance(self.instance, Sku) and self.instance.code != code:
            raise serializers.ValidationError("Plans know a SKU by its code, so that stays.")
        return code


class BulkSkusSerializer(StrictSerializer):
    dc = OwnField(queryset=DistributionCentre.objects.all())
    skus = SkuListField(child=SkuEntrySerializer(), key="code")


class UpsertedSerializer(serializers.Serializer):
    count = serializers.IntegerField(help_text="SKUs created, updated or found as given.")


class RuleSerializer(InCentreSerializer):
    known_by = "name"

    name = CodeField(max_length=TEXT_LENGTH)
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
