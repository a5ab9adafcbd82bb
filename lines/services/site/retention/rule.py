"""What the parts of retention share: the ages as moments, and the form of a rule."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, QuerySet

from lines.models import DistributionCentre, Run, Wave, WaveStatus
from lines.models.centres import AGE_FIELDS

Ages = Mapping[str, int | None]  # days, by the names in `AGE_FIELDS`
NEVER = datetime(1970, 1, 1, tzinfo=UTC)


class Cutoffs(NamedTuple):
    """What is older than these moments goes. An age that is off has `NEVER`."""

    trials: datetime
    detail: datetime
    names: datetime

    @classmethod
    def of(cls, centre: DistributionCentre, now: datetime, tried: Ages | None = None) -> "Cutoffs":
        """By the centre's ages, or by those that are tried in their place."""
        ages = ((tried or {}).get(name, getattr(centre, name)) for name in AGE_FIELDS)
        return cls(*(now - timedelta(days) if days else NEVER for days in ages))


@dataclass(frozen=True)
class Rule:
    """One kind of row that ages.

    Attributes:
        age: The field of `Cutoffs` that it goes by.
        due: A centre's rows that have something to lose. A row that has lost it is not due.
        count: What such rows would lose, by a noun in the singular.
        remove: Takes it from one row, which is locked.
        action: What the audit trail calls that.
    """

    age: str
    due: Callable[[DistributionCentre, Cutoffs], QuerySet[Any]]
    count: Callable[[QuerySet[Any]], Counter[str]]
    remove: Callable[[Any], object]
    action: str


def counting(noun: str) -> Callable[[QuerySet[Any]], Counter[str]]:
    return lambda rows: Counter({noun: rows.count()})


def running(subject: str) -> Exists:
    """The row has an open run, which names it in this field."""
    return Exists(Run.objects.filter(status__in=Run.OPEN, **{subject: OuterRef("pk")}))


def at_rest(centre: DistributionCentre) -> QuerySet[Wave]:
    """The waves that have their detail, and that are neither being picked nor worked on."""
    whole = Wave.objects.filter(line__centre=centre, pruned_at=None)
    return whole.exclude(status=WaveStatus.PICKING).exclude(running("wave"))
