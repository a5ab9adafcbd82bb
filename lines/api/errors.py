"""Turns every refusal into the API's one error shape."""

from collections.abc import Iterator
from http import HTTPStatus
from itertools import islice
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import IntegrityError
from django.db.models import RestrictedError
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.fields import get_error_detail
from rest_framework.response import Response
from rest_framework.settings import api_settings
from rest_framework.views import exception_handler

from lines.files import FileError
from lines.refusals import error_body, fault
from lines.services.errors import Conflict, QueueFull
from optimisation import InputError

MOST_FAULTS = 50
WHOLE_BODY = (api_settings.NON_FIELD_ERRORS_KEY, NON_FIELD_ERRORS, "detail")


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InputError):
        return _refuse(HTTPStatus.BAD_REQUEST, "invalid", _input_fault(error))
    if isinstance(error, QueueFull):
        response = _refuse(HTTPStatus.TOO_MANY_REQUESTS, error.code, fault(str(error)))
        response["Retry-After"] = "10"
        return response
    if isinstance(error, Conflict):
        return _refuse(HTTPStatus.CONFLICT, error.code, fault(str(error)))
    if isinstance(error, RestrictedError):
        return _refuse(HTTPStatus.CONFLICT, "in_use", fault("Waves still use it, so it stays."))
    if isinstance(error, IntegrityError):
        message = "Another request changed the same thing at the same moment. Try again."
        return _refuse(HTTPStatus.CONFLICT, "conflict", fault(message))
    return _from_framework(error, context)


@csrf_exempt
@login_not_required
def missing_slash(request: HttpRequest) -> HttpResponse:
    """Django would redirect, and clients follow that with a GET: a lost POST, answered 200."""
    raise Http404


def _from_framework(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, ValidationError):
        error = exceptions.ValidationError(get_error_detail(error))
    elif isinstance(error, Http404):
        error = exceptions.NotFound("There is no such thing in any of your centres.")
    response = exception_handler(error, context)
    if response is not None:
        invalid = isinstance(error, exceptions.ValidationError)
        code = "invalid" if invalid else response.data["detail"].code
        response.data = error_body(code, list(islice(_faults(response.data), MOST_FAULTS)))
    return response


def _faults(detail: Any, path: str = "") -> Iterator[dict[str, Any]]:
    """Flatten nested errors to messages under paths such as `orders[2].lines[0].sku`."""
    if isinstance(detail, dict):
        for key, inner in detail.items():
            step = "" if key in WHOLE_BODY else f"[{key}]" if isinstance(key, int) else f".{key}"
            yield from _faults(inner, path + step)
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _faults(inner, path if isinstance(inner, str) else f"{path}[{index}]")
    else:
        field = path.lstrip(".")
        message = f"{field}: {detail}" if field else str(detail)
        yield fault(message, field or None)


def _input_fault(error: InputError) -> dict[str, Any]:
    found = fault(str(error), error.field, error.file, error.row)
    if isinstance(error, FileError) and error.question:
        options = [option.value for option in error.question.options]
        found["choice"] = {"key": f"{error.kind}.{error.question.key}", "options": options}
    return found


def _refuse(status: HTTPStatus, code: str, found: dict[str, Any]) -> Response:
    return Response(error_body(code, [found]), status=status)
