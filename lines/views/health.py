"""What monitoring asks."""

from http import HTTPStatus

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from lines.services.runs import workers
from lines.services.site import metrics


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """Without workers the answer is still 200: pages and live dispatch need none."""
    health = workers.health()
    body = {
        "status": "down" if not health.database else "ok" if health.workers else "no workers",
        "database": "ok" if health.database else "down",
        "workers": health.workers,
        "queued": health.queued,
    }
    status = HTTPStatus.OK if health.database else HTTPStatus.SERVICE_UNAVAILABLE
    return JsonResponse(body, status=status)


@login_not_required
@never_cache
@require_safe
def metrics_text(request: HttpRequest) -> HttpResponse:
    """The token is a setting and no user's, so it opens nothing else and works in an outage."""
    if not settings.METRICS_TOKEN:
        off = "Metrics are off. Set PICKWEB_METRICS_TOKEN to turn them on.\n"
        return HttpResponse(off, "text/plain", HTTPStatus.NOT_FOUND)
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not constant_time_compare(token, settings.METRICS_TOKEN):
        how = "Send PICKWEB_METRICS_TOKEN as `Authorization: Bearer TOKEN`.\n"
        challenge = {"WWW-Authenticate": "Bearer"}
        return HttpResponse(how, "text/plain", HTTPStatus.UNAUTHORIZED, headers=challenge)
    return HttpResponse(metrics.exposition(), "text/plain; version=0.0.4; charset=utf-8")
