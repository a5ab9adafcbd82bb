from datetime import timedelta

import pytest
from django.db import OperationalError
from django.utils import timezone

from lines.models import Delivery, IdempotentAnswer, Webhook, Worker
from lines.services.planning import plans
from lines.services.runs import broker, workers
from lines.services.site import sweeper
from optimisation import Options


@pytest.mark.parametrize(("waiting", "sent"), [(0, [3]), (2, [1]), (3, []), (9, [])])
def test_the_broker_is_topped_up_to_a_message_for_each_queued_run(
    wave, settings, monkeypatch, waiting, sent
):
    for _ in range(3):
        plans.request_plan(wave, Options(), user=None)
    settings.BROKER_URL, counts = "memory://", []
    monkeypatch.setattr(broker, "messages_waiting", lambda: waiting)
    monkeypatch.setattr(broker, "send_messages", counts.append)
    sweeper.resend_messages()
    assert counts == sent


def test_old_records_are_forgotten_but_no_pending_delivery(centre, planner):
    webhook = Webhook.objects.create(centre=centre, url="https://wms.invalid/", enabled=False)

    def add_records(name):
        IdempotentAnswer.objects.create(user=planner, key=name)
        workers.register(name)
        for state in ("pending", "delivered", "failed"):
            Delivery.objects.create(webhook=webhook, event=name, payload={}, state=state)

    add_records("old")
    long_ago = timezone.now() - timedelta(days=31)
    for model in (IdempotentAnswer, Delivery):
        model.objects.update(created_at=long_ago)
    Worker.objects.update(last_seen=long_ago)
    add_records("new")

    sweeper.delete_expired()
    assert (IdempotentAnswer.objects.get().key, Worker.objects.get().name) == ("new", "new")
    assert Delivery.objects.get(event="old").state == "pending"
    assert Delivery.objects.filter(event="new").count() == 3


def test_health_counts_workers_heard_from_lately_and_queued_runs(client, wave):
    plans.request_plan(wave, Options(), user=None)
    workers.register("silent")
    Worker.objects.update(last_seen=timezone.now() - timedelta(minutes=1))
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()["status"]) == (200, "no workers")

    workers.register("alive")
    health = client.get("/healthz").json()
    assert health == {"status": "ok", "database": "ok", "workers": 1, "queued": 1}


def test_health_is_503_without_the_database(client, transactional_db, monkeypatch):
    def away():
        raise OperationalError

    monkeypatch.setattr(workers, "alive", away)
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()["database"]) == (503, "down")
