"""Pinning a wave's SKUs. A pin belongs to the wave, since a position means nothing off its line."""

from django.contrib.auth.models import User
from django.db import transaction

from lines.models import Wave
from lines.services import ranking
from lines.services.centres import audit
from lines.services.locks import locked
from lines.services.planning import waves
from optimisation import InputError
from optimisation.layouts import check_line


@transaction.atomic
def set_pin(wave: Wave, sku: str, position: int | str | None, *, user: User) -> Wave:
    """Pin a SKU, move its pin, or unpin it. A plan that has it elsewhere no longer leads.

    Args:
        wave: One that has not been released.
        sku: The code of one of its SKUs.
        position: A number or a label; None to unpin.
        user: Who does it.

    Returns:
        The wave as it is now stored.

    Raises:
        InputError: The wave has no such SKU, or the position is unknown, blocked or taken.
        WaveFrozen: The wave has been released.
    """
    wave = locked(wave)
    waves.require_unfrozen(wave)
    before = wave.pins.pop(sku, None)
    if position is not None:
        wave.pins[sku] = wave.line.position_labels.position(position)
    if position is not None or before is None:  # taking a pin away is never refused
        _check(wave, sku)
    if (after := wave.pins.get(sku)) != before:
        wave.save(update_fields=["pins"])
        action = "pinned SKU" if after else "unpinned SKU"
        audit.record(wave.centre, user, action, wave, sku=sku, before=before, after=after)
        ranking.choose_leading_plan(wave)
    return wave


def _check(wave: Wave, sku: str) -> None:
    problem = waves.problem_of(wave)
    if all(known.code != sku for known in problem.line_stock):
        raise InputError(f"SKU {sku} is not part of this wave.", field="sku")
    try:
        check_line(problem, wave.line.locations)
    except InputError as error:
        raise InputError(str(error), field="position") from None
