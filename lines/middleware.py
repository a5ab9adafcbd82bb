import time
from collections.abc import Callable
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.exceptions import MiddlewareNotUsed
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils import timezone
from django_htmx.http import HttpResponseClientRefresh

from lines.refusals import refusal, unavailable
from lines.services.errors import CONNECTION_ERRORS, Conflict
from lines.services.site import metrics
from optimisation import InputError


class DispatchTimer:
    """Times the pickers' calls, if metrics are on."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        if not settings.METRICS_TOKEN:
            raise MiddlewareNotUsed
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        start = time.perf_counter()
        response = self.get_response(request)
        if call := metrics.CALLS.get(getattr(request.resolver_match, "url_name", "")):
            metrics.time_dispatch(call, time.perf_counter() - start)
        return response


class RefusalMiddleware:
    """Gives a plain answer to a request that is too large, or that a service refuses."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        length, most = request.META.get("CONTENT_LENGTH", ""), settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if str(length).isdecimal() and int(length) > most:
            message = f"A request may carry {most >> 20} MB, and this one has {int(length) >> 20}."
            return refusal(request, HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "too_large", message)
        with timezone.override(None):  # a page's time zone must not outlive its request
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, InputError):
            return refusal(request, HTTPStatus.BAD_REQUEST, "invalid", str(error))
        if isinstance(error, Conflict):
            return refusal(request, HTTPStatus.CONFLICT, error.code, str(error))
        if isinstance(error, CONNECTION_ERRORS):
            return unavailable(request, error)
        return None


class PageLoginMiddleware(LoginRequiredMiddleware):
    def process_view(self, request: HttpRequest, view_func: Any, *args: Any) -> Any:
        """Read the session only for a page that needs it, so that `/healthz` works in an outage."""
        if not getattr(view_func, "login_required", True):
            return None
        try:
            return super().process_view(request, view_func, *args)
        except CONNECTION_ERRORS as error:
            return unavailable(request, error)

    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        """A fragment must not be replaced by the login page: reload the whole page."""
        if getattr(request, "htmx", False):
            reload: HttpResponseBase = HttpResponseClientRefresh()
            return reload
        return super().handle_no_permission(request, view_func)
