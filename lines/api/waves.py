"""Waves: their orders, their runs, and their picking."""

from functools import cached_property
from http import HTTPStatus
from typing import Any

from django.db.models import Prefetch
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from lines import access
from lines.access import Right
from lines.api import filters
from lines.api.base import CentreViewSet
from lines.api.parsers import ShallowJSONParser
from lines.api.retries import idempotent
from lines.api.runs import QUEUED, queued
from lines.api.schema import FILE
from lines.api.serializers import floor as floor_forms
from lines.api.serializers import waves as forms
from lines.api.serializers.demand import OrderSerializer, contents_of, form_for
from lines.api.serializers.fields import FormatSerializer
from lines.api.serializers.runs import NewRunSerializer
from lines.downloads import download
from lines.models import OrderLine, Task, Wave
from lines.services.errors import Conflict
from lines.services.floor import dispatch, exports, progress, releases, review
from lines.services.planning import advice, plans, waves
from optimisation import InputError

WAVE_BODIES = {
    "application/json": forms.NewWaveSerializer,
    "multipart/form-data": forms.WaveFilesSerializer,
}
JSON_ONLY: dict[str, Any] = {"parser_classes": [ShallowJSONParser]}
# `next` is the hot path, and building a wide SELECT is most of its time.
JUST_THE_CENTRE = Wave.objects.select_related("line__centre").only("line__centre__code")


class Waves(mixins.ListModelMixin, mixins.RetrieveModelMixin, CentreViewSet):
    """Waves: the orders for the SKUs that stand on a line together."""

    queryset = Wave.objects.select_related("line__centre")
    serializer_class = forms.WaveSerializer
    filterset_class = filters.WaveFilter
    parser_classes = [ShallowJSONParser, MultiPartParser]
    read_right = Right.ENTER
    upload_action = "create"

    @extend_schema(request=WAVE_BODIES, responses={201: forms.WaveSerializer})
    @idempotent
    def create(self, request: Request) -> Response:
        """Store a wave from JSON or from files, all or nothing."""
        wave = waves.create_wave(user=self.user, **self.upload)
        return Response(self.get_serializer(wave).data, HTTPStatus.CREATED)

    @extend_schema(request=WAVE_BODIES)
    def update(self, request: Request, pk: int) -> Response:
        """Replace the orders and layout of an unreleased wave. Its plans go out of date."""
        wave, given = self.get_object(), dict(self.upload)
        if given.pop("line") != wave.line:
            raise InputError("A wave stays on its line. Create a new one instead.", field="line")
        wave = waves.replace_contents(wave, user=self.user, **given)
        return Response(self.get_serializer(wave).data)

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a wave that is not released, with its plans. Its runs stop."""
        waves.delete_wave(self.get_object(), user=self.user)
        return Response(status=HTTPStatus.NO_CONTENT)

    @extend_schema(responses=OrderSerializer(many=True), filters=False)
    @action(["get"], detail=True, right=Right.VIEW)
    def orders(self, request: Request, pk: int) -> Response:
        """The orders as stored, in the order of the fixed list."""
        lines = Prefetch("lines", OrderLine.objects.select_related("sku").order_by("pk"))
        orders = self.get_object().orders.order_by("place").prefetch_related(lines)
        page = self.paginate_queryset(orders)
        return self.get_paginated_response(OrderSerializer(page, many=True).data)

    @extend_schema(request=NewRunSerializer, responses=QUEUED)
    @action(["post"], detail=True, **JSON_ONLY)
    @idempotent
    def runs(self, request: Request, pk: int) -> Response:
        """Plan the wave in the background."""
        wave, chosen = self.get_object(), self.validated(NewRunSerializer)
        if chosen.pop("locations", wave.line.locations) != wave.line.locations:
            raise InputError(
                f"Line {wave.line.code} has {wave.line.locations} positions. To plan on another "
                "ring, change the line's locations.",
                field="locations",
            )
        layout = chosen.pop("layout", None)
        options = plans.options_for(wave.line, chosen)
        return queued(plans.request_plan(wave, options, user=self.user, layout=layout))

    @extend_schema(responses=forms.AdviceSerializer)
    @action(["get"], detail=True, **JSON_ONLY)
    def advice(self, request: Request, pk: int) -> Response:
        """What each change of practice would save, as the last such run found."""
        wave = self.get_object()
        access.require(self.user, wave.centre, Right.VIEW)
        if latest := advice.latest(wave):
            return Response(latest.results)
        raise NotFound("This wave has no advice yet. POST to this route to get some.")

    @extend_schema(request=None, responses=QUEUED)
    @advice.mapping.post
    @idempotent
    def request_advice(self, request: Request, pk: int) -> Response:
        """Try each change of practice on this wave, in the background."""
        return queued(advice.request_advice(self.get_object(), user=self.user))

    @extend_schema(request=None)
    @action(["post"], detail=True, **JSON_ONLY)
    @idempotent
    def withdraw(self, request: Request, pk: int) -> Response:
        """Undo the wave's release, before picking starts."""
        wave = releases.withdraw(self.get_object(), user=self.user)
        return Response(self.get_serializer(wave).data)

    @extend_schema(
        request=floor_forms.NextSerializer,
        responses={200: floor_forms.TaskSerializer, 204: OpenApiResponse(None, "No task is left")},
    )
    @action(
        ["post"], detail=True, right=Right.PICK, queryset=JUST_THE_CENTRE, creates=Task, **JSON_ONLY
    )
    @idempotent
    def next(self, request: Request, pk: int) -> Response:
        """The picker's next task; the same one again while it is open."""
        task = dispatch.next_task(self.get_object(), **self.validated(floor_forms.NextSerializer))
        if task is None:
            return Response(status=HTTPStatus.NO_CONTENT)
        return Response(floor_forms.TaskSerializer(task).data)

    @extend_schema(responses=floor_forms.ProgressSerializer)
    @action(["get"], detail=True)
    def progress(self, request: Request, pk: int) -> Response:
        """How far the released wave is."""
        found = progress.progress(progress.release_of(self.get_object()))
        return Response(floor_forms.ProgressSerializer(found).data)

    @extend_schema(responses=floor_forms.ReviewSerializer)
    @action(["get"], detail=True, right=Right.VIEW)
    def review(self, request: Request, pk: int) -> Response:
        """Actual against planned walking and time, by picker."""
        found = review.review(progress.release_of(self.get_object()))
        return Response(floor_forms.ReviewSerializer(found).data)

    @extend_schema(responses=floor_forms.FitSerializer)
    @action(["get"], detail=True, right=Right.VIEW, url_path="fitted-times")
    def fitted_times(self, request: Request, pk: int) -> Response:
        """The line's walking and picking times, fitted to this wave's completed tasks."""
        release = progress.release_of(self.get_object())
        try:
            return Response(review.fitted_times(release).to_dict())
        except InputError as error:
            raise Conflict(str(error), code="cannot_fit") from error

    @extend_schema(parameters=[FormatSerializer], responses=FILE)
    @action(["get"], detail=True, right=Right.VIEW)
    def picked(self, request: Request, pk: int) -> HttpResponse:
        """What was picked and short, for each order line."""
        release = progress.release_of(self.get_object())
        chosen = self.validated(FormatSerializer, request.query_params)
        return download(exports.picked_file(release, **chosen))

    @cached_property
    def upload(self) -> dict[str, Any]:
        given = self.validated(form_for(self.request, WAVE_BODIES))
        line = given["line"]
        access.require(self.user, line.centre, Right.PLAN)
        contents = contents_of(given, line.centre, line.locations)
        return {"line": line, "contents": contents, "reference": given["reference"]}
