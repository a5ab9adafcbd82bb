"""The query parameters of each list."""

from typing import Any

from django import forms
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field

from lines.api.serializers.fields import LARGEST_ID
from lines.models import (
    AdjacencyRule,
    Allocation,
    DistributionCentre,
    PickingLine,
    Plan,
    Run,
    Simulation,
    Sku,
    Task,
    Wave,
)


@extend_schema_field(OpenApiTypes.INT)
class IdFilter(filters.Filter):
    """Unlike a model choice, it does not tell whether another centre has this id."""

    field_class = forms.IntegerField

    def __init__(self, path: str | None = None, **kwargs: Any) -> None:
        super().__init__(path, **{"min_value": 0, "max_value": LARGEST_ID, **kwargs})


class DatedFilter(filters.FilterSet):
    created_after = filters.IsoDateTimeFilter("created_at", lookup_expr="gte")
    created_before = filters.IsoDateTimeFilter("created_at", lookup_expr="lt")


class CentreFilter(filters.FilterSet):
    class Meta:
        model = DistributionCentre
        fields = ["code"]


class LineFilter(filters.FilterSet):
    dc = IdFilter("centre")

    class Meta:
        model = PickingLine
        fields = ["code"]


class SkuFilter(filters.FilterSet):
    dc = IdFilter("centre")

    class Meta:
        model = Sku
        fields = ["code", "style", "colour", "size"]


class RuleFilter(filters.FilterSet):
    dc = IdFilter("centre")
    line = IdFilter()

    class Meta:
        model = AdjacencyRule
        fields = ["kind", "enabled"]


class WaveFilter(DatedFilter):
    dc = IdFilter("line__centre")
    line = IdFilter()

    class Meta:
        model = Wave
        fields = ["reference", "status"]


class RunFilter(DatedFilter):
    dc = IdFilter("centre")
    wave = IdFilter()

    class Meta:
        model = Run
        fields = ["kind", "status"]


class PlanFilter(DatedFilter):
    dc = IdFilter("wave__line__centre")
    wave = IdFilter()

    class Meta:
        model = Plan
        fields: list[str] = []


class SimulationFilter(DatedFilter):
    wave = IdFilter("plan__wave")
    plan = IdFilter()

    class Meta:
        model = Simulation
        fields: list[str] = []


class TaskFilter(filters.FilterSet):
    wave = IdFilter("release__wave")
    picker = filters.CharFilter("picker__name")

    class Meta:
        model = Task
        fields = ["state"]


class AllocationFilter(DatedFilter):
    dc = IdFilter("centre")

    class Meta:
        model = Allocation
        fields: list[str] = []
