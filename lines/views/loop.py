"""The loop as a small drawing: two straights and two bends, in a box of 480 by 280."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from optimisation.labels import Labels

CENTRE_X, CENTRE_Y, STRAIGHT = 240, 140, 196
# Distances from the loop's spine.
LANE, SLOTS, LABELS = 84, 108, 130
PERIMETER = 2 * STRAIGHT + 2 * math.pi * SLOTS
LANE_POINTS = 240
MOST_LABELS = 14


class Point(NamedTuple):
    x: float
    y: float


@dataclass(frozen=True)
class Spot:
    name: str
    at: Point
    label: Point | None
    heat: float  # from 0 to 1
    title: str


@dataclass(frozen=True)
class Loop:
    spots: list[Spot]
    radius: float


def point(share: float, offset: float) -> Point:
    """The place that lies this share of a lap on from the entry, going clockwise."""
    along, side = share % 1 * PERIMETER, 1
    if along >= PERIMETER / 2:
        along, side = along - PERIMETER / 2, -1
    angle = max(0.0, along - STRAIGHT) / SLOTS
    x = min(along, STRAIGHT) - STRAIGHT / 2 + offset * math.sin(angle)
    y = -offset * math.cos(angle)
    return Point(round(CENTRE_X + side * x, 1), round(CENTRE_Y + side * y, 1))


def draw(titles: Sequence[str], labels: Labels, heat: Sequence[float] | None = None) -> Loop:
    size = len(titles)
    every = next(step for step in (1, 2, 5, 10, 20, 50) if size / step <= MOST_LABELS)
    spots = []
    for position, title in enumerate(titles, start=1):
        crowds_first = position > 1 and size + 1 - position <= every / 3
        labelled = (position == 1 or position % every == 0) and not crowds_first
        label = point(position / size, LABELS) if labelled else None
        warmth = round(heat[position - 1], 3) if heat else 0.0
        spots.append(
            Spot(labels.name(position), point(position / size, SLOTS), label, warmth, title)
        )
    return Loop(spots, round(min(10, 0.44 * PERIMETER / size), 1))


def lane() -> list[Point]:
    """Where pickers walk, in even shares of a lap."""
    return [point(step / LANE_POINTS, LANE) for step in range(LANE_POINTS)]
