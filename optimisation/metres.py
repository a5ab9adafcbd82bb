"""Distances in metres and kilometres, for a line whose positions have a known length."""

from optimisation.errors import InputError

MAX_POSITION_METRES = 100


def check_position_metres(metres: float) -> None:
    """Raise `InputError` unless a position can be this many metres long."""
    if not 0 < metres <= MAX_POSITION_METRES:
        raise InputError(
            f"position_metres must be above 0 and at most {MAX_POSITION_METRES}, not {metres:g}.",
            field="position_metres",
        )


def in_metres(distance: float, position_metres: float) -> float:
    """A distance in positions as metres, to the centimetre."""
    return round(distance * position_metres, 2)


def length(distance: float, position_metres: float) -> str:
    """A distance in positions as people say it: `850 m`, or `12.4 km` from a kilometre on."""
    metres = distance * position_metres
    return f"{metres:z,.0f} m" if abs(round(metres)) < 1000 else f"{metres / 1000:,.1f} km"
