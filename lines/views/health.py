from http import HTTPStatus

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from lines.services.runs import workers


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
