"""What all routes share: access by role, and idempotent POSTs."""

import hashlib
import json
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, ClassVar, TypeVar, cast

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.http import QueryDict
from rest_framework import serializers, viewsets
from rest_framework.generics import get_object_or_404
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from lines import access
from lines.access import Right
from lines.limits import MAX_KEY_LENGTH
from lines.services import idempotency
from optimisation import InputError

Form = TypeVar("Form", bound=serializers.BaseSerializer)


class AlwaysJSON(DefaultContentNegotiation):
    """Ignores `Accept`, and leaves `?format=` to the exports, whose errors are JSON too."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class CentreViewSet(viewsets.GenericViewSet):
    """Rows that belong to a centre. Reading needs `read_right`, and all else `write_right`,
    unless the action says otherwise with `right`."""

    read_right: ClassVar[Right] = Right.VIEW
    write_right: ClassVar[Right] = Right.PLAN
    right: Right | None = None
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
        found = get_object_or_404(super().get_queryset(), pk=self.kwargs["pk"])
        reading = self.request.method in ("GET", "HEAD")
        right = self.right or (self.read_right if reading else self.write_right)
        self.rights = access.require(self.user, found.centre, right)
        return found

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
        if request.method != "POST" or "post" not in vars(self):
            return
        if not self.detail and not access.anywhere(self.user, self.write_right):
            raise PermissionDenied("Your role does not allow this in any centre.")
        if key := request.headers.get("Idempotency-Key"):
            vars(self)["post"] = partial(self._once, key, vars(self)["post"])

    def _once(
        self, key: str, post: Callable[..., Response], request: Request, **kwargs: Any
    ) -> Any:
        if len(key) > MAX_KEY_LENGTH or "\0" in key:
            raise InputError(
                f"An Idempotency-Key is text of at most {MAX_KEY_LENGTH} characters.",
                field="Idempotency-Key",
            )

        def work() -> tuple[int, str]:
            response = post(request, **kwargs)
            return response.status_code, json.dumps(response.data, cls=JSONEncoder)

        fingerprint = _fingerprint(request)
        answer = idempotency.earlier_answer(self.user, key, fingerprint)
        if answer is None:
            if self.action == self.upload_action:
                _ = self.upload  # now, or its reading would hold the write lock
            answer = idempotency.answer_once(self.user, key, fingerprint, work)
        return Response(json.loads(answer.body), status=answer.status)


def _fingerprint(request: Request) -> str:
    """Of what was asked, not of its bytes: a resent form has a new multipart boundary."""
    data = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    asked = json.dumps([request.path, data], sort_keys=True, default=_file_digest)
    return hashlib.sha256(asked.encode()).hexdigest()


def _file_digest(upload: UploadedFile) -> str:
    digest = hashlib.sha256()
    for chunk in upload.chunks():
        digest.update(chunk)
    upload.seek(0)
    return digest.hexdigest()
