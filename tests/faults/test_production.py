"""Faults of a production site: PostgreSQL, Redis and prefork workers, all the test's own."""

import os
import signal
import time

import pytest

from benchmarks.servers import wait_for
from pickweb.celery import QUEUE
from tests.faults.site import BRIEF, ENDLESS, PROMISE, children_of, production_site

pytestmark = [pytest.mark.slow, pytest.mark.own_database]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with production_site(tmp_path_factory.mktemp("production")) as site:
        yield site


def test_a_killed_pool_process_is_replaced_and_its_run_finishes_once(site):
    run = site.under_way(site.queue(**BRIEF))
    [child] = children_of(site.worker.pid)
    os.kill(child, signal.SIGKILL)
    site.assert_answers()
    site.assert_finishes_once(run, attempts=2)


def test_a_worker_told_to_stop_hands_its_run_back_instead_of_finishing_it(site):
    run = site.under_way(site.queue(**ENDLESS))
    os.kill(site.worker.pid, signal.SIGTERM)
    wait_for(lambda: not site.worker.running, "the worker to stop", PROMISE)
    left, health = site.now(run), site.health()
    site.worker = site.start_worker()

    assert (left["status"], left["plan"]) == ("queued", None)
    assert (health["status"], health["workers"], health["queued"]) == ("no workers", 0, 1)
    site.under_way(run, attempt=left["attempt"] + 1)
    assert site.cancel(run)["plan"]


def test_runs_go_on_and_are_accepted_while_redis_is_stopped(site):
    wave = site.wave()
    running = site.under_way(site.queue(**BRIEF))
    site.redis.process.kill()
    try:
        queued = site.queue(wave)
        site.assert_answers()
        site.assert_finishes_once(running, attempts=1)
        assert site.now(queued)["status"] == "queued"
    finally:
        site.redis.start(site.server)
    site.assert_finishes_once(queued, attempts=1)


def test_runs_go_on_and_are_accepted_while_redis_is_frozen(site):
    wave = site.wave()
    running = site.under_way(site.queue(**BRIEF))
    with site.redis.frozen():
        queued = site.queue(wave)
        site.assert_answers()
        site.assert_finishes_once(running, attempts=1)
    site.assert_finishes_once(queued, attempts=1)


def test_runs_whose_messages_are_flushed_still_finish(site):
    busy = site.under_way(site.queue(**ENDLESS))
    waiting = [site.queue() for _ in range(3)]
    assert site.redis.client.llen(QUEUE) >= len(waiting)
    site.redis.client.flushall()
    site.cancel(busy)
    for run in waiting:
        site.assert_finishes_once(run, attempts=1)


def test_a_message_delivered_twice_makes_one_plan(site):
    busy = site.under_way(site.queue(**ENDLESS))
    run = site.queue()
    site.redis.client.lpush(QUEUE, site.redis.client.lindex(QUEUE, 0))
    site.cancel(busy)
    wait_for(lambda: not site.redis.client.exists(QUEUE, "unacked"), "both to be consumed")
    site.assert_finishes_once(run, attempts=1)


def test_dropped_database_connections_do_not_cost_a_run_its_attempt(site):
    run = site.under_way(site.queue(**BRIEF))
    assert site.database.drop_connections()
    site.assert_answers()
    site.assert_finishes_once(run, attempts=1)
    site.assert_finishes_once(site.queue(), attempts=1)


def test_a_run_finishes_once_though_connections_drop_again_and_again(site):
    run = site.under_way(site.queue(**BRIEF))
    for _ in range(20):  # for longer than the run takes, so that storing is hit too
        site.database.drop_connections()
        time.sleep(0.2)
    site.assert_finishes_once(run)


def test_a_database_outage_longer_than_a_lease_is_answered_with_503_and_loses_no_run(site):
    run = site.under_way(site.queue(**BRIEF))
    with site.server.signed_in() as browser, site.database.closed():
        site.worker.says(f"run={run['id']}: The database is away")
        answers = [site.server.request("GET", route) for route in ("/healthz", "waves/")]
        answers += [browser.get(site.server.url + path) for path in ("/healthz", "/")]
    assert [answer.status_code for answer in answers] == [503] * 4
    site.assert_finishes_once(run, attempts=2)


def test_a_run_goes_on_while_the_web_server_is_dead(site):
    run = site.under_way(site.queue(**BRIEF))
    site.server.kill()
    try:
        site.worker.says(f"run={run['id']}: Succeeded")
    finally:
        site.server.serve()
    site.assert_finishes_once(run, attempts=1)


def test_two_workers_share_twenty_waves_and_one_takes_over_when_the_other_is_killed(tmp_path):
    """With the default lease, which is what the promise is made for."""
    with production_site(tmp_path, lease="") as site:
        workers = [site.worker, site.start_worker()]
        for blocker in [site.under_way(site.queue(**ENDLESS)) for _ in workers]:
            site.cancel(blocker)  # both have now loaded the solvers
        waves = [site.wave() for _ in range(20)]
        runs = [site.queue(wave, arrange="rsc", time_limit=0.4) for wave in waves]
        for run in runs:
            site.assert_finishes_once(run, attempts=1)
        last_twenty = "SELECT worker FROM lines_run ORDER BY id DESC LIMIT 20"
        assert len(set(site.database.rows(last_twenty))) == len(workers)

        run = site.under_way(site.queue(**BRIEF))
        [busy] = [worker for worker in workers if f"run={run['id']}: Started" in worker.output]
        busy.kill()
        site.assert_finishes_once(run, attempts=2)
