"""The third age: pickers' names, in waves and backtests. They become Picker 1, Picker 2...

The numbers are a wave's own, so nobody can be followed from one wave to the next.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any
from uuid import uuid4

from django.db.models import Case, F, OuterRef, Q, QuerySet, Subquery, Value, When
from django.utils import timezone

from lines.models import Backtest, DistributionCentre, Event, Pick, Picker, Role, Task, Wave
from lines.services import prepared
from lines.services.planning import backtests
from lines.services.site.retention import detail
from lines.services.site.retention.rule import Cutoffs, Rule, at_rest, counting, running
from optimisation.documents import to_json
from optimisation.history import PickLog

REMOVED = "(removed)"
NAME_KEYS = ("picker", "previous_picker")


class _Numbers:
    """Numbers names as they come. Names that it gave keep their numbers on a second pass."""

    def __init__(self, pickers: Collection[Picker]) -> None:
        # By the exact name first, since a release made by 0.1.0 may have both `ana` and `Ana`.
        self._exact = {p.name: f"Picker {n}" for n, p in enumerate(pickers, start=1)}
        self._by_key = {Picker.key_of(name): new for name, new in self._exact.items()}
        self._count = len(pickers)

    def __call__(self, name: str) -> str:
        if (key := Picker.key_of(name)) not in self._by_key:
            self._count += 1
            self._by_key[key] = f"Picker {self._count}"
        return self._exact.get(name) or self._by_key[key]


def picker_accounts(centre: DistributionCentre) -> set[str]:
    members = centre.memberships.filter(role=Role.PICKER)
    return set(members.values_list("user__username", flat=True))


def without_names(
    fields: dict[str, Any], rename: Callable[[str], str], accounts: Collection[str]
) -> dict[str, Any]:
    """An event's fields, or a record's copy of them, with no picker named.

    Typed text goes whole, since no search could find every way to name someone in it. A
    supervisor's own name stays in `by`; that of a picker who signed in as themselves does not.
    """
    changes = {key: rename(fields[key]) for key in NAME_KEYS if key in fields}
    changes |= {key: REMOVED for key in ("reason", "scanned") if fields.get(key)}
    by, picker = fields.get("by", ""), fields.get("picker", "")
    if by and (by in accounts or Picker.key_of(by) == Picker.key_of(picker)):
        changes["by"] = changes.get("picker", REMOVED)
    return fields | changes


def _waves(centre: DistributionCentre, cutoffs: Cutoffs) -> QuerySet[Wave]:
    """Also a wave whose release was withdrawn, and one that has had an event since it was done."""
    newest = Event.objects.filter(wave=OuterRef("pk")).order_by("-number").values("at")[:1]
    waves = at_rest(centre).alias(last_event=Subquery(newest))
    first = Q(names_removed_at=None, release__closed_at__lt=cutoffs.names)
    named = Q(names_removed_at=None) | Q(names_removed_at__lt=F("last_event"))
    due = waves.filter(first | (named & Q(last_event__lt=cutoffs.names)))
    return due.exclude(pk__in=detail.due_waves(centre, cutoffs))


def _number_pickers(wave: Wave) -> None:
    pickers = list(Picker.objects.filter(release__wave=wave))
    numbers, accounts = _Numbers(pickers), picker_accounts(wave.centre)
    for event in list(wave.events.order_by("number")):
        before = {**event.detail, "by": event.by, "reason": event.reason}
        if (after := without_names(before, numbers, accounts)) != before:
            event.by, event.reason, event.detail = after.pop("by"), after.pop("reason"), after
            prepared.update(event, "by", "reason", "detail")

    picks = Pick.objects.filter(task__release__wave=wave).exclude(picker="")
    if names := set(picks.values_list("picker", flat=True).distinct()):
        picks.update(picker=Case(*(When(picker=n, then=Value(numbers(n))) for n in sorted(names))))
    tasks = Task.objects.filter(release__wave=wave)
    tasks.exclude(set_aside_reason="").update(set_aside_reason=REMOVED)
    tasks.exclude(devices=[]).update(devices=[])  # a device can stand for its picker

    # In two rounds, as names are unique and someone may really be called Picker 2.
    for picker in pickers:
        Picker.objects.filter(pk=picker.pk).update(name=uuid4().hex)
    for picker in pickers:
        name = numbers(picker.name)
        Picker.objects.filter(pk=picker.pk).update(name=name, key=Picker.key_of(name))
    wave.names_removed_at = timezone.now()
    wave.save(update_fields=["names_removed_at"])


def _backtests(centre: DistributionCentre, cutoffs: Cutoffs) -> QuerySet[Backtest]:
    old = centre.backtests.filter(created_at__lt=cutoffs.names, names_removed_at=None)
    return old.exclude(running("backtest"))


def _number_logged_pickers(backtest: Backtest) -> None:
    """The log itself is still there if its run did not succeed."""
    backtest.names, names = True, set()
    if result := backtest.load():
        names |= {picker.name for picker in result.pickers}
        backtest.results = to_json(result.presented(None, names=False))
    if backtest.log is not None:
        log = PickLog.from_bytes(bytes(backtest.log))
        names |= set(log.picker.names)
        numbered = tuple(f"Picker {n + 1}" for n in range(len(log.picker.names)))
        backtest.log = replace(log, picker=log.picker._replace(names=numbered)).to_bytes()
    backtest.names, backtest.names_removed_at = False, timezone.now()
    backtest.warnings = [
        text
        for text in backtests.warnings_of(backtest)
        if not any(re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text) for name in names)
    ]
    backtest.save(update_fields=["results", "log", "names", "names_removed_at", "warnings"])


RULES = (
    Rule("names", _waves, counting("wave"), _number_pickers, "removed names"),
    Rule("names", _backtests, counting("backtest"), _number_logged_pickers, "removed names"),
)
