"""A whole backtest: rebuild, fit, check, plan, and sum up."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from optimisation.history.checking import Checker, Replayed, verdict
from optimisation.history.log import PickLog
from optimisation.history.measuring import congestion_share, expected_seconds
from optimisation.history.options import BacktestOptions
from optimisation.history.rebuilding import fitting_at, history_of
from optimisation.history.replaying import fitted
from optimisation.history.results import BacktestPicker, BacktestResult, BacktestWave, LoggedWork
from optimisation.history.savings import Planner, Study, hours, logged_batch, saving_steps
from optimisation.history.walks import LoggedWave
from optimisation.rules import Rule, Sku
from optimisation.simulation.times import Times
from optimisation.stop import Stop
from optimisation.wording import listed

PLANNING_FROM = 0.08  # of the progress bar
SIMULATED_PICKS = 300_000
REPLICATIONS = (5, 30)


def run(
    log: PickLog, options: BacktestOptions, skus: Iterable[Sku], rules: Iterable[Rule], stop: Stop
) -> BacktestResult:
    history = history_of(log, options.locations)
    stop.progress(PLANNING_FROM / 2)
    waves, doubts = history.waves, history.doubts
    congestion = 0.0 if history.coarse else congestion_share(waves, history.times)
    with fitting_at(history.tick, history.coarse):
        fit = fitted(waves, history.times, congestion, history.coarse)
    checker = Checker.of(history, congestion)

    picks = sum(len(wave.rows) for wave in waves)
    replications = int(np.clip(SIMULATED_PICKS // picks, *REPLICATIONS))
    known = {sku.code: replace(sku, pinned_position=None) for sku in skus}  # a pin is one wave's
    planner = Planner(options, fit.times, congestion, replications, known, tuple(rules))
    budget, done = options.search_seconds(picks), PLANNING_FROM
    studies: list[Study] = []
    replays: list[Replayed] = []
    for at, wave in enumerate(waves):
        if studies and stop.cancelled():
            doubts.insert(0, f"Stopped early: this covers {at} of {len(waves)} waves.")
            break
        share = len(wave.rows) / picks
        stage = stop.stage(done, min(1, done := done + (1 - PLANNING_FROM) * share))
        studies.append(planner.study(wave, budget and budget * share, stage))
        replays += [checker.replay(at, replications, options.seed)] if checker else []
    waves = waves[: len(studies)]

    worked = sum(float(wave.worked.sum()) for wave in waves)
    check = verdict(replays, worked, checker.fitted_on if checker else "")
    sequenced, arranged, batched = saving_steps(studies, fit, congestion, check.miss)
    carried = max(map(logged_batch, waves))
    if carried > 1:
        doubts.append(f"Pickers carried {carried} orders a walk, so every step regroups as many.")
    if stuck := [wave.name for wave, s in zip(waves, studies, strict=True) if s.unarranged]:
        doubts.append(f"No layout keeps the rules and widths for {listed(stuck)}: left as it was.")
    if not any(sku.style or sku.colour for sku in known.values()):
        doubts.append("No styles or colours are known, so arranging keeps no look-alikes apart.")
    return BacktestResult(
        times=fit.times,
        errors=fit.errors,
        congestion=round(congestion, 2),
        actual=_work(waves, fit.times, congestion * sum(s.logged.waiting for s in studies)),
        replayed=check,
        sequenced=sequenced,
        arranged=arranged,
        batched=batched,
        batch=max(carried, options.batch),
        sort_seconds=options.sort_seconds * (carried == 1),
        waves=tuple(
            _wave(log, wave, study, replays[at] if replays else None)
            for at, (wave, study) in enumerate(zip(waves, studies, strict=True))
        ),
        pickers=_pickers(log, waves, fit.times),
        doubts=tuple(doubts),
    )


def _work(waves: Sequence[LoggedWave], times: Times, waiting: float) -> LoggedWork:
    picks = sum(len(wave.rows) for wave in waves)
    distance = sum(int(wave.steps.sum()) for wave in waves)
    worked = sum(float(wave.worked.sum()) for wave in waves)
    walking = distance * times.walk_seconds
    return LoggedWork(
        picks=picks,
        orders=sum(len(wave.demand.orders) for wave in waves),
        units=sum(int(wave.quantities.sum()) for wave in waves),
        distance=distance,
        cycles=round(sum(int(wave.steps.sum()) / wave.size for wave in waves), 1),
        picker_hours=hours(worked),
        picks_an_hour=round(3600 * picks / worked, 1),
        walking_hours=hours(walking),
        handling_hours=hours(worked - walking - waiting),
        waiting_hours=hours(waiting),
        break_hours=hours(sum(wave.rested.sum() for wave in waves)),
    )


def _wave(log: PickLog, wave: LoggedWave, study: Study, replay: Replayed | None) -> BacktestWave:
    start, end = (
        datetime(1970, 1, 1) + timedelta(seconds=round(log.seconds[row] + log.offsets[row]))
        for row in wave.rows[[wave.seconds.argmin(), wave.seconds.argmax()]]
    )
    sequenced, arranged, batched = (hours(step.seconds.mean()) for step in study.steps)
    return BacktestWave(
        name=wave.name,
        line=wave.line,
        start=start,
        end=end,
        locations=wave.size,
        pickers=len(np.unique(wave.who)),
        team=wave.team,
        orders=len(wave.demand.orders),
        picks=len(wave.rows),
        distance=int(wave.steps.sum()),
        picker_hours=hours(wave.worked.sum()),
        replayed_hours=hours(replay.seconds) if replay else None,
        sequenced_hours=sequenced,
        arranged_hours=arranged,
        batched_hours=batched,
    )


def _pickers(log: PickLog, waves: Sequence[LoggedWave], times: Times) -> tuple[BacktestPicker, ...]:
    """Those with the most picks first."""
    totals = np.zeros((5, len(log.picker.names)))
    for wave in waves:
        columns = None, wave.steps, wave.worked, wave.rested, expected_seconds(wave, times)
        totals += [np.bincount(wave.who, column, totals.shape[1]) for column in columns]
    usual = totals[2].sum() / totals[4].sum()
    pickers = (
        BacktestPicker(
            name=name,
            picks=int(picks),
            distance=int(steps),
            picker_hours=hours(worked),
            break_hours=hours(rested),
            picks_an_hour=round(3600 * picks / worked, 1),
            pace=round(float(worked / expected / usual), 2),
        )
        for name, (picks, steps, worked, rested, expected) in zip(
            log.picker.names, totals.T.tolist(), strict=True
        )
        if picks
    )
    return tuple(sorted(pickers, key=lambda picker: -picker.picks))
