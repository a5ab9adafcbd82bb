"""One way to say no: a JSON error under /api/, and a page or a fragment elsewhere."""

import logging
import sys
from collections.abc import Sequence
from http import HTTPStatus
from typing import Any

from django.core.exceptions import TooManyFieldsSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from lines.services.errors import CONNECTION_ERRORS

logger = logging.getLogger(__name__)


def fault(
    message: str, field: str | None = None, file: str | None = None, row: int | None = None
) -> dict[str, Any]:
    return {"message": message, "field": field, "file": file, "row": row}


def error_body(code: str, faults: Sequence[dict[str, Any]]) -> dict[str, Any]:
    return {"code": code, "detail": faults[0]["message"], "errors": list(faults)}


def refusal(
    request: HttpRequest, status: HTTPStatus, code: str, message: str, cause: object = None
) -> HttpResponse:
    if cause:
        logger.error("%s %s: %r", request.method, request.path, cause)
    if request.path.startswith("/api/"):
        return JsonResponse(error_body(code, [fault(message)]), status=status)
    if getattr(request, "htmx", False):
        return HttpResponse(message, status=status, content_type="text/plain; charset=utf-8")
    # Without the request, so that the page needs neither session nor database.
    page = render_to_string("refusal.html", {"status": status, "message": message})
    return HttpResponse(page, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = (
        "The request is malformed, too large, or names a host that is not in PICKWEB_ALLOWED_HOSTS."
    )
    if isinstance(exception, TooManyFieldsSent):
        message = "The form has too many fields. Choose fewer rows, or all of them at once."
    return refusal(request, HTTPStatus.BAD_REQUEST, "invalid", message)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = str(exception) or "Your role does not allow this."
    return refusal(request, HTTPStatus.FORBIDDEN, "permission_denied", message)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = "There is nothing at this address, or it belongs to a centre that is not yours."
    if request.path.startswith("/api/") and not request.path.endswith("/"):
        message = "Routes end with a slash."
    return refusal(request, HTTPStatus.NOT_FOUND, "not_found", message)


def unavailable(request: HttpRequest, error: BaseException) -> HttpResponse:
    message = "The database did not answer. Try again in a moment."
    return refusal(request, HTTPStatus.SERVICE_UNAVAILABLE, "unavailable", message, error)


def server_error(request: HttpRequest) -> HttpResponse:
    # Django sends what a middleware raises straight here, such as a failure to save the session.
    if isinstance(error := sys.exception(), CONNECTION_ERRORS):
        return unavailable(request, error)
    message = "Pickweb met a fault of its own. The server's log has the details."
    return refusal(request, HTTPStatus.INTERNAL_SERVER_ERROR, "server_error", message)
