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
from lines.api.serializers import centres as forms
from lines.models import AdjacencyRule, DistributionCentre, PickingLine, Sku
from lines.services.centres import centres, rules, skus


class EditableViewSet(
    mixins.CreateModelMixin,
    mixins.ListModelMixin,
    mixins.RetrieveModelMixin,
    mixins.UpdateModelMixin,
    CentreViewSet,
):
    """Hands the new or changed row to `store`, which calls its service."""

    def store(self, row: Any) -> None:
        raise NotImplementedError

    def check_may_create(self, row: Any) -> None:
        access.require(self.user, row.centre, self.write_right)

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = serializer.Meta.model(**serializer.validated_data)
        self.check_may_create(serializer.instance)
        self.store(serializer.instance)

    def perform_update(self, serializer: Any) -> None:
        for name, value in serializer.validated_data.items():
            setattr(serializer.instance, name, value)
        self.store(serializer.instance)


class Centres(EditableViewSet):
    """Distribution centres. Only a site administrator may create one."""

    queryset = DistributionCentre.objects.all()
    serializer_class = forms.CentreSerializer
    filterset_class = filters.CentreFilter
    read_right, write_right = Right.ENTER, Right.MANAGE

    def check_may_create(self, row: DistributionCentre) -> None:
        if not self.user.is_superuser:
            raise PermissionDenied("Only a site administrator may create a centre.")

    def store(self, row: DistributionCentre) -> None:
        centres.save_centre(row, user=self.user)


class Lines(mixins.DestroyModelMixin, EditableViewSet):
    """Picking lines, with their way of picking and their times."""

    queryset = PickingLine.objects.select_related("centre")
    serializer_class = forms.LineSerializer
    filterset_class = filters.LineFilter
    read_right = Right.ENTER

    def store(self, row: PickingLine) -> None:
        centres.save_line(row, user=self.user)

    def perform_destroy(self, instance: Any) -> None:
        centres.delete_line(instance, user=self.user)


class Skus(mixins.DestroyModelMixin, EditableViewSet):
    """SKU master data. A wave also creates the SKUs that it names."""

    queryset = Sku.objects.select_related("centre")
    serializer_class = forms.SkuSerializer
    filterset_class = filters.SkuFilter
    upload_action = "bulk"

    def store(self, row: Sku) -> None:
        row.save()

    @extend_schema(request=forms.BulkSkusSerializer, responses=forms.UpsertedSerializer)
    @action(["post"], detail=False)
    def bulk(self, request: Request) -> Response:
        """Create or update many SKUs by code, all or nothing. A field left out keeps its value."""
        access.require(self.user, self.upload["dc"], Right.PLAN)
        stored = skus.upsert(self.upload["dc"], {sku["code"]: sku for sku in self.upload["skus"]})
        return Response({"count": len(stored)})

    @cached_property
    def upload(self) -> dict[str, Any]:
        return self.validated(forms.BulkSkusSerializer)


class Rules(mixins.DestroyModelMixin, EditableViewSet):
    """Adjacency rules: which SKUs stay apart, and by how much."""

    queryset = AdjacencyRule.objects.select_related("centre")
    serializer_class = forms.RuleSerializer
    filterset_class = filters.RuleFilter

    def store(self, row: AdjacencyRule) -> None:
        rules.save_rule(row, user=self.user)

    def perform_destroy(self, instance: Any) -> None:
        rules.delete_rule(instance, user=self.user)
