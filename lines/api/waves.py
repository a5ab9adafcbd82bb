"""Waves: their orders, their runs, and their picking."""

from http import HTTPStatus
from typing import Any

from django.http import Http404, HttpResponse, QueryDict
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from lines import access
from lines.access import Right
from lines.api import filters
from lines.api.base import CentreViewSet
from lines.api.parsers import ShallowJSONParser
from lines.api.runs import QUEUED, queued
from lines.api.schema import FILE
from lines.api.serializers import floor as floor_forms
from lines.api.serializers import waves as forms
from lines.api.serializers.demand import OrderSerializer, contents_of
from lines.api.serializers.fields import FormatSerializer
from lines.api.serializers.runs import NewRunSerializer
from lines.downloads import download
from lines.models import Wave
from lines.services import advice, dispatch, exports, floor, plans, releases, review, waves
from optimisation import InputError

WAVE_BODIES = {
    "application/json": forms.NewWaveSerializer,
    "multipart/form-data": forms.WaveFilesSerializer,
}
JSON_ONLY = {"parser_classes": [ShallowJSONParser]}


class Waves(mixins.ListModelMixin, mixins.RetrieveModelMixin, CentreViewSet):
    """Waves: the orders for the SKUs that stand on a line together."""

    queryset = Wave.objects.select_related("line__centre")
    serializer_class = forms.WaveSerializer
    filterset_class = filters.WaveFilter
    parser_classes = [ShallowJSONParser, MultiPartParser]
    read_right = Right.ENTER

    @extend_schema(request=WAVE_BODIES, responses={201: forms.WaveSerializer})
    def create(self, request: Request) -> Response:
        """Store a wave from JSON or from files, all or nothing."""
        given = self._given_wave()
        line = given["line"]
        access.require(self.user, line.centre, Right.PLAN)
        contents = contents_of(given, line.centre, line.locations)
        wave = waves.create_wave(
            line=line, contents=contents, user=self.user, reference=given["reference"]
        )
        return Response(self.get_serializer(wave).data, HTTPStatus.CREATED)

    @extend_schema(request=WAVE_BODIES)
    def update(self, request: Request, pk: int) -> Response:
        """Replace the orders and layout of an unreleased wave. Its plans go out of date."""
        wave, given = self.get_object(), self._given_wave()
        if given["line"] != wave.line:
            raise InputError("A wave stays on its line. Create a new one instead.", field="line")
        contents = contents_of(given, wave.centre, wave.line.locations)
        wave = waves.replace_contents(wave, contents, user=self.user, reference=given["reference"])
        return Response(self.get_serializer(wave).data)

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a wave that is not released, with its plans. Its runs stop."""
        waves.delete_wave(self.get_object(), user=self.user)
        return Response(status=HTTPStatus.NO_CONTENT)

    @extend_schema(responses=OrderSerializer(many=True), filters=False)
    @action(["get"], detail=True, right=Right.VIEW)
    def orders(self, request: Request, pk: int) -> Response:
        """The orders as stored, in the order of the fixed list."""
        orders = self.get_object().orders.order_by("place").prefetch_related("lines__sku")
        page = self.paginate_queryset(orders)
        return self.get_paginated_response(OrderSerializer(page, many=True).data)

    @extend_schema(request=NewRunSerializer, responses=QUEUED)
    @action(["post"], detail=True, **JSON_ONLY)
    def runs(self, request: Request, pk: int) -> Response:
        """Plan the wave in the background."""
        wave, chosen = self.get_object(), self.validated(NewRunSerializer)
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
        raise Http404

    @extend_schema(request=None, responses=QUEUED)
    @advice.mapping.post
    def request_advice(self, request: Request, pk: int) -> Response:
        """Try each change of practice on this wave, in the background."""
        return queued(advice.request_advice(self.get_object(), user=self.user))

    @extend_schema(request=None)
    @action(["post"], detail=True, **JSON_ONLY)
    def withdraw(self, request: Request, pk: int) -> Response:
        """Undo the wave's release, before picking starts."""
        wave = releases.withdraw(self.get_object(), user=self.user)
        return Response(self.get_serializer(wave).data)

    @extend_schema(
        request=floor_forms.NextSerializer,
        responses={200: floor_forms.TaskSerializer, 204: OpenApiResponse(None, "No task is left")},
    )
    @action(["post"], detail=True, right=Right.PICK, **JSON_ONLY)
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
        progress = floor.progress(floor.release_of(self.get_object()))
        return Response(floor_forms.ProgressSerializer(progress).data)

    @extend_schema(responses=floor_forms.ReviewSerializer)
    @action(["get"], detail=True, right=Right.VIEW)
    def review(self, request: Request, pk: int) -> Response:
        """Actual against planned walking and time, by picker."""
        found = review.review(floor.release_of(self.get_object()))
        return Response(floor_forms.ReviewSerializer(found).data)

    @extend_schema(responses=floor_forms.FitSerializer)
    @action(["get"], detail=True, right=Right.VIEW, url_path="fitted-times")
    def fitted_times(self, request: Request, pk: int) -> Response:
        """The line's walking and picking times, fitted to this wave's completed tasks."""
        return Response(review.fitted_times(floor.release_of(self.get_object())).to_dict())

    @extend_schema(parameters=[FormatSerializer], responses=FILE)
    @action(["get"], detail=True, right=Right.VIEW)
    def picked(self, request: Request, pk: int) -> HttpResponse:
        """What was picked and short, for each order line."""
        release = floor.release_of(self.get_object())
        chosen = self.validated(FormatSerializer, request.query_params)
        return download(exports.picked_file(release, **chosen))

    def _given_wave(self) -> dict[str, Any]:
        as_files = isinstance(self.request.data, QueryDict)
        return self.validated(forms.WaveFilesSerializer if as_files else forms.NewWaveSerializer)
