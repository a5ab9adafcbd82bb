from typing import Any

from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, IntegerField, ListField

from lines.api.serializers.fields import FormatSerializer, StrictSerializer
from lines.api.serializers.runs import OptionsSerializer
from lines.models import Plan, Release
from lines.services import ranking
from lines.services.floor import releases
from optimisation.simulation import MAX_PICKERS


class WaveSizeSerializer(serializers.Serializer):
    orders = IntegerField()
    skus = IntegerField()
    picks = IntegerField(help_text="Distinct pairs of order and SKU.")
    units = IntegerField()
    locations = IntegerField()


class PlannedTaskSerializer(serializers.Serializer):
    orders = ListField(child=CharField(), help_text="One order, or two when paired.")
    start = IntegerField(help_text="The position of its first pick.")
    end = IntegerField(help_text="The position of its last pick.")


class ViolationSerializer(serializers.Serializer):
    rule = CharField()
    skus = ListField(child=CharField())
    positions = ListField(child=IntegerField())


class BaselineSerializer(serializers.Serializer):
    """The fixed list on today's layout."""

    distance = IntegerField()
    cycles = IntegerField()
    layout = ListField(child=CharField(allow_null=True))
    violations = ViolationSerializer(many=True)


class RecordedRuleSerializer(serializers.Serializer):
    name = CharField()
    kind = CharField()
    separation = IntegerField()
    attributes = ListField(child=CharField())
    colours = ListField(child=CharField())
    skus = ListField(child=CharField())


class PlanSummarySerializer(serializers.ModelSerializer):
    wave_id = IntegerField()
    optimal = BooleanField(help_text="Proven: cycles equal the lower bound.")
    outdated = BooleanField(help_text="The wave's orders or layout have been replaced since.")
    what_if = BooleanField(help_text="It picks in another mode than its line, so it never leads.")

    class Meta:
        model = Plan
        fields = [
            *("id", "wave_id", "label", "distance", "cycles", "lower_bound", "optimal"),
            *("outdated", "what_if", "created_at"),
        ]


class PlanSerializer(PlanSummarySerializer):
    """The plan as `pickweb plan --json` prints it, and what is known of it since."""

    wave = WaveSizeSerializer()
    layout = ListField(child=CharField(allow_null=True), help_text="From position 1.")
    sequence = PlannedTaskSerializer(many=True)
    violations = ViolationSerializer(many=True)
    baseline = BaselineSerializer()
    solve_seconds = serializers.FloatField()
    cuts = ListField(child=IntegerField(), help_text="The spans over each position.")
    loads = ListField(child=IntegerField(), help_text="The picks at each position.")
    stock = ListField(child=IntegerField(), help_text="The units to stock at each position.")
    options = OptionsSerializer()
    rules = RecordedRuleSerializer(many=True, help_text="Those it was made under.")
    rules_changed = BooleanField()

    class Meta(PlanSummarySerializer.Meta):
        fields = [
            *PlanSummarySerializer.Meta.fields,
            *("wave", "layout", "sequence", "violations", "baseline", "solve_seconds", "cuts"),
            *("loads", "stock", "options", "rules", "rules_changed"),
        ]

    def to_representation(self, instance: Plan) -> dict[str, Any]:
        summary = PlanSummarySerializer(instance).data
        return {
            **summary,
            **instance.load().to_dict(),
            "rules_changed": ranking.rules_changed(instance),
        }


class PickerListsSerializer(FormatSerializer):
    pickers = IntegerField(
        required=False, min_value=1, max_value=MAX_PICKERS, help_text="By default, the line's."
    )


class NewReleaseSerializer(StrictSerializer):
    override_rules = BooleanField(
        default=False, help_text="Release although the layout breaks a rule. This is recorded."
    )


class ReleaseSerializer(serializers.ModelSerializer):
    released_by = CharField(allow_null=True)
    overridden = ViolationSerializer(many=True)
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = Release
        fields = ["id", "wave", "plan", "released_by", "released_at", "overridden", "warnings"]

    def get_warnings(self, release: Release) -> list[str]:
        """What did not stop the release, such as that the plan is a what-if."""
        return releases.warnings(release)
