"""What a planner prints for the floor to scan, and the SKUs that it mixes up."""

from itertools import groupby
from typing import NamedTuple

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from lines.access import Right
from lines.limits import MAX_STICKERS
from lines.models import DistributionCentre, MixUp, PickingLine
from lines.services.scanning import codes, mix_ups, stickers
from lines.views.base import CENTRES, PageRequest, cleaned, ids, page, refusals_as_messages
from lines.views.forms import StickersForm
from optimisation.wording import counted

MIX_UPS_SHOWN = 50
QUIET_MODULES = 10  # the blank margin that a scanner needs on each side
# For pickers who have only a scanner. The picker's page knows these codes.
COMMANDS = {
    "CMDNEXT": "Go on: next task, confirm, understood",
    "CMDSHORT": "Short",
    "CMDFULL": "Carton full",
    "CMDUNDO": "Undo, or back",
    **{f"CMD{units}": counted(units, "unit") for units in range(11)},
}


class Barcode(NamedTuple):
    """Code 128 as an SVG path, `width` modules wide and one high."""

    text: str
    path: str
    width: int

    @classmethod
    def of(cls, text: str) -> "Barcode":
        from barcode import Code128

        [modules], bars, at = Code128(text).build(), [], QUIET_MODULES
        for module, run in groupby(modules):
            width = len(list(run))
            if module == "1":
                bars.append(f"M{at} 0h{width}v1h-{width}z")
            at += width
        return cls(text, "".join(bars), at + QUIET_MODULES)


@page(CENTRES, get=Right.VIEW, post=Right.PLAN)
def scanning(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    """A POST reserves the numbers of new carton stickers, and leads to their sheets."""
    if request.method == "POST":
        with refusals_as_messages(request):
            count = cleaned(StickersForm(request.POST))["count"]
            numbers = stickers.reserve(centre, count, user=request.user)
            query = {"first": numbers[0], "last": numbers[-1]}
            return redirect(reverse("stickers", args=[centre.pk], query=query))
    pairs = list(centre.mix_ups.all()[:MIX_UPS_SHOWN])
    context = {
        "lines": centre.lines.all(),
        "form": StickersForm(),
        "pickers": centre.badges.filter(active=True).count(),
        "mix_ups": list(zip(pairs, mix_ups.keeping_apart(centre, pairs), strict=True)),
    }
    return render(request, "scanning/scanning.html", context)


@page(MixUp.objects.select_related("centre"), post=Right.PLAN)
def keep_apart(request: PageRequest, pair: MixUp) -> HttpResponse:
    rule = mix_ups.keep_apart(pair, user=request.user)
    messages.success(request, f"The rule “{rule}” keeps them apart from the next plan on.")
    return redirect("scanning", pair.centre_id)


@page(PickingLine.objects.select_related("centre"), get=Right.VIEW)
def position_labels(request: PageRequest, line: PickingLine) -> HttpResponse:
    digits = codes.check_digits(line.pk)[: line.locations]
    context = {
        "line": line,
        "labels": [
            (line.position_labels.name(position), check, Barcode.of(codes.LABEL + check))
            for position, check in enumerate(digits, start=1)
        ],
        "commands": [(meaning, Barcode.of(code)) for code, meaning in COMMANDS.items()],
    }
    return render(request, "scanning/labels.html", context)


@page(CENTRES, get=Right.PLAN)
def sticker_sheets(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    """`?first=` and `?last=` name stickers whose numbers have been reserved."""
    [first], [last] = (ids([request.GET.get(name, "")]) or [0] for name in ("first", "last"))
    if first and not first <= last <= min(centre.last_sticker, first + MAX_STICKERS - 1):
        raise Http404
    numbers = range(first, last + 1) if first else ()
    labels = [("", Barcode.of(stickers.code(centre, number))) for number in numbers]
    return render(request, "scanning/sheet.html", {"title": "Carton stickers", "labels": labels})


@page(CENTRES, get=Right.PLAN)
def badge_sheets(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    """A code that Code 128 cannot hold comes from a card of the centre's own, and is left out."""
    active = centre.badges.filter(active=True)
    labels = [(badge.name, Barcode.of(badge.code)) for badge in active if badge.code.isascii()]
    return render(request, "scanning/sheet.html", {"title": "Badges", "labels": labels})
