"""Applying a centre's ages, and saying beforehand what they would remove.

Each row goes in a transaction of its own, which reads the ages again under the centre's lock. So
any number of sweepers may prune at once, and an age that is put right stops one that is under way.
"""

import logging
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection
from django.db.models import QuerySet
from django.utils import timezone

from lines.models import Allocation, DistributionCentre, Release, Wave
from lines.models.centres import RETENTION_GRACE
from lines.services import idempotency
from lines.services.centres import audit
from lines.services.locks import atomic_in_turn, lock_all
from lines.services.site.retention import detail, names, records, trials
from lines.services.site.retention.rule import NEVER, Ages, Cutoffs, Rule
from optimisation.wording import counted

logger = logging.getLogger(__name__)

Counts = dict[str, Counter[str]]  # by the age's field in `Cutoffs`, and then by noun
Records = Callable[[DistributionCentre, Cutoffs], QuerySet[Any]]

RULES = (*trials.RULES, *detail.RULES, *names.RULES)
RECORDS: dict[str, tuple[Records, Callable[[DistributionCentre, list[Any]], None]]] = {
    "audit event": (records.audit_events, records.clear_audit_events),
    "webhook call": (records.deliveries, records.clear_deliveries),
}
HEADINGS = {
    "trials": "Replays and what-ifs",
    "detail": "The detail of waves",
    "names": "Pickers' names",
}
RECORDS_AT_ONCE = 500
SQLITE_PAUSE = 0.15  # seconds; a writer that waits for the database looks again within 0.1


def preview(centre: DistributionCentre, tried: Ages | None = None) -> Counts:
    """What would go, once the centre's grace is over. Ages in `tried` replace its own."""
    now = timezone.now()
    cutoffs = Cutoffs.of(centre, max(now, centre.retention_starts_at or now), tried)
    counts = _nothing(cutoffs)
    for rule in RULES:
        if rule.age in counts:
            counts[rule.age] += rule.count(rule.due(centre, cutoffs))
    if "names" in counts:
        found = {noun: due(centre, cutoffs).count() for noun, (due, _) in RECORDS.items()}
        counts["names"] += Counter(found)
    return counts


def prune(centre: DistributionCentre) -> Counts:
    """Remove what is past the centre's ages, and count it. During its grace, nothing is."""
    cutoffs = _in_force(centre)
    counts = _nothing(cutoffs)
    for rule in RULES:
        if rule.age in counts:
            for pk in list(rule.due(centre, cutoffs).order_by("pk").values_list("pk", flat=True)):
                counts[rule.age] += _apply(rule, centre, pk)
    if "names" in counts:
        idempotency.delete_expired()  # these are past the least age for names
        for noun in RECORDS:
            while cleared := _clear_some(noun, centre):
                counts["names"][noun] += cleared
    return counts


def prune_all() -> None:
    """The sweeper's job. A fault in one centre does not hold up the others."""
    for centre in DistributionCentre.objects.filter(retention_starts_at__lte=timezone.now()):
        try:
            counts = prune(centre)
        except Exception:
            logger.exception("Pruning centre %s failed, and will be tried again", centre.code)
            connection.close()
            continue
        if any(counts.values()):
            logger.info("Pruned centre %s. %s", centre.code, " ".join(in_words(counts)))


def restart_grace() -> None:
    """For a restored backup, which may have been fetched for the very data that its ages remove."""
    ageing = DistributionCentre.objects.exclude(retention_starts_at=None)
    ageing.update(retention_starts_at=timezone.now() + RETENTION_GRACE)


def in_words(counts: Counts) -> list[str]:
    """A sentence for each age that is on."""
    return [
        f"{HEADINGS[age]}: {', '.join(counted(n, noun) for noun, n in found.items()) or 'nothing'}."
        for age, found in counts.items()
    ]


def _apply(rule: Rule, centre: DistributionCentre, pk: int) -> Counter[str]:
    model = rule.due(centre, _in_force(centre)).model
    row = model.objects.filter(pk=pk)
    if model is Wave and rule.age != "trials":
        records.delete_answers(pk)  # a search, so before any lock
    with _turn():
        if model is Allocation:
            lock_all(row)
        if (present := _locked(centre)) is None:
            return Counter()
        if model is Wave:
            lock_all(Release.objects.filter(wave=pk))
        lock_all(row)
        if (due := rule.due(present, _in_force(present)).filter(pk=pk).first()) is None:
            return Counter()
        counts = +rule.count(row)
        audit.record(present, None, rule.action, due, id=pk, removed=counts)
        rule.remove(due)
    return counts


def _clear_some(noun: str, centre: DistributionCentre) -> int:
    due, clear = RECORDS[noun]
    if not due(centre, _in_force(centre)).exists():
        return 0
    with _turn():
        present = _locked(centre)
        if present and (rows := list(due(present, _in_force(present))[:RECORDS_AT_ONCE])):
            clear(present, rows)
            audit.record(present, None, "removed names", counted(len(rows), noun))
            return len(rows)
    return 0


@contextmanager
def _turn() -> Iterator[None]:
    """A transaction. SQLite has one writer at a time, so pickers get their turn after it."""
    with atomic_in_turn():
        yield
    if connection.vendor == "sqlite":
        time.sleep(SQLITE_PAUSE)


def _locked(centre: DistributionCentre) -> DistributionCentre | None:
    return DistributionCentre.objects.select_for_update(no_key=True).filter(pk=centre.pk).first()


def _in_force(centre: DistributionCentre) -> Cutoffs:
    if centre.retention_starts_at is None or centre.in_grace:
        return Cutoffs(NEVER, NEVER, NEVER)
    return Cutoffs.of(centre, timezone.now())


def _nothing(cutoffs: Cutoffs) -> Counts:
    return {age: Counter() for age, moment in cutoffs._asdict().items() if moment != NEVER}
