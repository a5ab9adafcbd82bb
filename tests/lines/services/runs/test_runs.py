"""A run's life, with this thread as the worker. tests/faults does it with real processes."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from benchmarks.servers import wait_for
from lines.limits import MAX_RUN_ATTEMPTS
from lines.models import Plan, Run, RunKind
from lines.services.errors import Conflict, QueueFull
from lines.services.floor import releases
from lines.services.jobs import JOBS
from lines.services.planning import plans
from lines.services.runs import execution, leases, queue
from optimisation import InputError, Options
from pickweb.logs import PlainLines
from tests.factories import make_plan, work_off

QUICK = Options(iterations=20)


@pytest.fixture
def run(wave):
    return plans.request_plan(wave, QUICK, user=None)


@pytest.fixture
def while_computing(monkeypatch):
    """Has `event(run, cancelled, progress)` happen once, in the middle of the next run."""

    def arrange(event):
        def compute(run, cancelled, progress):
            monkeypatch.setitem(JOBS, RunKind.PLAN, plans.compute)
            store = plans.compute(run, cancelled, lambda _: None)
            event(run, cancelled, progress)
            return store

        monkeypatch.setitem(JOBS, RunKind.PLAN, compute)

    return arrange


def now(run):
    return Run.objects.get(pk=run.pk)


def lose_worker():
    Run.objects.filter(status="running").update(lease_until=timezone.now() - timedelta(minutes=1))
    leases.recover_lapsed()


def raising(error):
    def event(*_):
        raise error

    return event


def test_a_run_stores_its_plan_and_logs_under_its_id(run, caplog):
    caplog.handler.setFormatter(PlainLines())
    work_off()
    run = now(run)
    assert (run.status, run.progress, run.attempt, run.lease_until) == ("succeeded", 1, 1, None)
    assert run.plan.cycles == 1
    assert {line.split()[4] for line in caplog.text.splitlines()} == {f"run={run.pk}:"}


def test_racing_workers_claim_each_run_once(wave):
    queued = [plans.request_plan(wave, QUICK, user=None).pk for _ in range(30)]
    start = threading.Barrier(6)

    def claim_all(name):
        start.wait()
        with closing(connection):
            return [run.pk for run in iter(lambda: leases.claim(name), None)]

    with ThreadPoolExecutor(start.parties) as pool:
        shares = list(pool.map(claim_all, "abcdef"))
    assert sorted(pk for share in shares for pk in share) == queued
    assert all(share == sorted(share) for share in shares)  # oldest first


def test_the_heartbeat_shows_progress_and_renews_the_lease(run, while_computing):
    def event(run, _, progress):
        first = now(run).lease_until
        progress(0.4)
        progress(0.3)
        wait_for(lambda: now(run).progress == 0.4 and now(run).lease_until > first, "a beat", 30)

    while_computing(event)
    work_off()
    assert now(run).status == "succeeded"


def test_a_queued_run_is_cancelled_at_once_with_what_was_to_follow(wave):
    run = queue.cancel(plans.request_comparison(wave, QUICK, user=None))
    work_off()
    assert (run.status, Run.objects.count(), Plan.objects.count()) == ("cancelled", 1, 0)


def test_a_cancel_reaches_the_solver_and_its_plan_is_kept(run, while_computing):
    while_computing(lambda run, cancelled, _: (queue.cancel(run), wait_for(cancelled, "it", 30)))
    work_off()
    assert now(run).status == "cancelled"
    assert now(run).plan.label.endswith("stopped early")


def test_an_ended_run_is_not_cancelled(run):
    work_off()
    assert (queue.cancel(run).status, now(run).cancel_requested) == ("succeeded", False)


def test_bad_input_fails_with_its_own_message(run, while_computing):
    while_computing(raising(InputError("Too few positions.")))
    work_off()
    assert (now(run).failure, now(run).error) == ("input", "Too few positions.")


def test_a_crash_keeps_its_details_for_the_log_and_can_be_retried(run, while_computing, caplog):
    while_computing(raising(KeyError("a detail")))
    work_off()
    assert (now(run).status, now(run).failure) == ("failed", "crash")
    assert f"run={run.pk}" in now(run).error
    assert "a detail" in caplog.text
    assert "a detail" not in now(run).error

    queue.retry(run)
    queue.retry(run)  # a second click
    work_off()
    assert (now(run).status, now(run).error, Plan.objects.count()) == ("succeeded", "", 1)


def test_a_result_is_stored_with_the_status_or_not_at_all(run, monkeypatch):
    monkeypatch.setattr("lines.services.ranking.choose_leading_plan", raising(KeyError()))
    work_off()
    assert (now(run).status, Plan.objects.count()) == ("failed", 0)


def test_a_result_outlasts_a_dropped_connection(run, monkeypatch):
    def end_after_a_drop(*_):
        monkeypatch.undo()
        raise OperationalError

    monkeypatch.setattr(queue, "end", end_after_a_drop)
    work_off()
    assert (now(run).status, now(run).attempt, Plan.objects.count()) == ("succeeded", 1, 1)


def test_a_succeeded_run_is_not_retried(run):
    work_off()
    with pytest.raises(Conflict, match="succeeded"):
        queue.retry(run)


def test_a_released_wave_is_not_planned_again_by_a_retry(run, wave, planner):
    queue.cancel(run)
    releases.release(make_plan(wave), user=planner)
    with pytest.raises(Conflict, match="frozen"):
        queue.retry(run)


def test_a_live_lease_is_left_alone(run):
    leases.claim("a")
    leases.recover_lapsed()
    assert now(run).status == "running"


def test_a_run_fails_when_its_last_attempt_is_lost(run):
    for _ in range(MAX_RUN_ATTEMPTS):
        assert leases.claim("a") == run
        lose_worker()
    assert (now(run).status, now(run).failure) == ("failed", "lost")


def test_restarts_use_up_no_attempts(run):
    for _ in range(MAX_RUN_ATTEMPTS + 1):
        leases.claim("a")
        leases.recover_from("a", graceful=True)
    assert (now(run).status, now(run).attempts_left) == ("queued", MAX_RUN_ATTEMPTS)


def test_a_cancelled_run_whose_worker_is_lost_is_not_started_again(run):
    queue.cancel(leases.claim("a"))
    lose_worker()
    assert now(run).status == "cancelled"


def test_an_attempt_that_lost_its_run_stops_and_stores_nothing(run, while_computing):
    def event(_, cancelled, __):
        leases.recover_from("slow", graceful=False)
        leases.claim("quick")
        wait_for(cancelled, "the order to stop", 30)

    while_computing(event)
    execution.take_next_run("slow", JOBS)
    assert (now(run).status, now(run).worker, Plan.objects.count()) == ("running", "quick", 0)


def test_each_step_queues_the_next_and_the_simulation_takes_in_the_plans(wave):
    plans.request_comparison(wave, Options(arrange="auto", iterations=20), user=None)
    work_off()
    first, second, last = Run.objects.order_by("pk")
    assert [first.options["arrange"], second.options["arrange"]] == ["keep", "auto"]
    assert (last.status, last.options["plans"]) == ("succeeded", [second.plan_id, first.plan_id])


def test_nothing_is_simulated_when_no_plan_was_made(wave, while_computing):
    while_computing(raising(InputError("No.")))
    plans.request_comparison(wave, QUICK, user=None)
    work_off()
    assert Run.objects.get().status == "failed"


def test_a_full_queue_refuses_until_there_is_room(run, wave, monkeypatch):
    monkeypatch.setattr(queue, "MAX_QUEUED_RUNS", 1)
    with pytest.raises(QueueFull):
        plans.request_plan(wave, QUICK, user=None)
    leases.claim("a")
    assert plans.request_plan(wave, QUICK, user=None).status == "queued"
