"""Making a schedule, on as many workers as are free.

The schedule's run cuts the backlog into waves, and queues a run to arrange each. It then takes
those that no other worker has, and times the waves once all are arranged. So one worker is enough,
and whoever asked has one run to follow or stop.
"""

import time
from collections import defaultdict
from dataclasses import replace
from functools import partial

from django.db.models import QuerySet

from lines.models import DraftedWave, Run, RunKind, Schedule
from lines.services import ranking
from lines.services.errors import Conflict
from lines.services.runs import execution, leases, queue
from lines.services.runs.job import Store
from lines.services.runs.queue import Step
from lines.services.scheduling import backlog, occupancy, schedules
from optimisation import Demand, scheduling
from optimisation.documents import JsonObject, from_json, to_json
from optimisation.scheduling import ArrangedWave, Busy, Calendar, Draft
from optimisation.stop import Cancelled, Progress, unreported

DRAFTING_SHARE = 0.7  # of the progress bar
WAIT_SECONDS = 0.2


def compute(run: Run, cancelled: Cancelled, progress: Progress) -> Store:
    """Do a schedule's run. One that lost its worker goes on from the stored draft."""
    schedule = Schedule.objects.select_related("centre").get(pk=run.schedule_id or 0)
    if schedule.bookings.exists():
        raise Conflict("Waves of this schedule have been accepted. Ask for a new one.")
    if schedule.draft is None:
        draft = _draft(run, schedule, cancelled, lambda share: progress(share * DRAFTING_SHARE))
    else:
        draft = from_json(schedule.draft, Draft)
    _share_the_arranging(run, draft, cancelled, progress)
    arranged = [
        from_json(wave.arranged, ArrangedWave)
        if wave.arranged
        else _arranged(draft, wave, cancelled, unreported)  # its own run failed or was stopped
        for wave in schedule.drafted.defer("demand")
    ]
    results = to_json(_with_stored_lines(scheduling.finish_schedule(draft, arranged), schedule))

    def store(run: Run) -> None:
        schedule.drafted.all().delete()
        unaccepted = Schedule.objects.filter(pk=schedule.pk, bookings=None)
        unaccepted.update(results=results, draft=None)

    return store


def arrange(
    run: Run, cancelled: Cancelled, progress: Progress, draft: Draft | None = None
) -> Store:
    """Do the run that arranges one wave of a draft."""
    rows = DraftedWave.objects.filter(schedule=run.schedule_id, index=run.options["index"])
    wave = rows.select_related("schedule").first()
    if wave is None or wave.schedule.draft is None:
        raise Conflict("Its schedule has ended without it.")
    draft = draft or from_json(wave.schedule.draft, Draft)
    arranged: JsonObject = to_json(_arranged(draft, wave, cancelled, progress))

    def store(run: Run) -> None:
        DraftedWave.objects.filter(pk=wave.pk).update(arranged=arranged)

    return store


def _draft(run: Run, schedule: Schedule, cancelled: Cancelled, progress: Progress) -> Draft:
    calendar = schedules.required_calendar(schedule.centre)
    Schedule.objects.filter(pk=schedule.pk).update(outdated=False)  # what follows is read afresh
    pending = backlog.load(schedule.centre)
    draft = scheduling.draft_schedule(
        pending,
        _lines(schedule, calendar),
        calendar,
        schedule.load_options(),
        rules=(),
        cancelled=cancelled,
        progress=progress,
    )
    wave_of = {sku.code: index for index, wave in enumerate(draft.waves) for sku in wave.skus}
    demands = defaultdict(list)
    for line in pending.demand.lines():
        demands[wave_of.get(line[1])].append(line)
    indexes, document = range(len(draft.waves)), to_json(draft)
    with leases.ownership(run) as owned:
        if owned is None:
            raise Conflict("Another worker has taken this run over.")
        Schedule.objects.filter(pk=schedule.pk).update(draft=document)
        DraftedWave.objects.bulk_create(
            DraftedWave(schedule=schedule, index=index, demand=demands[index]) for index in indexes
        )
        queue.share_out(
            owned, (Step(kind=RunKind.SCHEDULED_WAVE, options={"index": at}) for at in indexes)
        )
    return draft


def _share_the_arranging(run: Run, draft: Draft, cancelled: Cancelled, progress: Progress) -> None:
    parts: QuerySet[Run] = Run.objects.filter(schedule=run.schedule_id, kind=RunKind.SCHEDULED_WAVE)
    jobs = {RunKind.SCHEDULED_WAVE.value: partial(arrange, draft=draft)}
    while left := list(parts.filter(status__in=Run.OPEN)):
        progress(1 - (1 - DRAFTING_SHARE) * len(left) / len(draft.waves))
        if cancelled():
            with leases.ownership(run) as owned:
                if owned is None:
                    raise Conflict("Another worker has taken this run over.")
            for part in left:
                queue.cancel(part, user=run.requested_by)
            return
        if not execution.take_next_run(run.worker, jobs, parts):
            time.sleep(WAIT_SECONDS)


def _arranged(
    draft: Draft, wave: DraftedWave, cancelled: Cancelled, progress: Progress
) -> ArrangedWave:
    demand = Demand.from_lines(wave.demand)
    return scheduling.arrange_wave(
        draft, wave.index, demand, cancelled=cancelled, progress=progress
    )


def _lines(schedule: Schedule, calendar: Calendar) -> list[scheduling.PickingLine]:
    centre = schedule.centre
    found = centre.lines.in_bulk(schedule.lines)
    if len(found) < len(schedule.lines):
        raise Conflict(f"One of its lines has been deleted. {schedules.AGAIN}", code="line_gone")
    busy = defaultdict(list)
    for stay in occupancy.stays(centre, calendar):
        busy[stay.wave.line_id].append(Busy(stay.end, stay.pickers, stay.start))
    return [
        scheduling.PickingLine(
            line.locations,
            ranking.rules_in_force(line),
            line.code,
            tuple(line.blocked),
            mode=line.mode,
            times=line.times(),
            pickers=line.pickers,
            build_minutes=line.build_minutes,
            busy=tuple(busy[line.pk]),
        )
        for line in (found[pk] for pk in schedule.lines)
    ]


def _with_stored_lines(found: scheduling.Schedule, schedule: Schedule) -> scheduling.Schedule:
    """The solver numbers the lines from 1; outside, they go by id."""
    ids = dict(enumerate(schedule.lines, start=1))
    return replace(
        found,
        waves=tuple(replace(wave, line=ids[wave.line]) for wave in found.waves),
        unmet=tuple(replace(wish, line=wish.line and ids[wish.line]) for wish in found.unmet),
    )
