from typing import Annotated

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.serializers import DictField, FloatField, IntegerField, ListField

from lines.api.serializers.documents import DocumentField
from lines.api.serializers.fields import IdField, StrictSerializer
from lines.limits import MAX_COMPARED_PLANS
from lines.models import Simulation
from lines.services.planning.simulations import figures_of
from optimisation.documents import about
from optimisation.options import MAX_SEED
from optimisation.simulation import DEFAULT_REPLICATIONS, MAX_PICKERS, MAX_REPLICATIONS
from optimisation.simulation.results import Figures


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


class Compared(Figures):
    """Another plan, simulated on the same random numbers."""

    plan: int
    fixed_list: Annotated[Figures | None, about("Its own, which its `saving` is against.")]


class SimulationSummarySerializer(serializers.ModelSerializer):
    times = DictField(child=FloatField(), help_text="The line's times when it was simulated.")

    class Meta:
        model = Simulation
        fields = ["id", "plan", "pickers", "replications", "seed", "times", "created_at"]


class SimulationSerializer(SimulationSummarySerializer):
    """All figures are simulated."""

    fixed_list = DocumentField(Figures, source="scenarios.fixed_list")
    optimised = DocumentField(Figures, source="scenarios.optimised")
    picker_lists = DocumentField(Figures, source="scenarios.picker_lists", allow_null=True)
    compared = serializers.SerializerMethodField()

    class Meta(SimulationSummarySerializer.Meta):
        fields = [
            *SimulationSummarySerializer.Meta.fields,
            *("fixed_list", "optimised", "picker_lists", "compared"),
        ]

    @extend_schema_field(DocumentField(list[Compared]))
    def get_compared(self, simulation: Simulation) -> list[Compared]:
        return [
            {
                "plan": outcome.plan_id,
                **figures_of(outcome, simulation),
                "fixed_list": simulation.scenarios.get(outcome.baseline_scenario),
            }
            for outcome in simulation.outcomes.exclude(plan=simulation.plan_id)
        ]
