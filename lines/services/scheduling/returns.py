"""Giving a wave's units back to the backlog."""

from collections.abc import Iterable
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction

from lines.models import Booking, EventKind, Wave
from lines.services.centres import audit
from lines.services.floor.journal import changing
from lines.services.floor.supervision import closing
from lines.services.locks import locked
from lines.services.planning import waves
from lines.services.planning.waves import Contents
from lines.services.scheduling import backlog
from optimisation import Demand


@transaction.atomic
def return_remainder(wave: Wave, *, user: User, reason: str = "") -> None:
    """Add what a closed wave left short or open to the backlog. A repeat changes nothing.

    Raises:
        Conflict: The wave is not closed, left nothing, or its remainder is a wave already.
    """
    locked(wave.centre)
    with changing(wave.pk, user=user, reason=reason, action="returned remainder") as journal:
        release = journal.release
        if not release.in_backlog:
            _put_back(wave, Demand.from_lines(closing.unclaimed_remainder(release)), user)
            release.in_backlog = True
            release.save(update_fields=["in_backlog"])
            journal.note(EventKind.TO_BACKLOG)


@transaction.atomic
def delete_wave(wave: Wave, *, user: User) -> bool:
    """Delete a wave as `waves.delete_wave` does. One that came from the backlog goes back there.

    Returns:
        Whether it went back.

    Raises:
        WaveFrozen: The wave has been released.
    """
    locked(wave.centre)
    waves.require_unfrozen(wave := locked(wave))
    booked = Booking.objects.filter(wave=wave).exists()
    if booked:
        _put_back(wave, waves.demand_of(wave), user)
        audit.record(wave.centre, user, "returned wave to backlog", wave, units=wave.unit_count)
    waves.delete_wave(wave, user=user)
    return booked


def _put_back(wave: Wave, demand: Demand, user: User) -> None:
    """The SKUs keep their dates; where the backlog has them too, the earlier ones."""
    centre, codes = wave.centre, set(demand.skus)
    booking = Booking.objects.filter(wave=wave).first()
    came = wave.created_at.astimezone(centre.zone).date()
    received = dict.fromkeys(codes, came) | _days(booking.received.items() if booking else ())
    due = _days(booking.due.items() if booking else ())
    for pending in centre.backlog.filter(sku__code__in=codes).select_related("sku"):
        code = pending.sku.code
        received[code] = min(received[code], pending.received)
        if pending.due:
            due[code] = min(due.get(code, pending.due), pending.due)
    contents = Contents(demand, skus=waves.pinned(wave.pins, demand), received=received, due=due)
    backlog.store(centre, contents, user=user, repeats="add", synthetic=wave.synthetic)


def _days(written: Iterable[tuple[str, str]]) -> dict[str, date]:
    return {code: date.fromisoformat(day) for code, day in written}
