"""Shifts, the backlog, and the schedules that are made of them."""

from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from lines import access
from lines.access import Right
from lines.api import filters
from lines.api.base import CentreViewSet
from lines.api.centres import EditableViewSet
from lines.api.floor import JSON_ONLY
from lines.api.parsers import ShallowJSONParser
from lines.api.plans import FILE
from lines.api.retries import idempotent
from lines.api.runs import QUEUED, queued
from lines.api.serializers import schedules as forms
from lines.api.serializers.demand import contents_of, form_for, with_columns
from lines.downloads import download
from lines.models import DistributionCentre, PendingSku, Schedule, Shift, Wave
from lines.services import idempotency
from lines.services.centres import shifts
from lines.services.centres.edits import Changes
from lines.services.planning.uploads import Destination
from lines.services.scheduling import backlog, schedules

BACKLOG_BODIES = {
    "application/json": forms.NewBacklogSerializer,
    "multipart/form-data": forms.BacklogFilesSerializer,
}


class Shifts(mixins.DestroyModelMixin, EditableViewSet):
    """When a centre works, and with how many pickers. Where shifts overlap, these add up."""

    queryset = Shift.objects.select_related("centre")
    serializer_class = forms.ShiftSerializer
    filterset_class = filters.ShiftFilter

    def store(self, row: Shift, changes: Changes | None = None) -> Shift:
        return shifts.save_shift(row, changes, user=self.user)

    def perform_destroy(self, instance: Any) -> None:
        shifts.delete_shift(instance, user=self.user)


class Backlog(
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    mixins.UpdateModelMixin,
    mixins.DestroyModelMixin,
    CentreViewSet,
):
    """The demand that is in no wave yet, with a row for each SKU."""

    queryset = PendingSku.objects.select_related("centre", "sku")
    serializer_class = forms.BacklogSkuSerializer
    filterset_class = filters.BacklogFilter
    parser_classes = [ShallowJSONParser, MultiPartParser]
    upload_action = "create"

    @extend_schema(request=BACKLOG_BODIES, responses={200: forms.BacklogTotalsSerializer})
    @idempotent
    def create(self, request: Request) -> Response:
        """Add orders from JSON or from files, all or nothing."""
        totals = _totals(self.upload["centre"], backlog.add(user=self.user, **self.upload))
        return with_columns(totals, self.upload["contents"])

    @extend_schema(request=forms.BacklogCentreSerializer, responses=forms.BacklogTotalsSerializer)
    @action(["post"], detail=False, **JSON_ONLY)
    @idempotent
    def clear(self, request: Request) -> Response:
        """Empty a centre's backlog."""
        centre = self.validated(forms.BacklogCentreSerializer)["dc"]
        self.check_may_create(centre)
        backlog.clear(centre, user=self.user)
        return _totals(centre, [])

    @extend_schema(parameters=[forms.BacklogExportSerializer], responses=FILE, filters=False)
    @action(["get"], detail=False)
    def export(self, request: Request) -> HttpResponse:
        """A centre's backlog as an orders file, with its dates."""
        given = self.validated(forms.BacklogExportSerializer, request.query_params)
        access.require(self.user, given["dc"], Right.VIEW)
        return download(backlog.export(given["dc"], given["format"]))

    def perform_update(self, serializer: Any) -> None:
        changes = serializer.validated_data
        serializer.instance = backlog.change(serializer.instance, changes, user=self.user)

    def perform_destroy(self, instance: Any) -> None:
        backlog.remove(instance, user=self.user)

    @cached_property
    def upload(self) -> dict[str, Any]:
        given = self.validated(form_for(self.request, BACKLOG_BODIES))
        self.check_may_create(centre := given["dc"])
        contents = contents_of(given, centre, Destination.backlog_of(centre))
        return {"centre": centre, "contents": contents, "repeats": given["repeats"]}


class Schedules(mixins.ListModelMixin, mixins.RetrieveModelMixin, CentreViewSet):
    """The backlog cut into waves, with lines, teams and times. The list leaves out the results."""

    queryset = Schedule.objects.select_related("centre").defer("draft").prefetch_related("bookings")
    filterset_class = filters.ScheduleFilter

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().defer("results")

    def get_serializer_class(self) -> Any:
        listing = self.action == "list"
        return forms.ScheduleSummarySerializer if listing else forms.ScheduleSerializer

    @extend_schema(request=forms.NewScheduleSerializer, responses=QUEUED)
    @idempotent
    def create(self, request: Request) -> Response:
        """Schedule the backlog in the background. The run's `schedule` gets the result."""
        given = self.validated(forms.NewScheduleSerializer)
        centre, lines = given.pop("dc"), given.pop("lines", ())
        self.check_may_create(centre)
        return queued(schedules.request_schedule(centre, given, user=self.user, lines=lines))

    @extend_schema(request=forms.AcceptSerializer)
    @action(["post"], detail=True)
    @idempotent
    def accept(self, request: Request, pk: int) -> Response:
        """Create the next waves, or those named, and plan each on its scheduled layout."""
        schedule, given = self.get_object(), self.validated(forms.AcceptSerializer)
        schedules.accept(schedule, user=self.user, numbers=given.get("waves"))
        return Response(self.get_serializer(self.get_object()).data)

    def check_repeat(self, body: Any, status: int) -> None:
        super().check_repeat(body, status)
        if self.action == "accept":
            idempotency.require_kept(Wave, [accepted["wave"] for accepted in body["accepted"]])


def _totals(centre: DistributionCentre, warnings: list[str]) -> Response:
    return Response({"dc": centre.pk, **vars(backlog.totals(centre)), "warnings": warnings})
