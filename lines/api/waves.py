"""Waves: their orders and their runs. For their picking, see `floor`."""

from functools import cached_property
from http import HTTPStatus
from typing import Any

from django.db.models import Prefetch
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from lines import access
from lines.access import Right
from lines.api import filters
from lines.api.floor import JSON_ONLY, FloorRoutes
from lines.api.parsers import ShallowJSONParser
from lines.api.retries import idempotent
from lines.api.runs import QUEUED, queued
from lines.api.serializers import waves as forms
from lines.api.serializers.demand import contents_of, form_for, with_columns
from lines.api.serializers.order_lines import OrderSerializer
from lines.api.serializers.runs import NewRunSerializer
from lines.models import OrderLine, Wave
from lines.services.planning import advice, pins, plans, waves
from lines.services.planning.uploads import Destination
from lines.services.scheduling import returns
from optimisation import InputError

WAVE_BODIES = {
    "application/json": forms.NewWaveSerializer,
    "multipart/form-data": forms.WaveFilesSerializer,
}


class Waves(mixins.ListModelMixin, mixins.RetrieveModelMixin, FloorRoutes):
    """Waves: the orders for the SKUs that stand on a line together."""

    queryset = Wave.objects.select_related("line__centre")
    serializer_class = forms.WaveSerializer
    filterset_class = filters.WaveFilter
    parser_classes = [ShallowJSONParser, MultiPartParser]
    read_right = Right.ENTER
    upload_action = "create"

    def get_object(self) -> Any:
        """Of a pruned wave only its own row can be read. `next` finds that out under its lock."""
        wave = super().get_object()
        if self.action not in ("retrieve", "next"):
            waves.require_detail(wave)
        return wave

    @extend_schema(request=WAVE_BODIES, responses={201: forms.WaveSerializer})
    @idempotent
    def create(self, request: Request) -> Response:
        """Store a wave from JSON or from files, all or nothing."""
        wave = waves.create_wave(user=self.user, **self.upload)
        created = Response(self.get_serializer(wave).data, HTTPStatus.CREATED)
        return with_columns(created, self.upload["contents"])

    @extend_schema(request=WAVE_BODIES)
    def update(self, request: Request, pk: int) -> Response:
        """Replace the orders and layout of an unreleased wave. Its plans go out of date."""
        wave, given = self.get_object(), dict(self.upload)
        if given.pop("line") != wave.line:
            raise InputError("A wave stays on its line. Create a new one instead.", field="line")
        wave = waves.replace_contents(wave, user=self.user, **given)
        return with_columns(Response(self.get_serializer(wave).data), given["contents"])

    def destroy(self, request: Request, pk: int) -> Response:
        """Delete a wave that is not released, with its plans. Its runs stop.

        The orders of one that was accepted from a schedule go back to the backlog.
        """
        returns.delete_wave(self.get_object(), user=self.user)
        return Response(status=HTTPStatus.NO_CONTENT)

    @extend_schema(responses=OrderSerializer(many=True), filters=False)
    @action(["get"], detail=True, right=Right.VIEW)
    def orders(self, request: Request, pk: int) -> Response:
        """The orders as stored, in the order of the fixed list."""
        lines = Prefetch("lines", OrderLine.objects.select_related("sku").order_by("pk"))
        orders = self.get_object().orders.order_by("place").prefetch_related(lines)
        page = self.paginate_queryset(orders)
        return self.get_paginated_response(OrderSerializer(page, many=True).data)

    @extend_schema(request=forms.PinSerializer)
    @action(["post"], detail=True, **JSON_ONLY)
    @idempotent
    def pins(self, request: Request, pk: int) -> Response:
        """Pin one of the wave's SKUs to a position, or unpin it. Repeating this is harmless."""
        wave, given = self.get_object(), self.validated(forms.PinSerializer)
        return Response(self.get_serializer(pins.set_pin(wave, user=self.user, **given)).data)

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
            return Response(forms.AdviceSerializer(latest.load()).data)
        raise NotFound("This wave has no advice yet. POST to this route to get some.")

    @extend_schema(request=None, responses=QUEUED)
    @advice.mapping.post
    @idempotent
    def request_advice(self, request: Request, pk: int) -> Response:
        """Try each change of practice on this wave, in the background."""
        return queued(advice.request_advice(self.get_object(), user=self.user))

    @cached_property
    def upload(self) -> dict[str, Any]:
        given = self.validated(form_for(self.request, WAVE_BODIES))
        line = given["line"]
        access.require(self.user, line.centre, Right.PLAN)
        contents = contents_of(given, line.centre, Destination.wave_on(line))
        return {"line": line, "contents": contents, "reference": given["reference"]}
