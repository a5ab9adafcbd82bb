from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.serializers import DictField, FloatField, IntegerField, ListField

from lines.api.serializers.fields import IdField, StrictSerializer
from lines.limits import MAX_COMPARED_PLANS
from lines.models import Simulation
from lines.services.planning.simulations import figures_of
from optimisation.options import MAX_SEED
from optimisation.simulation import DEFAULT_REPLICATIONS, MAX_PICKERS, MAX_REPLICATIONS


class NewSimulationSerializer(StrictSerializer):
    pickers = IntegerField(
        required=False, min_value=1, max_value=MAX_PICKERS, help_text="By default, the line's."
    )
    replications = IntegerField(
        default=DEFAULT_REPLICATIONS, min_value=1, max_value=MAX_REPLICATIONS
    )
    seed = IntegerField(default=0, min_value=0, max_value=MAX_SEED)
    compare_with = ListField(
        child=IdField(),
        required=False,
        max_length=MAX_COMPARED_PLANS,
        help_text="Other plans of the wave to simulate on the same random numbers.",
    )
    picker_lists = serializers.BooleanField(
        default=False, help_text="Also simulate the plan as one fixed list for each picker."
    )


class SpreadSerializer(serializers.Serializer):
    mean = FloatField()
    sd = FloatField()


class IntervalSerializer(serializers.Serializer):
    """A mean with its 95% confidence interval, which one replication does not give."""

    mean = FloatField()
    low = FloatField(allow_null=True)
    high = FloatField(allow_null=True)


class SavingSerializer(serializers.Serializer):
    minutes = IntervalSerializer()
    picker_hours = IntervalSerializer()
    distance = IntervalSerializer()
    share = FloatField(help_text="Of the fixed list's minutes.")


class CurvePointSerializer(serializers.Serializer):
    pickers = IntegerField()
    minutes = FloatField()
    lost_share = FloatField()


class ScenarioSerializer(serializers.Serializer):
    minutes = SpreadSerializer(help_text="Completion time.")
    cycles = SpreadSerializer(help_text="The team's.")
    distance = SpreadSerializer()
    lost_minutes = SpreadSerializer(help_text="Per picker.")
    picker_hours = SpreadSerializer()
    saving = SavingSerializer(allow_null=True, help_text="Against the fixed list.")
    replication_minutes = ListField(child=FloatField())
    time_minutes = DictField(child=FloatField(), help_text="Walking, picking, packing and lost.")
    lost_minutes_by_cause = DictField(child=FloatField())
    lost_share = FloatField()
    picks_per_cycle = ListField(child=FloatField(), help_text="By picker.")
    queue_minutes = ListField(child=FloatField(), help_text="By position.")
    lost_minutes_by_position = ListField(child=FloatField())
    curve = CurvePointSerializer(many=True, help_text="Completion time by size of team.")


class ComparedSerializer(ScenarioSerializer):
    plan = IntegerField()
    fixed_list = ScenarioSerializer(
        allow_null=True, help_text="Its own, which `saving` is against."
    )


class SimulationSummarySerializer(serializers.ModelSerializer):
    times = DictField(child=FloatField(), help_text="The line's times when it was simulated.")

    class Meta:
        model = Simulation
        fields = ["id", "plan", "pickers", "replications", "seed", "times", "created_at"]


class SimulationSerializer(SimulationSummarySerializer):
    """All figures are simulated."""

    fixed_list = ScenarioSerializer(source="results.fixed_list")
    optimised = ScenarioSerializer(source="results.optimised")
    picker_lists = ScenarioSerializer(source="results.picker_lists", allow_null=True)
    compared = serializers.SerializerMethodField()

    class Meta(SimulationSummarySerializer.Meta):
        fields = [
            *SimulationSummarySerializer.Meta.fields,
            *("fixed_list", "optimised", "picker_lists", "compared"),
        ]

    @extend_schema_field(ComparedSerializer(many=True))
    def get_compared(self, simulation: Simulation) -> list[dict[str, Any]]:
        return [
            {
                "plan": outcome.plan_id,
                **figures_of(outcome, simulation),
                "fixed_list": simulation.results.get(outcome.baseline_scenario),
            }
            for outcome in simulation.outcomes.exclude(plan=simulation.plan_id)
        ]
