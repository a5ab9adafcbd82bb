import json
from datetime import timedelta

import pytest
import requests
from django.db import OperationalError, connection
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from benchmarks.servers import Server, wait_for
from lines.models import Delivery, Picker, Run, Webhook
from lines.services.planning import plans
from lines.services.runs import queue
from lines.services.site import metrics
from lines.services.webhooks import outbox
from optimisation import Options
from optimisation.generate import generate
from tests.factories import make_plan, take_task
from tests.lines.services.webhooks.receiver import receiving
from tests.processes import DATABASES, post_wave, serving

TOKEN = "a token for the metrics"
BEARER = {"Authorization": f"Bearer {TOKEN}"}


def parsed(answer):
    """Each sample's value by its name and label values, with spaces between."""
    assert answer.status_code == 200
    return {
        " ".join([sample.name.removeprefix("pickweb_"), *sample.labels.values()]): sample.value
        for family in text_string_to_metric_families(answer.text)
        for sample in family.samples
    }


@pytest.fixture
def scrape(client, settings, centre):
    settings.METRICS_TOKEN = TOKEN
    return lambda: parsed(client.get("/metrics", headers=BEARER))


def test_metrics_are_off_by_default(client):
    assert client.get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404


@pytest.mark.parametrize("header", ["", "Bearer ", "Bearer wrong", f"Token {TOKEN}", "Bearer é"])
def test_only_the_token_opens_them(scrape, client, people, header):
    client.force_login(people["superuser"])
    assert client.get("/metrics", headers={"Authorization": header}).status_code == 401


def test_the_queues_age_is_that_of_the_longest_wait_and_starts_again_at_a_retry(scrape, wave):
    assert (scrape()["queue_length"], scrape()["queue_age_seconds"]) == (0, 0)
    old, _ = (plans.request_plan(wave, Options(), user=None) for _ in range(2))
    day_ago = timezone.now() - timedelta(days=1)
    Run.objects.filter(pk=old.pk).update(created_at=day_ago, queued_at=day_ago)
    assert (scrape()["queue_length"], scrape()["queue_age_seconds"] // 3600) == (2, 24)
    queue.retry(queue.cancel(old))
    assert (scrape()["queue_length"], scrape()["queue_age_seconds"] // 3600) == (2, 0)


def test_runs_are_counted_by_outcome_and_stay_counted_when_their_wave_goes(scrape, wave):
    queue.cancel(plans.request_plan(wave, Options(), user=None))
    for _ in range(2):
        make_plan(wave)
    Run.objects.all().delete()
    counted = {name: n for name, n in scrape().items() if name.startswith("runs_total") and n}
    assert counted == {"runs_total plan succeeded": 2, "runs_total plan cancelled": 1}


def test_a_silent_pickers_task_is_stalled(scrape, released):
    for name in ("P1", "P2"):
        take_task(released, name)
    Picker.objects.filter(name="P1").update(last_seen=timezone.now() - timedelta(hours=1))
    assert (scrape()["stalled_tasks DBN"], scrape()["stalled_tasks CPT"]) == (1, 0)


def test_failed_webhooks_show_while_they_are_tried_again_and_when_given_up(scrape, centre, wave):
    names = [f"failed_deliveries DBN {state}" for state in ("retrying", "given_up")]
    names.append("webhook_calls_total failed")
    with receiving() as wms:
        wms.status = 500
        Webhook.objects.create(centre=centre, url=wms.url)
        make_plan(wave)
        assert [scrape()[name] for name in names] == [0, 0, 0]
        outbox.deliver_due()
        assert [scrape()[name] for name in names] == [1, 0, 1]
        Delivery.objects.update(attempts=len(outbox.RETRY_SECONDS), next_attempt_at=timezone.now())
        outbox.deliver_due()
        assert [scrape()[name] for name in names] == [0, 1, 2]


def test_latencies_fall_in_their_buckets_and_outlive_an_outage(scrape):
    def fail(*_):
        raise OperationalError

    for seconds in (0.01, 0.03, 0.04, 60):
        metrics.time_dispatch("next", seconds)
    with connection.execute_wrapper(fail):
        assert scrape() == {"database_up": 0}
    found = scrape()
    buckets = [found[f"dispatch_seconds_bucket next {le}"] for le in (0.01, 0.025, 0.05, 10.0)]
    assert (buckets, found["dispatch_seconds_count next"]) == ([1, 1, 3, 3], 4)
    assert found["dispatch_seconds_sum next"] == pytest.approx(60.08)


@pytest.mark.slow
@pytest.mark.parametrize("database", DATABASES)
def test_either_of_two_servers_answers_for_both_and_logs_in_json(tmp_path, database):
    settings = {"PICKWEB_METRICS_TOKEN": TOKEN, "PICKWEB_LOG_FORMAT": "json"}
    with serving(tmp_path, database, **settings) as first:
        shared = {name: first.environment[name] for name in ("DATABASE_URL", "PICKWEB_DATA_DIR")}
        with Server(tmp_path / "second", **shared, **settings) as second:
            wave = post_wave(first, generate(10, 6, 2))
            run = first.ended(first.post(f"waves/{wave['id']}/runs/"))
            first.post(f"plans/{run['plan']}/release/", override_rules=True)
            for server in (first, second, second):
                task = server.post(f"waves/{wave['id']}/next/", picker="P1")
                server.post(f"tasks/{task['id']}/complete/", picker="P1")

            def counts(server):
                found = parsed(requests.get(f"{server.url}/metrics", headers=BEARER))
                calls = [found[f"dispatch_seconds_count {call}"] for call in ("next", "complete")]
                return [*calls, found["runs_total plan succeeded"]]

            wait_for(lambda: counts(first) == [3, 3, 1], "the other server's calls")
            assert counts(second) == [3, 3, 1]
            log = (first.process.output + second.process.output).splitlines()
    lines = [json.loads(line) for line in log if not line.startswith("Pickweb is at")]
    assert [line["level"] for line in lines if line["run"] == run["id"]] == ["INFO", "INFO"]
