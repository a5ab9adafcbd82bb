"""Signing in and out, with a password or through the company's provider."""

import logging
from collections.abc import Callable
from types import ModuleType
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from lines.services.errors import Conflict

logger = logging.getLogger(__name__)

SIGNED_OUT = "signed_out"


class LoginView(auth.LoginView):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        provider = settings.OIDC_ISSUER and settings.OIDC_NAME
        return super().get_context_data(provider=provider, **kwargs)


class LogoutView(auth.LogoutView):
    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        response = super().post(request, *args, **kwargs)
        if settings.OIDC_ISSUER:
            # The provider still knows this browser, and would let the next person in as this one.
            request.session[SIGNED_OUT] = True
        return response


@login_not_required
@never_cache
@require_GET
def start_sign_on(request: HttpRequest) -> HttpResponse:
    ask_again = SIGNED_OUT in request.session
    return _step(request, lambda oidc: oidc.Start.as_view(ask_again=ask_again))


@login_not_required
@never_cache
@require_GET
def finish_sign_on(request: HttpRequest) -> HttpResponse:
    if settings.OIDC_ISSUER and (error := request.GET.get("error")):
        # Anyone can write this address, so its words go to the log and not on the page.
        logger.warning("The provider refused: %r, %r", error, request.GET.get("error_description"))
        messages.error(request, "Your provider did not sign you in. Try again, or ask your IT.")
        return redirect("login")
    return _step(request, lambda oidc: oidc.Callback.as_view())


def _step(
    request: HttpRequest, view: Callable[[ModuleType], Callable[[HttpRequest], HttpResponse]]
) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        raise Http404
    from lines import oidc

    try:
        return view(oidc)(request)
    except Conflict as refusal:
        messages.error(request, str(refusal))
    except oidc.FAULTS as error:
        logger.error("Single sign-on failed: %r", error)
        messages.error(
            request,
            "Single sign-on failed. Try again, or use a Pickweb password. The server's log has "
            "the cause.",
        )
    return redirect("login")
