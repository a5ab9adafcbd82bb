"""What all routes share: access by role."""

from functools import cached_property
from http import HTTPStatus
from typing import Any, ClassVar, TypeVar, cast

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import Http404
from rest_framework import serializers, viewsets
from rest_framework.generics import get_object_or_404
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request

from lines import access
from lines.access import Right
from lines.api.serializers.fields import LARGEST_ID, IdField
from lines.models import DistributionCentre
from lines.services import idempotency
from lines.services.prepared import Prepared

Form = TypeVar("Form", bound=serializers.BaseSerializer)


class AlwaysJSON(DefaultContentNegotiation):
    """Ignores `Accept`, and leaves `?format=` to the exports, whose errors are JSON too."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class CentreViewSet(viewsets.GenericViewSet):
    """Rows that belong to a centre. Reading needs `read_right`, and all else `write_right`,
    unless the action says otherwise with `right`.

    An action that answers 200 with a row that it made names the row's model in `creates`.
    One that pickers call all day finds its row by a prepared `lookup`.
    """

    read_right: ClassVar[Right] = Right.VIEW
    write_right: ClassVar[Right] = Right.PLAN
    right: Right | None = None
    creates: type[Model] | None = None
    lookup: Prepared[Any] | None = None
    cursor_key = "pk"
    upload_action: ClassVar[str | None] = None
    content_negotiation_class = AlwaysJSON
    metadata_class = None  # the OpenAPI schema says it all, so OPTIONS is not offered
    lookup_value_converter = "int"

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def get_queryset(self) -> QuerySet[Any]:
        return access.within(super().get_queryset(), self.request.user, self.read_right)

    def get_object(self) -> Any:
        pk = self.kwargs["pk"]
        if self.lookup is None:
            found = get_object_or_404(super().get_queryset(), pk=pk)
        elif pk > LARGEST_ID or (found := self.lookup.first(pk)) is None:
            raise Http404
        reading = self.request.method in ("GET", "HEAD")
        right = self.right or (self.read_right if reading else self.write_right)
        self.rights = access.require(self.user, found.centre, right)
        return found

    def known_count(self, asked: dict[str, Any]) -> int | None:
        """The list's length under these filters, where there is a quicker way than counting."""
        return None

    def validated(self, form: type[Form], data: Any = None) -> dict[str, Any]:
        given = (self.request.data or {}) if data is None else data
        checked = form(data=given, context=self.get_serializer_context())
        checked.is_valid(raise_exception=True)
        return dict(checked.validated_data)

    @cached_property
    def upload(self) -> dict[str, Any]:
        """The large body of `upload_action`, read and checked."""
        raise NotImplementedError

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        posts_to_list = request.method == "POST" and self.action and not self.detail
        if posts_to_list and not access.anywhere(self.user, self.write_right):
            raise PermissionDenied("Your role does not allow this in any centre.")

    def check_may_create(self, centre: DistributionCentre) -> None:
        access.require(self.user, centre, self.write_right)

    def check_repeat(self, body: Any, status: int) -> None:
        """Refuse to repeat an answer that the caller may no longer have, or whose row is gone."""
        if self.detail:
            self.get_object()
        else:
            self.check_may_create(self.centre_of(body))
        created = self.get_queryset().model if status == HTTPStatus.CREATED else self.creates
        if created and body:
            idempotency.require_kept(created, [body["id"]])

    def centre_of(self, body: Any) -> DistributionCentre:
        """The centre that a POST to the list reached, going by its answer or else its request."""
        asked: Any = self.request.data
        named = body["dc"] if "dc" in body else IdField().to_internal_value(asked["dc"])
        return get_object_or_404(DistributionCentre.objects.all(), pk=named)
