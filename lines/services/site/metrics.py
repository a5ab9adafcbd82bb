"""The site's figures, for Prometheus.

All come from the database, so any web server answers for the whole site, and a restart resets
no counter.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import accumulate, product
from math import inf

from django.db import Error as DatabaseError
from django.db.models import Count, Min, Q
from django.utils import timezone
from prometheus_client import CollectorRegistry, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from lines.models import (
    Delivery,
    DeliveryState,
    DistributionCentre,
    Release,
    Run,
    RunKind,
    RunStatus,
    WaveStatus,
)
from lines.services import tallies
from lines.services.floor.reports import progress
from lines.services.runs import workers

CALLS = {"wave-next": "next", "task-picks": "pick", "task-complete": "complete"}  # by route
BUCKETS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, inf)
OUTCOMES = (RunStatus.SUCCEEDED, RunStatus.FAILED, RunStatus.CANCELLED)
DISPATCH_CALLS, DISPATCH_SECONDS = "dispatch_calls", "dispatch_seconds"

Totals = Mapping[tallies.Key, float]

_timings = tallies.Buffer()


def time_dispatch(call: str, seconds: float) -> None:
    bucket = floatToGoString(next(bound for bound in BUCKETS if seconds <= bound))
    _timings.add({(DISPATCH_CALLS, call, bucket): 1, (DISPATCH_SECONDS, call): seconds})


def exposition() -> bytes:
    """The metrics as text. In an outage of the database, only that it is down."""
    _timings.flush()
    registry = CollectorRegistry()
    registry.register(_Site())
    return generate_latest(registry)


class _Site(Collector):
    def collect(self) -> list[Metric]:
        try:
            totals = tallies.totals()
            centres = list(DistributionCentre.objects.values_list("code", flat=True))
            found = [*_runs(totals), _dispatch(totals), _stalled(centres)]
            found += _webhooks(totals, centres)
        except DatabaseError:
            found = []
        up = GaugeMetricFamily("pickweb_database_up", "1 if the database answers.", bool(found))
        return [up, *found]


def _runs(totals: Totals) -> Iterator[Metric]:
    queue = Run.objects.filter(status=RunStatus.QUEUED).aggregate(
        length=Count("pk"), oldest=Min("queued_at")
    )
    age = (timezone.now() - queue["oldest"]).total_seconds() if queue["oldest"] else 0
    running = Run.objects.filter(status=RunStatus.RUNNING).count()
    yield GaugeMetricFamily("pickweb_workers", "Workers alive.", workers.alive().count())
    yield GaugeMetricFamily("pickweb_queue_length", "Runs waiting.", queue["length"])
    yield GaugeMetricFamily("pickweb_queue_age_seconds", "The oldest one's wait.", max(0, age))
    yield GaugeMetricFamily("pickweb_runs_running", "Runs being done.", running)
    ended = CounterMetricFamily("pickweb_runs", "Runs that ended.", labels=["kind", "outcome"])
    for labels in product(RunKind.values, map(str, OUTCOMES)):
        ended.add_metric(labels, totals[tallies.RUNS, *labels])
    yield ended


def _dispatch(totals: Totals) -> Metric:
    about = "Time to answer a picker's call."
    latency = HistogramMetricFamily("pickweb_dispatch_seconds", about, labels=["call"])
    bounds = list(map(floatToGoString, BUCKETS))
    for call in CALLS.values():
        counts = accumulate(totals[DISPATCH_CALLS, call, bound] for bound in bounds)
        latency.add_metric(
            [call], list(zip(bounds, counts, strict=True)), totals[DISPATCH_SECONDS, call]
        )
    return latency


def _stalled(centres: list[str]) -> Metric:
    counts: Counter[str] = Counter()
    being_picked = Release.objects.filter(wave__status=WaveStatus.PICKING)
    for release in being_picked.select_related("line__centre"):
        counts[release.line.centre.code] += progress.stalled_tasks(release)
    about = "Open tasks whose picker has been silent for too long."
    stalled = GaugeMetricFamily("pickweb_stalled_tasks", about, labels=["centre"])
    for centre in centres:
        stalled.add_metric([centre], counts[centre])
    return stalled


def _webhooks(totals: Totals, centres: list[str]) -> Iterator[Metric]:
    calls = CounterMetricFamily("pickweb_webhook_calls", "Calls made.", labels=["outcome"])
    for outcome in ("accepted", "failed"):
        calls.add_metric([outcome], totals[tallies.WEBHOOK_CALLS, outcome])
    yield calls

    states = {
        "retrying": Q(state=DeliveryState.PENDING, attempts__gt=0),
        "given_up": Q(state=DeliveryState.FAILED),
    }
    about = "Deliveries that have failed so far."
    failed = GaugeMetricFamily("pickweb_failed_deliveries", about, labels=["centre", "state"])
    for state, condition in states.items():
        rows = Delivery.objects.filter(condition, webhook__enabled=True).order_by()
        counts = dict(rows.values_list("webhook__centre__code").annotate(Count("pk")))
        for centre in centres:
            failed.add_metric([centre, state], counts.get(centre, 0))
    yield failed
