"""The routes of a wave that is released: picking it, changing it, and accounting for it."""

from http import HTTPStatus
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from lines.access import Right
from lines.api.base import CentreViewSet
from lines.api.parsers import ShallowJSONParser
from lines.api.retries import idempotent
from lines.api.schema import FILE
from lines.api.serializers import floor as forms
from lines.api.serializers import tasks as task_forms
from lines.api.serializers.fields import FormatSerializer
from lines.api.serializers.order_lines import changed_demand
from lines.downloads import download
from lines.models import Task, Wave
from lines.services.errors import Conflict
from lines.services.floor import cartons, ledger, releases, stock
from lines.services.floor.journal import release_of
from lines.services.floor.picking import dispatch
from lines.services.floor.picks import ENTRY
from lines.services.floor.reports import exports, progress, review
from lines.services.floor.supervision import changes, closing
from lines.services.prepared import Prepared
from lines.services.scanning import badges
from lines.services.scanning.badges import BADGE_KEY
from lines.services.scheduling import returns
from optimisation import InputError

JSON_ONLY: dict[str, Any] = {"parser_classes": [ShallowJSONParser]}
DEVICE_DIGITS = 12  # of a token's digest, which stands for its device


@Prepared
def _with_its_centre(pk: int) -> QuerySet[Wave]:
    waves = Wave.objects.select_related("line__centre").filter(pk=pk)
    return waves.only("line__centre__code", "line__centre__badges_required")


