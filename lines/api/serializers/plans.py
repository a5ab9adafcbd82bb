from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, FloatField, IntegerField, ListField

import optimisation
from lines.api.serializers.documents import DocumentField, fields_of
from lines.api.serializers.fields import FormatSerializer, StrictSerializer
from lines.api.serializers.runs import OptionsSerializer
from lines.models import Plan, Release
from lines.services import ranking
from lines.services.floor import releases
from optimisation.documents import JsonObject, to_json
from optimisation.layouts import Conflict
from optimisation.metres import in_metres
from optimisation.rules import Violation
from optimisation.simulation import MAX_PICKERS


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

    options = OptionsSerializer()  # as a request gives them, with their choices
    rules_changed = BooleanField(help_text="The line's rules are no longer the plan's.")
    conflicts = DocumentField(
        tuple[Conflict, ...], help_text="Why it cannot be built on the line as that is now, if so."
    )
    labels = ListField(child=CharField(), help_text="In walking order, if the line has any.")
    distance_metres = FloatField(allow_null=True, help_text="If the line has `position_metres`.")

    class Meta(PlanSummarySerializer.Meta):
        fields = [
            *PlanSummarySerializer.Meta.fields,
            *("options", "rules_changed", "conflicts", "labels", "distance_metres"),
        ]

    def get_fields(self) -> dict[str, serializers.Field]:
        return fields_of(optimisation.Plan) | super().get_fields()

    def to_representation(self, instance: Plan) -> JsonObject:
        made, metres = instance.load(), instance.wave.line.position_metres
        [conflicts] = ranking.conflicts(instance.wave, [made.layout])
        return {
            **PlanSummarySerializer(instance).data,
            **made.to_dict(),
            "rules_changed": ranking.rules_changed(instance),
            "conflicts": to_json(conflicts),
            "labels": list(instance.labels.names),
            "distance_metres": metres and in_metres(made.distance, metres),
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
    overridden = DocumentField(tuple[Violation, ...])
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = Release
        fields = ["id", "wave", "plan", "released_by", "released_at", "overridden", "warnings"]

    def get_warnings(self, release: Release) -> list[str]:
        """What did not stop the release, such as that the plan is a what-if."""
        return releases.warnings(release)
