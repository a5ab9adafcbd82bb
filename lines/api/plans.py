"""Plans, their files, their simulations and their release."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from lines.api import filters
from lines.api.base import CentreViewSet
from lines.api.retries import idempotent
from lines.api.runs import QUEUED, queued
from lines.api.schema import FILE
from lines.api.serializers import plans as forms
from lines.api.serializers import simulations as simulation_forms
from lines.api.serializers.fields import FormatSerializer
from lines.downloads import download
from lines.models import Plan, Release, Simulation
from lines.services.floor import ledger, releases
from lines.services.planning import exports, simulations, waves


class Plans(mixins.ListModelMixin, mixins.RetrieveModelMixin, CentreViewSet):
    """Plans. They never change; the list leaves out their layouts and sequences."""

    queryset = Plan.objects.select_related("wave__line__centre").defer("document")
    filterset_class = filters.PlanFilter

    def get_object(self) -> Any:
        plan = super().get_object()
        waves.require_detail(plan.wave)
        return plan

    def get_serializer_class(self) -> Any:
        return forms.PlanSummarySerializer if self.action == "list" else forms.PlanSerializer

    @extend_schema(parameters=[FormatSerializer], responses=FILE)
    @action(["get"], detail=True)
    def export(self, request: Request, pk: int) -> HttpResponse:
        """The picks in walking order. A workbook adds the summary and the layout."""
        plan, chosen = self.get_object(), self.validated(FormatSerializer, request.query_params)
        return download(exports.plan_file(plan, **chosen))

    @extend_schema(parameters=[FormatSerializer], responses=FILE)
    @action(["get"], detail=True, url_path="build-sheet")
    def build_sheet(self, request: Request, pk: int) -> HttpResponse:
        """What to stock at each position. For a released plan, it follows changes to the orders."""
        plan, chosen = self.get_object(), self.validated(FormatSerializer, request.query_params)
        return download(exports.build_sheet(plan, ledger.as_it_stands(plan), **chosen))

    @extend_schema(parameters=[forms.PickerListsSerializer], responses=FILE)
    @action(["get"], detail=True, url_path="picker-lists")
    def picker_lists(self, request: Request, pk: int) -> HttpResponse:
        """One list for each picker, balanced by time, for systems that cannot call `next`."""
        plan = self.get_object()
        chosen = self.validated(forms.PickerListsSerializer, request.query_params)
        pickers = chosen.get("pickers", plan.wave.line.pickers)
        return download(exports.picker_lists_file(plan, pickers, chosen["format"]))

    @extend_schema(request=simulation_forms.NewSimulationSerializer, responses=QUEUED)
    @action(["post"], detail=True)
    @idempotent
    def simulations(self, request: Request, pk: int) -> Response:
        """Simulate the plan beside the fixed list, in the background."""
        plan, chosen = self.get_object(), self.validated(simulation_forms.NewSimulationSerializer)
        return queued(simulations.request_simulation(plan, user=self.user, **chosen))

    @extend_schema(request=forms.NewReleaseSerializer, responses=forms.ReleaseSerializer)
    @action(["post"], detail=True, creates=Release)
    @idempotent
    def release(self, request: Request, pk: int) -> Response:
        """Make the plan the wave's work, and freeze the wave. Repeating this is harmless."""
        plan, chosen = self.get_object(), self.validated(forms.NewReleaseSerializer)
        released = releases.release(plan, user=self.user, **chosen)
        return Response(forms.ReleaseSerializer(released).data)


class Simulations(mixins.ListModelMixin, mixins.RetrieveModelMixin, CentreViewSet):
    """Simulated completion times. The list leaves out the figures."""

    queryset = Simulation.objects.defer("packed_replay")
    filterset_class = filters.SimulationFilter

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().defer("results")

    def get_serializer_class(self) -> Any:
        if self.action == "list":
            return simulation_forms.SimulationSummarySerializer
        return simulation_forms.SimulationSerializer
