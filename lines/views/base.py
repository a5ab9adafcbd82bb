"""What every page of a centre does first: find its subject, and check the visitor's role."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_http_methods
from django_htmx.http import HttpResponseClientRedirect
from django_htmx.middleware import HtmxDetails

from lines import access
from lines.access import Right
from lines.models import DistributionCentre, Plan, Wave
from lines.services.errors import Conflict, DetailRemoved
from optimisation import InputError

CENTRES = DistributionCentre.objects.all()
WAVES = Wave.objects.select_related("line__centre")
PLANS = Plan.objects.select_related("wave__line__centre", "outcome")


class PageRequest(HttpRequest):
    user: User
    htmx: HtmxDetails
    centre: DistributionCentre
    may: dict[str, bool]  # by the right's name in lower case, for templates


View = Callable[[PageRequest, Any], HttpResponse]


def page(
    rows: QuerySet[Any],
    *,
    get: Right | None = None,
    post: Right | None = None,
    pruned: bool = False,
) -> Callable[[View], Callable[..., HttpResponse]]:
    """Turn the URL's id into its row, for a visitor with the right that the method needs.

    The pages of a wave without its detail lead to its totals, unless they can show it `pruned`.
    """
    needed = {m: right for m, right in (("GET", get), ("HEAD", get), ("POST", post)) if right}

    def decorate(view: View) -> Callable[..., HttpResponse]:
        @require_http_methods(list(needed))
        @wraps(view)
        def checked(request: Any, pk: int) -> HttpResponse:
            subject = get_object_or_404(rows, pk=pk)
            held = access.require(request.user, subject.centre, needed[request.method])
            request.centre = subject.centre
            request.may = {right.name.lower(): right in held for right in Right}
            timezone.activate(subject.centre.zone)
            wave = subject.wave if isinstance(subject, Plan) else subject
            if isinstance(wave, Wave) and wave.pruned_at and not pruned:
                return _to_totals(request, wave)
            return view(request, subject)

        return checked

    return decorate


def _to_totals(request: PageRequest, wave: Wave) -> HttpResponse:
    if request.method == "POST":
        messages.error(request, str(DetailRemoved(wave)))
    address = reverse("wave", args=[wave.pk])
    return HttpResponseClientRedirect(address) if request.htmx else redirect(address)


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    """Leaves the block when a service says no, and shows why on the next page."""
    try:
        yield
    except (InputError, Conflict) as error:
        messages.error(request, str(error))


def posted(request: HttpRequest) -> QueryDict | None:
    """What binds a form: a POST's fields, even if there are none."""
    return request.POST if request.method == "POST" else None


def cleaned(form: forms.Form) -> dict[str, Any]:
    if not form.is_valid():
        name, errors = next(iter(form.errors.items()))
        raise InputError(f"{form[name].label}: {errors[0]}", field=name)
    return form.cleaned_data


def ids(values: list[str]) -> list[int]:
    """The ids among a query string's values."""
    return [int(value) for value in values if value.isdecimal() and len(value) < 19]
