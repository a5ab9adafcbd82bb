from dataclasses import fields
from functools import cached_property
from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from lines.api import filters
from lines.api.base import CentreViewSet
from lines.api.floor import JSON_ONLY
from lines.api.parsers import ShallowJSONParser
from lines.api.retries import idempotent
from lines.api.runs import QUEUED, queued
from lines.api.schema import FILE
from lines.api.serializers import backtests as forms
from lines.api.serializers.centres import LineSerializer
from lines.api.serializers.demand import form_for
from lines.api.serializers.fields import FormatSerializer
from lines.downloads import download
from lines.files import Source
from lines.files.named_columns import NamedColumns
from lines.models import Backtest
from lines.services.planning import backtests, uploads
from optimisation.history import BacktestOptions

BODIES = {
    "application/json": forms.NewBacktestSerializer,
    "multipart/form-data": forms.BacktestFilesSerializer,
}


class Backtests(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin, CentreViewSet
):
    """What a pick log shows, and what Pickweb would have saved. The list leaves out the results."""

    queryset = Backtest.objects.select_related("centre").defer("log", "skus", "results")
    filterset_class = filters.BacktestFilter
    parser_classes = [ShallowJSONParser, MultiPartParser]
    upload_action = "create"

    def get_serializer_class(self) -> Any:
        listing = self.action == "list"
        return forms.BacktestSummarySerializer if listing else forms.BacktestSerializer

    @extend_schema(request=BODIES, responses=QUEUED)
    @idempotent
    def create(self, request: Request) -> Response:
        """Backtest a log in the background. The run's `backtest` gets the result."""
        return queued(backtests.request_backtest(user=self.user, **self.upload))

    @extend_schema(request={"application/json": forms.BacktestChangeSerializer})
    def partial_update(self, request: Request, pk: int) -> Response:
        """Change its name, the cost of an hour, or whether pickers are named."""
        backtest, changes = self.get_object(), self.validated(forms.BacktestChangeSerializer)
        changed = backtests.change(backtest, changes, user=self.user)
        return Response(self.get_serializer(changed).data)

    @extend_schema(parameters=[FormatSerializer], responses=FILE)
    @action(["get"], detail=True)
    def export(self, request: Request, pk: int) -> HttpResponse:
        """The saving of each step. A workbook adds the times, waves, pickers and doubts."""
        backtest, chosen = self.get_object(), self.validated(FormatSerializer, request.query_params)
        return download(backtests.export(backtest, **chosen))

    @extend_schema(request=forms.AdoptTimesSerializer, responses=LineSerializer)
    @action(["post"], detail=True, url_path="adopt-times", **JSON_ONLY)
    @idempotent
    def adopt_times(self, request: Request, pk: int) -> Response:
        """Make the fitted times a line's own."""
        backtest, given = self.get_object(), self.validated(forms.AdoptTimesSerializer)
        line = backtests.adopt_times(backtest, given["line"], user=self.user)
        return Response(LineSerializer(line).data)

    def perform_destroy(self, instance: Any) -> None:
        backtests.delete(instance, user=self.user)

    @cached_property
    def upload(self) -> dict[str, Any]:
        given = self.validated(form_for(self.request, BODIES))
        self.check_may_create(centre := given["dc"])
        sources, line = uploads.sources(given, backtests.KINDS), given.get("line")
        if isinstance(given["log"], str):
            sources["log"] = Source("log", given["log"].encode(errors="replace"))
        named = NamedColumns.parse(given.get("column", ()), list(sources), "column")
        choices, destination = given.get("choices", {}), backtests.destination(line)
        return {
            "centre": centre,
            "contents": backtests.read(centre, sources, choices, destination, columns=named),
            "options": {f.name: given[f.name] for f in fields(BacktestOptions) if f.name in given},
            "line": line,
            **{name: given[name] for name in ("reference", "hourly_cost", "names")},
        }