class FloorRoutes(CentreViewSet):
    @extend_schema(request=None)
    @action(["post"], detail=True, **JSON_ONLY)
    @idempotent
    def withdraw(self, request: Request, pk: int) -> Response:
        """Undo the wave's release, before picking starts."""
        wave = releases.withdraw(self.get_object(), user=self.user)
        return Response(self.get_serializer(wave).data)

    @extend_schema(
        request=task_forms.NextSerializer,
        responses={200: task_forms.TaskSerializer, 204: OpenApiResponse(None, "No task is left")},
    )
    @action(
        ["post"], detail=True, right=Right.PICK, lookup=_with_its_centre, creates=Task, **JSON_ONLY
    )
    @idempotent
    def next(self, request: Request, pk: int) -> Response:
        """The picker's next task; the same one again while it is open."""
        wave, given = self.get_object(), self.validated(task_forms.NextSerializer)
        given.setdefault("device", getattr(request.auth, "digest", "")[:DEVICE_DIGITS])
        if isinstance(text := given.get("position"), str):
            labels = wave.line.position_labels
            given["position"] = labels.find(text) or (
                ENTRY if text == "0" else labels.position(text)
            )
        if request.auth is None:  # the picker's page, and not a WMS
            badges.require_badge(wave.centre, request.session.get(BADGE_KEY), given["picker"])
        if (route := dispatch.next_task(wave, **given)) is None:
            return Response(status=HTTPStatus.NO_CONTENT)
        return Response(task_forms.TaskSerializer(route).data)

    @extend_schema(responses=forms.ProgressSerializer)
    @action(["get"], detail=True)
    def progress(self, request: Request, pk: int) -> Response:
        """How far the released wave is."""
        found = progress.progress(release_of(self.get_object()))
        return Response(forms.ProgressSerializer(found).data)

    @extend_schema(responses=forms.ReviewSerializer)
    @action(["get"], detail=True, right=Right.VIEW)
    def review(self, request: Request, pk: int) -> Response:
        """Actual against planned walking and time, by picker."""
        found = review.review(release_of(self.get_object()))
        return Response(forms.ReviewSerializer(found).data)

    @extend_schema(responses=forms.FitSerializer)
    @action(["get"], detail=True, right=Right.VIEW, url_path="fitted-times")
    def fitted_times(self, request: Request, pk: int) -> Response:
        """The line's walking and picking times, fitted to this wave's completed tasks."""
        release = release_of(self.get_object())
        try:
            return Response(review.fitted_times(release).to_dict())
        except InputError as error:
            raise Conflict(str(error), code="cannot_fit") from error

    @extend_schema(parameters=[FormatSerializer], responses=FILE)
    @action(["get"], detail=True, right=Right.VIEW)
    def picked(self, request: Request, pk: int) -> HttpResponse:
        """What was picked and short, for each order line."""
        release = release_of(self.get_object())
        chosen = self.validated(FormatSerializer, request.query_params)
        return download(exports.picked_file(release, **chosen))

    @extend_schema(request=forms.NewChangesSerializer, responses=forms.ChangesSerializer)
    @action(["post"], detail=True, **JSON_ONLY)
    @idempotent
    def changes(self, request: Request, pk: int) -> Response:
        """Cancel, replace, add and hurry orders, all or nothing. Repeating this is harmless."""
        wave, given = self.get_object(), self.validated(forms.NewChangesSerializer)
        orders, warnings = changed_demand(given.pop("orders"))
        made = changes.change_orders(wave, user=self.user, orders=orders, **given)
        made.warnings += warnings
        return Response(forms.ChangesSerializer(made).data)

    @extend_schema(request=forms.CloseSerializer)
    @action(["post"], detail=True, **JSON_ONLY)
    @idempotent
    def close(self, request: Request, pk: int) -> Response:
        """Close the wave early, and free its line. What was never picked stays open."""
        wave, given = self.get_object(), self.validated(forms.CloseSerializer)
        return Response(
            self.get_serializer(closing.close_early(wave, user=self.user, **given)).data
        )

    @extend_schema(request=forms.StockSerializer, responses=forms.StockOutsSerializer)
    @action(["post"], detail=True, url_path="stock-outs", **JSON_ONLY)
    @idempotent
    def stock_outs(self, request: Request, pk: int) -> Response:
        """A SKU has run out. Its tasks wait while there is other work, and then go short."""
        wave, given = self.get_object(), self.validated(forms.StockSerializer)
        release = stock.declare_stock_out(wave, user=self.user, **given)
        return Response(forms.StockOutsSerializer(release).data)

    @extend_schema(request=forms.StockSerializer, responses=forms.StockOutsSerializer)
    @action(["post"], detail=True, **JSON_ONLY)
    @idempotent
    def restocks(self, request: Request, pk: int) -> Response:
        """A SKU is there again. Its shorts become open, in new tasks."""
        wave, given = self.get_object(), self.validated(forms.StockSerializer)
        return Response(
            forms.StockOutsSerializer(stock.restock(wave, user=self.user, **given)).data
        )

    @extend_schema(
        parameters=[forms.LedgerQuerySerializer],
        responses={(200, "application/json"): forms.LedgerLineSerializer(many=True), **FILE},
        filters=False,
    )
    @action(["get"], detail=True, right=Right.VIEW, cursor_key="first")
    def ledger(self, request: Request, pk: int) -> HttpResponse:
        """What has become of each order line's units."""
        release = release_of(self.get_object())
        if chosen := self.validated(forms.LedgerQuerySerializer, request.query_params):
            return download(exports.ledger_file(release, **chosen))
        page = self.paginate_queryset(ledger.lines(release))
        return self.get_paginated_response(forms.LedgerLineSerializer(page, many=True).data)

    @extend_schema(
        parameters=[forms.CartonQuerySerializer],
        responses={(200, "application/json"): forms.CartonSerializer(many=True), **FILE},
        filters=False,
    )
    @action(["get"], detail=True, right=Right.VIEW, cursor_key="key")
    def cartons(self, request: Request, pk: int) -> HttpResponse:
        """What is in each carton."""
        release = release_of(self.get_object())
        chosen = self.validated(forms.CartonQuerySerializer, request.query_params)
        packed: Any = cartons.of_wave(release, chosen["order"])
        if "format" in chosen:
            return download(exports.cartons_file(release, packed, chosen["format"]))
        page = self.paginate_queryset(packed)
        return self.get_paginated_response(forms.CartonSerializer(page, many=True).data)

    @extend_schema(parameters=[FormatSerializer], responses=FILE)
    @action(["get"], detail=True, right=Right.VIEW)
    def remainder(self, request: Request, pk: int) -> HttpResponse:
        """What is short or open, as an orders file."""
        release = release_of(self.get_object())
        chosen = self.validated(FormatSerializer, request.query_params)
        return download(exports.remainder_file(release, **chosen))

    @extend_schema(request=forms.CarryOverSerializer)
    @action(["post"], detail=True, url_path="carry-over", creates=Wave, **JSON_ONLY)
    @idempotent
    def carry_over(self, request: Request, pk: int) -> Response:
        """Make a new wave of a closed wave's remainder. Repeating this gives the same wave."""
        wave, given = self.get_object(), self.validated(forms.CarryOverSerializer)
        return Response(self.get_serializer(closing.carry_over(wave, user=self.user, **given)).data)

    @extend_schema(request=task_forms.ReasonSerializer)
    @action(["post"], detail=True, url_path="to-backlog", **JSON_ONLY)
    @idempotent
    def to_backlog(self, request: Request, pk: int) -> Response:
        """Add a closed wave's remainder to the backlog. Repeating this is harmless."""
        wave, given = self.get_object(), self.validated(task_forms.ReasonSerializer)
        returns.return_remainder(wave, user=self.user, **given)
        return Response(self.get_serializer(wave).data)

    @extend_schema(
        parameters=[forms.EventQuerySerializer],
        responses=forms.EventSerializer(many=True),
        filters=False,
    )
    @action(["get"], detail=True, right=Right.VIEW, cursor_key="number")
    def events(self, request: Request, pk: int) -> Response:
        """What has happened on the floor, oldest first."""
        wave = self.get_object()
        after = self.validated(forms.EventQuerySerializer, request.query_params)["after"]
        page = self.paginate_queryset(wave.events.filter(number__gt=after).order_by("number"))
        return self.get_paginated_response(forms.EventSerializer(page, many=True).data)
