"""Master data: centres, lines, SKUs and rules."""

from functools import cached_property
from typing import Any

from django.core.exceptions import PermissionDenied
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from lines import access
from lines.access import Right
from lines.api import filters
from lines.api.base import CentreViewSet
from lines.api.retries import idempotent
from lines.api.serializers import centres as forms
from lines.models import AdjacencyRule, Badge, DistributionCentre, PickingLine, Sku
from lines.services import idempotency
from lines.services.centres import centres, rules, skus
from lines.services.centres.edits import Changes
from lines.services.scanning import badges, codes


class EditableViewSet(
    mixins.CreateModelMixin,
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    mixins.UpdateModelMixin,
    CentreViewSet,
):
    """Hands a new row, or a stored one and its changes, to `store`, which calls its service."""

    def store(self, row: Any, changes: Changes | None = None) -> Any:
        raise NotImplementedError

    @idempotent
    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().create(request, *args, **kwargs)

    def perform_create(self, serializer: Any) -> None:
        row = serializer.Meta.model(**serializer.validated_data)
        self.check_may_create(row.centre)
        serializer.instance = self.store(row)

    def perform_update(self, serializer: Any) -> None:
        serializer.instance = self.store(serializer.instance, serializer.validated_data)


class Centres(EditableViewSet):
    """Distribution centres. Only a site administrator may create one."""

    queryset = DistributionCentre.objects.all()
    serializer_class = forms.CentreSerializer
    filterset_class = filters.CentreFilter
    read_right, write_right = Right.ENTER, Right.MANAGE

    def check_may_create(self, centre: DistributionCentre) -> None:
        if not self.user.is_superuser:
            raise PermissionDenied("Only a site administrator may create a centre.")

    def check_repeat(self, body: Any, status: int) -> None:
        self.check_may_create(DistributionCentre(pk=body["id"]))
        idempotency.require_kept(DistributionCentre, [body["id"]])

    def store(self, row: DistributionCentre, changes: Changes | None = None) -> DistributionCentre:
        return centres.save_centre(row, changes, user=self.user)


class Lines(mixins.DestroyModelMixin, EditableViewSet):
    """Picking lines, with their way of picking and their times."""

    queryset = PickingLine.objects.select_related("centre")
    serializer_class = forms.LineSerializer
    filterset_class = filters.LineFilter
    read_right = Right.ENTER

    def store(self, row: PickingLine, changes: Changes | None = None) -> PickingLine:
        return centres.save_line(row, changes, user=self.user)

    def perform_destroy(self, instance: Any) -> None:
        centres.delete_line(instance, user=self.user)

    @extend_schema(responses=forms.LinePositionSerializer(many=True), filters=False)
    @action(["get"], detail=True, cursor_key="position")
    def positions(self, request: Request, pk: int) -> Response:
        """Each position's check digits and label, for a voice system or stickers of your own."""
        line = self.get_object()
        digits = codes.check_digits(line.pk)[: line.locations]
        rows: Any = [{"position": at, "check": check} for at, check in enumerate(digits, start=1)]
        for row, label in zip(rows, line.labels, strict=False):
            row["label"] = label
        return self.get_paginated_response(self.paginate_queryset(rows))


class Pickers(mixins.DestroyModelMixin, EditableViewSet):
    """A centre's pickers, with the codes on their badges."""

    queryset = Badge.objects.select_related("centre")
    serializer_class = forms.PickerSerializer
    filterset_class = filters.PickerFilter
    read_right = Right.PLAN  # a badge's code signs its picker in

    def store(self, row: Badge, changes: Changes | None = None) -> Badge:
        return badges.save_badge(row, changes, user=self.user)

    def perform_destroy(self, instance: Any) -> None:
        badges.delete_badge(instance, user=self.user)


class Skus(mixins.DestroyModelMixin, EditableViewSet):
    """SKU master data. A wave also creates the SKUs that it names."""

    queryset = Sku.objects.select_related("centre")
    serializer_class = forms.SkuSerializer
    filterset_class = filters.SkuFilter
    upload_action = "bulk"

    def known_count(self, asked: dict[str, Any]) -> int | None:
        own = access.within(DistributionCentre.objects.all(), self.user, self.read_right)
        if asked.keys() - {"dc"}:
            return None
        if not asked:
            return sum(map(skus.count, own))
        return next((skus.count(one) for one in own if asked == {"dc": str(one.pk)}), None)

    def store(self, row: Sku, changes: Changes | None = None) -> Sku:
        return skus.save_sku(row, changes, user=self.user)

    def perform_destroy(self, instance: Any) -> None:
        skus.delete_skus([instance], user=self.user)

    @extend_schema(request=forms.BulkSkusSerializer, responses=forms.UpsertedSerializer)
    @action(["post"], detail=False)
    @idempotent
    def bulk(self, request: Request) -> Response:
        """Create or update many SKUs by code, all or nothing. A field left out keeps its value."""
        centre, rows = self.upload["dc"], {sku["code"]: sku for sku in self.upload["skus"]}
        self.check_may_create(centre)
        stored = skus.upsert(centre, rows, user=self.user)
        return Response({"count": len(stored)})

    @cached_property
    def upload(self) -> dict[str, Any]:
        return self.validated(forms.BulkSkusSerializer)


class Rules(mixins.DestroyModelMixin, EditableViewSet):
    """Adjacency rules: which SKUs stay apart, and by how much."""

    queryset = AdjacencyRule.objects.select_related("centre")
    serializer_class = forms.RuleSerializer
    filterset_class = filters.RuleFilter

    def store(self, row: AdjacencyRule, changes: Changes | None = None) -> AdjacencyRule:
        return rules.save_rule(row, changes, user=self.user)

    def perform_destroy(self, instance: Any) -> None:
        rules.delete_rule(instance, user=self.user)
