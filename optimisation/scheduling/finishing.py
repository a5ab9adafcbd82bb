"""The third stage: the waves timed on their simulated durations, and the schedule's figures."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from optimisation.allocation.summary import Unmet
from optimisation.scheduling.groups import group_of
from optimisation.scheduling.results import (
    ArrangedWave,
    Crew,
    Draft,
    LateSku,
    Schedule,
    ScheduledWave,
    Steps,
)
from optimisation.scheduling.timing.retiming import Trial, best_trial, cures
from optimisation.scheduling.timing.site import Site
from optimisation.scheduling.timing.timetable import Booking, Job
from optimisation.wording import counted, skus_named


def finish(draft: Draft, arranged: Sequence[ArrangedWave]) -> Schedule:
    """`arranged` follows `draft.waves`."""
    site = Site(draft.lines, draft.calendar, draft.options.start)
    dues = [
        sorted(draft.due[sku.code].toordinal() for sku in wave.skus if sku.code in draft.due)
        for wave in draft.waves
    ]
    jobs = [_job(draft, site, wave) for wave in arranged]
    trial = best_trial(Trial(site, jobs, dues, draft.options.oldest_first))
    bookings = trial.made.bookings
    waves = tuple(_wave(draft, site, booking, arranged[booking.job.wave]) for booking in bookings)

    late, extra = _late(draft, trial, waves)
    idle = 0 if draft.options.allow_idle else trial.made.idle_minutes()
    hours = round(sum(wave.picker_hours for wave in waves), 3)
    sequencing = round(sum(wave.sequencing_hours for wave in arranged), 3)
    arranging = round(sum(wave.arranging_hours for wave in arranged), 3)
    saved = draft.baseline.picker_hours - hours
    return Schedule(
        waves=waves,
        distance=sum(wave.distance for wave in waves),
        picker_hours=hours,
        cartons=sum(wave.orders for wave in waves),
        one_pick_cartons=sum(wave.one_pick_cartons for wave in arranged),
        baseline=draft.baseline,
        saving=round(saved / draft.baseline.picker_hours, 4) if draft.baseline.picker_hours else 0,
        steps=Steps(round(saved - sequencing - arranging, 3), sequencing, arranging),
        late=late,
        extra_pickers=extra,
        unplaced=draft.unplaced,
        unmet=(
            *_rules(waves),
            *_room(draft),
            *_lateness(late, extra),
            *_groups(draft),
            *_idleness(idle),
        ),
        start=site.start,
        end=site.closing(trial.made.end),
        time_zone=draft.calendar.zone,
        solve_seconds=round(draft.solve_seconds + sum(w.solve_seconds for w in arranged), 3),
    )


def _late(
    draft: Draft, trial: Trial, waves: Sequence[ScheduledWave]
) -> tuple[tuple[LateSku, ...], int | None]:
    """The late SKUs, and the extra pickers that cure them all. The cures are those for these same
    waves, unless cutting the backlog afresh does with fewer."""
    extras, extra = cures(trial)
    recuts = sorted((each.extra_pickers, set(each.late)) for each in draft.recuts)
    same, afresh = [], []
    for number, (booking, wave) in enumerate(zip(trial.made.bookings, waves, strict=True), start=1):
        for code in wave.skus:
            due = draft.due.get(code, date.max)
            if (days := trial.site.end_day(booking.end) - due.toordinal()) > 0:
                cure = extras.get((booking.job.wave, due.toordinal()))
                same.append(LateSku(code, number, due, days, cure))
                cure = next((more for more, still in recuts if code not in still), None)
                afresh.append(LateSku(code, number, due, days, cure))
    late, extra = min(
        (same, extra),
        (afresh, next((more for more, still in recuts if not still), None)),
        key=lambda way: (way[1] is None, way[1], sum(not sku.extra_pickers for sku in way[0])),
    )
    return tuple(late), extra


def _job(draft: Draft, site: Site, arranged: ArrangedWave) -> Job:
    wave, options = draft.waves[arranged.index], draft.options
    arrivals: dict[object, int] = {}  # a group has arrived when its last SKU has
    for sku in wave.skus:
        key = group_of(sku, options.keep_together) or sku.code
        minute = site.day_start(draft.received.get(sku.code, site.start).toordinal())
        arrivals[key] = max(minute, arrivals.get(key, 0))
    first, last = min(arrivals.values()), max(arrivals.values())
    not_before = site.minute(wave.not_before) if wave.not_before else 0
    return Job(arranged.index, site.alike[wave.line - 1], arranged.minutes, first, last, not_before)


def _wave(draft: Draft, site: Site, booking: Booking, arranged: ArrangedWave) -> ScheduledWave:
    wave, line = draft.waves[arranged.index], draft.lines[booking.line]
    teams = [stint.pickers - 1 for stint in booking.stints]
    shares = [(end - start) / arranged.minutes[team - 1] for start, end, team in booking.stints]
    build_start = site.opening(booking.build_start)
    return ScheduledWave(
        line=booking.line + 1,
        line_name=line.name,
        skus=tuple(sku.code for sku in wave.skus),
        layout=arranged.layout,
        reserved=arranged.reserved,
        blocked=line.blocked,
        violations=arranged.violations,
        pickers=max(teams) + 1,
        crews=tuple(
            Crew(site.opening(start), site.closing(end), team)
            for start, end, team in booking.stints
        ),
        orders=arranged.orders,
        picks=wave.picks,
        build_start=build_start,
        build_end=max(build_start, site.closing(booking.build_start + line.build_minutes)),
        start=site.opening(booking.start),
        end=site.closing(booking.end),
        distance=arranged.distance,
        picker_hours=round(float(np.average(np.take(arranged.picker_hours, teams), 0, shares)), 3),
    )


def _rules(waves: Sequence[ScheduledWave]) -> Iterator[Unmet]:
    for number, wave in enumerate(waves, start=1):
        if wave.violations:
            codes = sorted({code for broken in wave.violations for code in broken.skus})
            yield Unmet(
                "rules",
                wave.line,
                f"No layout was found for wave {number} that keeps {skus_named(codes)} apart. "
                "Allow more time, or ease the rule.",
            )


def _room(draft: Draft) -> Iterator[Unmet]:
    if draft.unplaced:
        codes = skus_named([each.sku for each in draft.unplaced])
        yield Unmet("room", None, f"No wave has {codes}. {draft.unplaced[0].reason}")


def _lateness(late: Sequence[LateSku], extra: int | None) -> Iterator[Unmet]:
    if not late:
        return
    curable = [sku.extra_pickers for sku in late if sku.extra_pickers]
    others = "add a shift or a line, or move the dates."
    if extra:
        cure = f"With {counted(extra, 'more picker')} on each shift, none would be."
    elif curable:
        cure = (
            f"Up to {counted(max(curable), 'more picker')} on each shift would cure "
            f"{len(curable):,} of them, but not all: {others}"
        )
    else:
        cure = f"More pickers would not help: {others}"
    yield Unmet("age", None, f"{skus_named([sku.sku for sku in late])} will be late. {cure}")


def _groups(draft: Draft) -> Iterator[Unmet]:
    waves, names = defaultdict(set), {}
    for number, wave in enumerate(draft.waves):
        for sku in wave.skus:
            if group := group_of(sku, draft.options.keep_together):
                waves[group].add(number)
                names[group] = " ".join([sku.style, sku.colour][: len(group)]).strip()
    for group, numbers in waves.items():
        if len(numbers) > 1:
            yield Unmet(
                "together",
                None,
                f"Style {names[group]} is split over {len(numbers)} waves: no line has room for "
                "all its SKUs under the rules.",
            )


def _idleness(minutes: int) -> Iterator[Unmet]:
    if minutes:
        yield Unmet(
            "idle",
            None,
            "Pickers will run out of work while SKUs in stock wait for their wave. Schedule "
            "again when they do.",
        )
