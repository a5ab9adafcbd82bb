"""Figures as planners read them. These are built into every template."""

import hashlib
import re
from datetime import timedelta
from functools import cache
from pathlib import Path

from django import template
from django.contrib.staticfiles import finders
from django.templatetags.static import static
from django.utils import timezone

from lines.models import Wave
from lines.services.centres import shifts
from lines.services.runs import workers
from optimisation.labels import Labels
from optimisation.metres import length
from optimisation.wording import counted

register = template.Library()
register.filter(counted)


@register.filter
def num(value: float | None, decimals: int = 0) -> str:
    if not isinstance(value, int | float):
        return "–"  # noqa: RUF001
    return f"{round(value, decimals) + 0:,.{decimals}f}"


@register.filter
def percent(share: float, decimals: int = 0) -> str:
    return f"{num(100 * share, decimals)}%"


@register.filter
def share_of(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


@register.filter
def duration(minutes: float) -> str:
    sign, minutes = "-" if minutes < 0 else "", abs(minutes)
    if minutes < 9.95:
        return f"{sign if minutes >= 0.05 else ''}{minutes:.1f}".removesuffix(".0") + " min"
    hours, rest = divmod(round(minutes), 60)
    parts = [f"{hours:,} h" if hours else "", f"{rest} min" if rest else ""]
    return sign + " ".join(filter(None, parts))


@register.filter
def distance(positions: float, position_metres: float | None) -> str:
    """In metres or kilometres if a position's length is known; else the bare number."""
    return length(positions, position_metres) if position_metres else num(positions)


@register.filter
def walk(positions: int, position_metres: float | None) -> str:
    """As `distance`, but always with its unit."""
    return length(positions, position_metres) if position_metres else counted(positions, "position")


@register.filter
def label(position: int, labels: Labels) -> str:
    return labels.name(position)


@register.filter
def css_colour(colour: str) -> str:
    """The colour's last word, which a browser ignores unless it is a colour it knows."""
    words = re.findall("[a-z]+", colour.lower())
    return words[-1] if words else "transparent"


@register.simple_tag
def worker_alive() -> bool:
    return workers.alive().exists()


@register.simple_tag
@cache
def versioned(path: str) -> str:
    """A static file's address, which changes with its contents, so browsers may keep it."""
    digest = hashlib.sha256(Path(str(finders.find(path))).read_bytes()).hexdigest()
    return f"{static(path)}?v={digest[:12]}"


@register.inclusion_tag("wave/finish.html")
def simulated_finish(wave: Wave, minutes: float) -> dict[str, object]:
    """When a wave that waits would end, if its centre has shifts."""
    calendar = None if wave.frozen else shifts.calendar_of(wave.centre)
    if calendar is None:
        return {}
    booking, now = getattr(wave, "booking", None), timezone.now()
    start = next(calendar.stretches(max(now, booking.start) if booking else now)).start
    return {"start": start, "end": calendar.add(start, timedelta(minutes=minutes))}
