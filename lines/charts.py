"""Plotly figures from stored results. The browser adds the light or dark theme."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from itertools import cycle
from typing import Any

import plotly.graph_objects as go

from optimisation import Plan
from optimisation.labels import Labels
from optimisation.metres import in_metres
from optimisation.simulation.results import Figures

# From the Okabe-Ito palette, which colour-blind readers can tell apart.
FIXED_LIST = "#d55e00"
OTHER_FIXED_LIST = "#8f3f00"  # a darker shade, where plans have different baselines
OPTIMISED = "#0072b2"
OTHER_PLANS = ("#56b4e9", "#009e73", "#cc79a7", "#e69f00", "#999999", "#7f6bd1")
ACTIVITIES = {"walking": "#009e73", "picking": "#8a94a3", "packing": "#c5cbd3", "lost": "#cc79a7"}

MOST_TICKS = 14

Figure = dict[str, Any]


@dataclass(frozen=True)
class Series:
    """One scenario of a simulation, as the charts name and colour it."""

    key: str
    label: str
    colour: str
    figures: Figures


def plan_colours(plan_ids: Sequence[int], chosen: int | None) -> dict[int, str]:
    others = cycle(OTHER_PLANS)
    return {pk: OPTIMISED if pk == chosen else next(others) for pk in plan_ids}


def cuts(plan: Plan, labels: Labels) -> Figure:
    positions = list(range(1, len(plan.layout) + 1))
    skus = [_text(code or "empty") for code in plan.layout]
    names = [_text(labels.name(position)) for position in positions]
    every = -(-len(positions) // MOST_TICKS)
    ticks = (
        {"xaxis_tickvals": positions[::every], "xaxis_ticktext": names[::every]} if labels else {}
    )
    bars = go.Bar(
        name="Cut: orders carried past or picked here",
        x=positions,
        y=plan.cuts,
        marker_color=OPTIMISED,
        customdata=list(zip(skus, plan.loads, names, strict=True)),
        hovertemplate="Position %{customdata[2]}: %{customdata[0]}<br>Cut %{y:,}, with "
        "%{customdata[1]:,} picks<extra></extra>",
    )
    levels = [
        go.Scatter(
            name=f"{name}: {cycles:,} cycles",
            x=[0.5, len(positions) + 0.5],
            y=[cycles, cycles],
            mode="lines",
            line={"color": colour, "dash": dash, "width": 2},
            hoverinfo="name",
        )
        for name, cycles, colour, dash in (
            ("Fixed list", plan.baseline.cycles, FIXED_LIST, "solid"),
            ("Proven lower bound", plan.lower_bound, OTHER_PLANS[1], "dash"),
        )
    ]
    return _figure(
        [bars, *levels], "Position", "Passes (cycles)", yaxis_rangemode="tozero", **ticks
    )


def distances(rows: Sequence[tuple[str, int, str]], position_metres: float | None) -> Figure:
    """`rows` are (label, distance, colour)."""
    labels, values, colours = zip(*rows, strict=True)
    unit = "metres" if position_metres else "positions"
    bars = go.Bar(
        y=[_wrapped(label) for label in labels],
        x=[round(in_metres(value, position_metres or 1)) for value in values],
        orientation="h",
        marker_color=colours,
        hovertemplate=f"%{{x:,}} {unit}<extra></extra>",
    )
    return _rows([bars], f"Distance ({unit} walked)", len(rows), showlegend=False)


def completion_times(series: Sequence[Series]) -> Figure:
    scale, unit = _time_unit(series)
    boxes = [
        go.Box(
            name=_wrapped(one.label),
            x=[minutes / scale for minutes in one.figures["replication_minutes"]],
            marker={"color": one.colour, "size": 4, "opacity": 0.6},
            boxpoints="all",
            pointpos=0,
            jitter=0.6,
            hoveron="points",
            hovertemplate=f"%{{x:.2f}} {unit}<extra></extra>",
        )
        for one in series
    ]
    return _rows(boxes, f"Simulated completion time ({unit})", len(series), showlegend=False)


def time_split(series: Sequence[Series]) -> Figure:
    scale, unit = _time_unit(series)
    bars = [
        go.Bar(
            name=activity.title(),
            y=[_wrapped(one.label) for one in series],
            x=[one.figures["time_minutes"][activity] / scale for one in series],
            orientation="h",
            marker_color=colour,
            hovertemplate=f"{activity.title()}: %{{x:.2f}} {unit}<extra></extra>",
        )
        for activity, colour in ACTIVITIES.items()
    ]
    title = f"Simulated time of one picker ({unit})"
    return _rows(bars, title, len(series), barmode="stack", legend_traceorder="normal")


def team_sizes(series: Sequence[Series]) -> Figure:
    scale, unit = _time_unit(series)
    curves = [
        go.Scatter(
            name=_text(one.label),
            x=[point["pickers"] for point in one.figures["curve"]],
            y=[point["minutes"] / scale for point in one.figures["curve"]],
            mode="lines+markers",
            line_color=one.colour,
            hovertemplate=f"%{{x}} pickers: %{{y:.1f}} {unit}<extra></extra>",
        )
        for one in series
    ]
    return _figure(curves, "Pickers", f"Completion time ({unit})", yaxis_rangemode="tozero")


def picks_per_cycle(series: Sequence[Series]) -> Figure:
    bars = [
        go.Bar(
            name=_text(one.label),
            x=list(range(1, len(one.figures["picks_per_cycle"]) + 1)),
            y=one.figures["picks_per_cycle"],
            marker_color=one.colour,
            hovertemplate="Picker %{x}: %{y:.1f} picks a cycle<extra></extra>",
        )
        for one in series
    ]
    return _figure(bars, "Picker, in order of entry", "Picks per cycle", xaxis_type="category")


def _time_unit(series: Sequence[Series]) -> tuple[int, str]:
    return (60, "hours") if series[0].figures["minutes"]["mean"] > 180 else (1, "minutes")


def _rows(traces: Sequence[Any], x_title: str, rows: int, **layout: Any) -> Figure:
    return _figure(
        traces, x_title, "", height=120 + 56 * rows, yaxis_autorange="reversed", **layout
    )


def _figure(traces: Sequence[Any], x_title: str, y_title: str, **layout: Any) -> Figure:
    settings = {
        "template": {},
        "height": 320,
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "xaxis": {"title": x_title, "automargin": True, "fixedrange": True},
        "yaxis": {"title": y_title, "automargin": True, "fixedrange": True},
    }
    figure = go.Figure(traces, settings).update_layout(**layout)
    return dict(figure.to_plotly_json())


def _text(text: str) -> str:
    """Plotly reads tags in labels, and users' text must stay text."""
    return escape(text, quote=False)


def _wrapped(label: str) -> str:
    return "<br>".join(map(_text, textwrap.wrap(label, 20)))
