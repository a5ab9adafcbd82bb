"""Signs that the same demand is about to be picked twice.

A branch has an order in most waves, and may want the same SKU again tomorrow. So one shared
order line counts only while the other wave has yet to pick it; against a wave that is done,
half of the lines must be alike, in their quantities too.
"""

from collections.abc import Iterable
from datetime import timedelta

from django.db.models import Q, QuerySet
from django.utils import timezone

from lines.models import DistributionCentre, OrderLine, Pick, Wave, WaveStatus
from optimisation import Demand
from optimisation.wording import counted

REMEMBERED = timedelta(days=7)


def with_released(wave: Wave, demand: Demand) -> list[str]:
    """A warning for each released wave of the centre that has this wave's order lines too."""
    others = _recent(wave.centre).exclude(release=None).exclude(pk=wave.pk)
    return _warnings(demand, others.exclude(release__remainder=wave))


def with_any(centre: DistributionCentre, demand: Demand) -> list[str]:
    """Likewise for demand that is no wave yet, against waves that wait as well."""
    return _warnings(demand, _recent(centre))


def _recent(centre: DistributionCentre) -> QuerySet[Wave]:
    lately = Q(release__closed_at__gte=timezone.now() - REMEMBERED)
    waves = Wave.objects.filter(~Q(status=WaveStatus.DONE) | lately, line__centre=centre)
    return waves.select_related("line", "release").order_by("pk")


def _warnings(demand: Demand, others: Iterable[Wave]) -> list[str]:
    quantities = {(order, sku): quantity for order, sku, quantity in demand.lines()}
    skus, found = set(demand.skus), []
    for other in others:
        done = other.status == WaveStatus.DONE
        shared = {
            (order, sku)
            for order, sku, quantity in _lines(other, skus)
            if (order, sku) in quantities and (not done or quantities[order, sku] == quantity)
        }
        if shared and (not done or 2 * len(shared) >= demand.picks):
            order, sku = min(shared)
            found.append(
                f"Wave {other} (wave {other.pk}, on line {other.line.code}) "
                f"{'has already picked' if done else 'also has'} "
                f"{counted(len(shared), 'order line')} of these, such as {sku} for order {order}. "
                "They may be picked twice."
            )
    return found


def _lines(wave: Wave, skus: set[str]) -> Iterable[tuple[str, str, int]]:
    """What the wave has picked or will pick of these SKUs."""
    if not wave.frozen:
        lines = OrderLine.objects.filter(order__wave=wave, sku__code__in=skus)
        return lines.values_list("order__code", "sku__code", "quantity")
    if not (shared := skus.intersection(wave.release.layout)):
        return ()
    picks = Pick.objects.filter(task__release=wave.release, sku__in=shared, cancelled=False)
    if wave.status == WaveStatus.DONE:
        return picks.filter(taken__gt=0).values_list("order", "sku", "quantity")
    return picks.values_list("order", "sku", "quantity")
