from functools import cached_property
from typing import Any

from django.db.models import Prefetch, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from lines import access
from lines.api import filters
from lines.api.base import CentreViewSet
from lines.api.parsers import ShallowJSONParser
from lines.api.retries import idempotent
from lines.api.runs import QUEUED, queued
from lines.api.serializers import allocations as forms
from lines.api.serializers.demand import contents_of, form_for, with_columns
from lines.models import Allocation, Wave
from lines.services import idempotency
from lines.services.planning import allocations
from lines.services.planning.uploads import Destination

BODIES = {
    "application/json": forms.NewAllocationSerializer,
    "multipart/form-data": forms.AllocationFilesSerializer,
}
OPTIONS = ("balance", "time_limit", "iterations", "seed")


class Allocations(mixins.ListModelMixin, mixins.RetrieveModelMixin, CentreViewSet):
    """Which pending SKUs go on which free line. The list leaves out the results."""

    queryset = Allocation.objects.defer("demand", "received").prefetch_related(
        "lines", Prefetch("waves", Wave.objects.order_by("pk"))
    )
    filterset_class = filters.AllocationFilter
    parser_classes = [ShallowJSONParser, MultiPartParser]
    upload_action = "create"

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().defer("results")

    def get_serializer_class(self) -> Any:
        listing = self.action == "list"
        return forms.AllocationSummarySerializer if listing else forms.AllocationSerializer

    @extend_schema(request=BODIES, responses=QUEUED)
    @idempotent
    def create(self, request: Request) -> Response:
        """Allocate in the background. The run's `allocation` gets the result."""
        run = allocations.request_allocation(user=self.user, **self.upload)
        return with_columns(queued(run), self.upload["contents"])

    @extend_schema(request=None)
    @action(["post"], detail=True)
    @idempotent
    def accept(self, request: Request, pk: int) -> Response:
        """Create the waves. Repeating this is harmless."""
        allocations.accept(self.get_object(), user=self.user)
        return Response(self.get_serializer(self.get_object()).data)

    def check_repeat(self, body: Any, status: int) -> None:
        super().check_repeat(body, status)
        if self.action == "accept":
            idempotency.require_kept(Wave, body["waves"])

    @cached_property
    def upload(self) -> dict[str, Any]:
        given = self.validated(form_for(self.request, BODIES))
        centre = given["lines"][0].centre
        access.require(self.user, centre, access.Right.PLAN)
        return {
            "lines": given["lines"],
            "contents": contents_of(given, centre, Destination.day_on(given["lines"])),
            "options": {name: given[name] for name in OPTIONS if name in given},
            "reference": given["reference"],
        }
