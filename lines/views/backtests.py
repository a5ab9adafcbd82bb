"""Backtests: the page that takes a pick log, and the report."""

from pathlib import PurePath
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from lines.access import Right
from lines.models import Backtest, DistributionCentre
from lines.models.centres import CODE_LENGTH
from lines.services.planning import backtests
from lines.services.planning.uploads import Destination
from lines.views.activity import activity
from lines.views.base import CENTRES, PageRequest, cleaned, page, posted, refusals_as_messages
from lines.views.forms import CentreForm, Form, LineChoice
from lines.views.uploads import upload_page
from optimisation.history import BacktestOptions
from optimisation.history.options import MAX_HOURLY_COST
from optimisation.modes import MAX_BATCH
from optimisation.problem import MAX_POSITIONS
from optimisation.simulation import TIME_RANGES

BACKTESTS = Backtest.objects.select_related("centre", "line").defer("log", "skus", "results")
LISTED = 100


class ShownForm(Form):
    hourly_cost = forms.FloatField(
        label="Cost of a picker an hour", required=False, min_value=0, max_value=MAX_HOURLY_COST
    )
    no_names = forms.BooleanField(label="Leave out the pickers' names", required=False)

    def settings(self) -> dict[str, Any]:
        given = cleaned(self)
        return {"hourly_cost": given["hourly_cost"], "names": not given["no_names"]}


class LineForm(CentreForm):
    line = LineChoice(None, label="Line", empty_label=None)


class NewBacktestForm(LineForm, ShownForm):
    OPTIONS = ("locations", "batch", "sort_seconds")

    line = LineChoice(None, label="Line", required=False, empty_label="As the log shows")
    locations = forms.IntegerField(
        label="Positions on the line", required=False, min_value=1, max_value=MAX_POSITIONS
    )
    batch = forms.IntegerField(
        label="Orders a walk, in the last step",
        required=False,
        initial=BacktestOptions.batch,
        min_value=1,
        max_value=MAX_BATCH,
    )
    sort_seconds = forms.FloatField(
        label="Seconds to sort a pick of a batch",
        required=False,
        initial=BacktestOptions.sort_seconds,
        min_value=0,
        max_value=TIME_RANGES["sort_seconds"][1],
    )


@page(CENTRES, get=Right.VIEW)
def backtest_list(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    listed = centre.backtests.defer("log", "skus", "results")[:LISTED]
    if request.may["plan"] and not listed:
        return redirect("new_backtest", centre.pk)
    return render(request, "backtest/list.html", {"backtests": listed})


@page(CENTRES, get=Right.PLAN, post=Right.PLAN)
def new_backtest(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    form = NewBacktestForm(centre, posted(request))

    def destination() -> Destination:
        form.is_valid()  # files are previewed even while the settings are wrong
        return backtests.destination(form.cleaned_data.get("line"))

    def create(contents: backtests.LogContents) -> str:
        given = cleaned(form)
        run = backtests.request_backtest(
            centre,
            contents,
            {name: given[name] for name in form.OPTIONS if given[name] is not None},
            user=request.user,
            line=given["line"],
            reference=PurePath(str(request.FILES["log"])).stem[:CODE_LENGTH],
            **form.settings(),
        )
        return reverse("backtest", args=[run.backtest_id])

    context = {"form": form, "has_lines": True}  # a log needs none
    return upload_page(request, "uploads/log.html", context, destination, create, backtests.read)


@page(BACKTESTS, get=Right.VIEW, post=Right.PLAN)
def report(request: PageRequest, backtest: Backtest) -> HttpResponse:
    """A POST changes the cost of an hour, or whether pickers are named."""
    if request.method == "POST":
        with refusals_as_messages(request):
            backtests.change(backtest, ShownForm(request.POST).settings(), user=request.user)
        return redirect("backtest", backtest.pk)
    under_way = activity(backtest.centre, backtest)
    shown = {"hourly_cost": backtest.hourly_cost, "no_names": not backtest.names}
    context = {
        "activity": under_way,
        "run": backtest.runs.first(),
        "backtest": backtest,
        "result": backtest.load(),
        "warnings": backtests.warnings_of(backtest),
        "metres": backtest.line and backtest.line.position_metres,
        "shown": ShownForm(initial=shown),
        "adopt": LineForm(backtest.centre, initial={"line": backtest.line}),
    }
    return render(request, "backtest/report.html", context)


@page(BACKTESTS, post=Right.PLAN)
def adopt_times(request: PageRequest, backtest: Backtest) -> HttpResponse:
    with refusals_as_messages(request):
        line = cleaned(LineForm(backtest.centre, request.POST))["line"]
        backtests.adopt_times(backtest, line, user=request.user)
        messages.success(request, f"Line {line.code} now uses the fitted times.")
    return redirect("backtest", backtest.pk)


@page(BACKTESTS, post=Right.PLAN)
def delete(request: PageRequest, backtest: Backtest) -> HttpResponse:
    backtests.delete(backtest, user=request.user)
    messages.success(request, f"Deleted the backtest of {backtest}.")
    return redirect("backtests", backtest.centre_id)
