"""The query parameters of each list."""

from datetime import UTC, datetime
from typing import Any

from django import forms
from django.db.models import QuerySet
from django_filters import rest_framework as filters
from django_filters.fields import IsoDateTimeField
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field

from lines import access
from lines.access import Right
from lines.api.serializers.fields import LARGEST_ID
from lines.files.formats.sheets import trim
from lines.models import (
    AdjacencyRule,
    Allocation,
    Backtest,
    Badge,
    DistributionCentre,
    PendingSku,
    Picker,
    PickingLine,
    Plan,
    Run,
    Schedule,
    Shift,
    Simulation,
    Sku,
    Task,
    TaskState,
    Wave,
)
from lines.services.errors import DetailRemoved
from lines.services.floor.reports import counts
from optimisation import InputError

PAGING = ("page", "page_size", "cursor")


@extend_schema_field(OpenApiTypes.INT)
class IdFilter(filters.Filter):
    """Unlike a model choice, it does not tell whether another centre has this id."""

    field_class = forms.IntegerField

    def __init__(self, path: str | None = None, **kwargs: Any) -> None:
        super().__init__(path, **{"min_value": 0, "max_value": LARGEST_ID, **kwargs})


class MomentField(IsoDateTimeField):
    """Gives UTC: PostgreSQL refuses some offsets that ISO 8601 allows."""

    def to_python(self, value: Any) -> datetime | None:
        moment = super().to_python(value)
        try:
            return moment.astimezone(UTC) if moment else None
        except OverflowError:
            raise forms.ValidationError("Give a moment in the years 1 to 9999.") from None


class MomentFilter(filters.IsoDateTimeFilter):
    field_class = MomentField


class StrictFilter(filters.FilterSet):
    """Refuses a misspelt filter, which would else give every row as if it matched."""

    def is_valid(self) -> bool:
        known = [*self.filters, *PAGING]
        for name in self.data:
            if name not in known:
                raise InputError(
                    f"{name}: Unknown. This list takes {', '.join(known)}.", field=name
                )
        return bool(super().is_valid())

    def filter_queryset(self, queryset: QuerySet[Any]) -> Any:
        asked = self.form.cleaned_data
        asked.update({name: trim(text) for name, text in asked.items() if isinstance(text, str)})
        return super().filter_queryset(queryset)


class DatedFilter(StrictFilter):
    created_after = MomentFilter("created_at", "gte")
    created_before = MomentFilter("created_at", "lt")


class CentreFilter(StrictFilter):
    class Meta:
        model = DistributionCentre
        fields = ["code"]


class LineFilter(StrictFilter):
    dc = IdFilter("centre")

    class Meta:
        model = PickingLine
        fields = ["code"]


class PickerFilter(StrictFilter):
    dc = IdFilter("centre")

    class Meta:
        model = Badge
        fields = ["name", "code", "active"]


class SkuFilter(StrictFilter):
    dc = IdFilter("centre")

    class Meta:
        model = Sku
        fields = ["code", "style", "colour", "size", "barcode"]


class RuleFilter(StrictFilter):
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


class TaskFilter(StrictFilter):
    wave = IdFilter(method="by_wave")
    picker = filters.CharFilter(method="by_picker")

    def by_wave(self, tasks: QuerySet[Task], _: str, pk: int) -> QuerySet[Task]:
        """An empty list would say that a pruned wave never had a task."""
        pruned = Wave.objects.filter(pk=pk, pruned_at__isnull=False)
        if wave := access.within(pruned, self.request.user, Right.ENTER).first():
            raise DetailRemoved(wave)
        return tasks.filter(release__wave=pk)

    def filter_queryset(self, queryset: QuerySet[Any]) -> Any:
        """Named releases keep the database from reading through years of done tasks."""
        asked = self.form.cleaned_data
        if asked["state"] in (TaskState.PENDING, TaskState.ACTIVE) and asked["wave"] is None:
            queryset = queryset.filter(release__in=counts.unfinished_releases())
        return super().filter_queryset(queryset)

    def by_picker(self, tasks: QuerySet[Task], _: str, name: str) -> QuerySet[Task]:
        return tasks.filter(picker__key=Picker.key_of(name))

    class Meta:
        model = Task
        fields = ["state"]


class AllocationFilter(DatedFilter):
    dc = IdFilter("centre")

    class Meta:
        model = Allocation
        fields: list[str] = []


class ShiftFilter(StrictFilter):
    dc = IdFilter("centre")

    class Meta:
        model = Shift
        fields: list[str] = []


class BacklogFilter(StrictFilter):
    dc = IdFilter("centre")
    sku = filters.CharFilter("sku__code")

    class Meta:
        model = PendingSku
        fields: list[str] = []


class ScheduleFilter(DatedFilter):
    dc = IdFilter("centre")

    class Meta:
        model = Schedule
        fields: list[str] = []


class BacktestFilter(DatedFilter):
    dc = IdFilter("centre")

    class Meta:
        model = Backtest
        fields: list[str] = []
