"""The picker's page, for a phone or a handheld. Its scripts do the work, through the API."""

import json
from contextlib import suppress
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.templatetags.static import static
from django.urls import reverse
from django.utils.cache import patch_cache_control
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_safe

from lines.access import Right
from lines.models import DistributionCentre, EventKind, Release, Sku, Wave, WaveStatus
from lines.refusals import error_body, fault
from lines.services.errors import Conflict
from lines.services.scanning import badges, codes
from lines.templatetags.figures import css_colour, versioned
from lines.views.base import CENTRES, WAVES, PageRequest, cleaned, page
from lines.views.floor.forms import PickerNameForm
from optimisation import InputError

STYLES = ("css/base.css", "picker/picker.css")
SCRIPTS = tuple(
    f"picker/{name}.js"
    for name in ("store", "task", "sync", "checks", "signals", "screens", "page")
)
KEPT_SECONDS = 12 * 3600  # a shift: without a service worker, only this lets it open offline


@page(CENTRES, get=Right.PICK)
def waves_to_pick(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    waves = WAVES.filter(line__centre=centre, status=WaveStatus.PICKING)
    return render(request, "picker/waves.html", {"waves": waves})


@page(WAVES, get=Right.PICK, pruned=True)
def pick(request: PageRequest, wave: Wave) -> HttpResponse:
    response = render(request, "picker/pick.html", {"wave": wave, "assets": _assets()})
    patch_cache_control(response, private=True, max_age=KEPT_SECONDS)
    return response


@never_cache
@ensure_csrf_cookie
@page(WAVES, get=Right.PICK, pruned=True)
def setup(request: PageRequest, wave: Wave) -> HttpResponse:
    """What a device must know of the line to check picks while it is offline."""
    line, release = wave.line, Release.objects.filter(wave=wave).first()
    layout = release.layout if release else []
    labels = line.labels_for(len(layout))
    known = request.centre.skus_by_code(set(filter(None, layout)))
    closing = wave.closed_early and wave.events.filter(kind=EventKind.CLOSED_EARLY).first()
    positions = zip(layout, codes.check_digits(line.pk), strict=False)
    return JsonResponse(
        {
            "wave": wave.pk,
            "line": line.code,
            "status": wave.status,
            "closed_early": wave.closed_early,
            "reason": closing.reason if closing else "",
            "verification": line.verification,
            "stickers": line.carton_stickers,
            "badges_required": request.centre.badges_required,
            "positions": [
                _position(number, labels.name(number), known.get(code) or Sku(code=code), check)
                for number, (code, check) in enumerate(positions, start=1)
            ],
        }
    )


@page(WAVES, post=Right.PICK, pruned=True)
def sign_in(request: PageRequest, wave: Wave) -> HttpResponse:
    """Takes `{"text"}`, a badge's code or a name, and gives `{"picker"}`."""
    text = None
    with suppress(ValueError, RecursionError, TypeError, KeyError):
        text = json.loads(request.body)["text"]
    try:
        name, badge = badges.identify(
            request.centre, cleaned(PickerNameForm({"picker": text}))["picker"]
        )
    except (InputError, Conflict) as error:
        return JsonResponse(error_body("invalid", [fault(str(error))]), status=400)
    request.session[badges.BADGE_KEY] = badge.pk if badge else None
    return JsonResponse({"picker": name})


@login_not_required
@never_cache
@require_safe
def service_worker(request: HttpRequest) -> HttpResponse:
    """At the site's root, as a worker may serve only the pages beneath its own address."""
    return render(request, "picker/worker.js", {"assets": _assets()}, "text/javascript")


@login_not_required
@require_safe
def manifest(request: HttpRequest) -> HttpResponse:
    app = {
        "name": "Pickweb",
        "start_url": reverse("home"),
        "display": "standalone",
        "theme_color": "#0072b2",
        "icons": [{"src": static("pickweb/logo.svg"), "sizes": "any", "type": "image/svg+xml"}],
    }
    return JsonResponse(app, content_type="application/manifest+json")


def _position(number: int, name: str, sku: Sku, check: str) -> dict[str, Any]:
    return {
        "position": number,
        "name": name,
        "check": check,
        "label": codes.LABEL + check,
        "sku": sku.code,
        "colour": sku.colour,
        "swatch": css_colour(sku.colour),
        "size": sku.size,
        "codes": codes.forms_of(sku.barcode) if sku.barcode else [],
    }


def _assets() -> dict[str, Any]:
    styles, scripts = (
        [versioned(f"pickweb/{name}") for name in names] for names in (STYLES, SCRIPTS)
    )
    return {"styles": styles, "scripts": scripts, "all": styles + scripts}
