"""When a centre works."""

from django.contrib.auth.models import User
from django.db import transaction

from lines.models import DistributionCentre, Schedule, Shift
from lines.services.centres import edits
from lines.services.centres.edits import Changes
from optimisation.scheduling import Calendar


@transaction.atomic
def save_shift(shift: Shift, changes: Changes | None = None, *, user: User | None) -> Shift:
    """Add or change a shift, as `edits.save` does."""
    shift, changed = edits.save(shift, changes, noun="shift", user=user)
    if changed or changes is None:
        outdate_schedules(shift.centre_id)
    return shift


@transaction.atomic
def delete_shift(shift: Shift, *, user: User) -> None:
    edits.delete(shift, noun="shift", user=user)
    outdate_schedules(shift.centre_id)


def calendar_of(centre: DistributionCentre) -> Calendar | None:
    """None for a centre without shifts, whose clock never stops."""
    shifts = tuple(shift.load() for shift in centre.shifts.all())
    return Calendar(shifts, centre.time_zone) if shifts else None


def outdate_schedules(centre_id: int) -> None:
    """Something that the centre's schedules were made from has changed."""
    Schedule.objects.filter(centre=centre_id, outdated=False).update(outdated=True)
