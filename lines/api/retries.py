"""A POST that is sent again under its `Idempotency-Key` gets its first answer."""

import hashlib
import json
from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from lines.api.base import CentreViewSet
from lines.limits import MAX_KEY_LENGTH
from lines.services import idempotency
from optimisation import InputError

View = TypeVar("View", bound=CentreViewSet)
Arguments = ParamSpec("Arguments")
Handler = Callable[Concatenate[View, Arguments], Response]


def idempotent(handler: Handler[View, Arguments]) -> Handler[View, Arguments]:
    """Decorate every POST handler with this, below its other decorators."""

    @wraps(handler)
    def once(view: View, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Response:
        key = _key(view.request)
        if not key:
            return handler(view, *args, **kwargs)

        def work() -> tuple[int, str]:
            response = handler(view, *args, **kwargs)
            return response.status_code, json.dumps(response.data, cls=JSONEncoder)

        fingerprint = _fingerprint(view.request)
        if answer := idempotency.earlier_answer(view.user, key, fingerprint):
            view.check_repeat(json.loads(answer.body), answer.status)
        else:
            if view.action == view.upload_action:
                _ = view.upload  # now, or its reading would hold the write lock
            answer = idempotency.answer_once(view.user, key, fingerprint, work)
        return Response(json.loads(answer.body), status=answer.status)

    return once


def _key(request: Request) -> str:
    key = request.headers.get("Idempotency-Key", "")
    if len(key) > MAX_KEY_LENGTH or "\0" in key:
        raise InputError(
            f"An Idempotency-Key is text of at most {MAX_KEY_LENGTH} characters.",
            field="Idempotency-Key",
        )
    return key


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
