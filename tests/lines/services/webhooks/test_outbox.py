import hashlib
import hmac
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from django.db import connection, transaction
from django.utils import timezone

from benchmarks.servers import wait_for
from lines.models import Delivery, DistributionCentre, Event, Release, Webhook
from lines.services.floor import releases
from lines.services.floor.picking import dispatch
from lines.services.site import sweeper
from lines.services.webhooks import outbox
from tests.factories import make_plan, take_task
from tests.lines.services.webhooks.receiver import receiving


def announce(wave):
    outbox.floor_events(Release(wave=wave, line=wave.line), [Event(number=1, kind="wave.closed")])


@pytest.fixture
def wms():
    with receiving() as wms:
        yield wms


@pytest.fixture
def webhook(centre, wms):
    return Webhook.objects.create(centre=centre, url=wms.url)


def make_due():
    Delivery.objects.update(next_attempt_at=timezone.now())


def test_the_sweeper_announces_an_ended_run_with_a_signature(webhook, wms, wave):
    with sweeper.sweeping():
        plan = make_plan(wave)
        wait_for(Delivery.objects.filter(state="delivered").exists, "the delivery", 30)

    [call] = wms.calls
    sent = call.headers["Pickweb-Timestamp"]
    digest = hmac.digest(webhook.secret.encode(), sent.encode() + b"." + call.body, hashlib.sha256)
    assert call.headers["Pickweb-Signature"] == f"sha256={digest.hex()}"
    assert int(sent) == pytest.approx(time.time(), abs=300)
    assert set(call.json) == {"id", "event", "at", "dc", "data"}
    assert (call.json["event"], call.json["dc"]) == ("run.ended", webhook.centre_id)
    assert call.json["data"] == {
        **{"run": plan.runs.get().pk, "kind": "plan", "status": "succeeded", "error": None},
        **{"wave": wave.pk, "plan": plan.pk, "simulation": None, "allocation": None},
        "schedule": None,
        "backtest": None,
    }


def test_a_wave_that_closes_is_announced_once(webhook, wms, wave, planner):
    plan = make_plan(wave)
    releases.release(plan, user=planner)
    while task := take_task(wave, picker="P1"):
        dispatch.complete(task, picker="P1")
        dispatch.complete(task, picker="P1")
    outbox.deliver_due()
    assert [call.json["event"] for call in wms.calls] == ["run.ended", "wave.closed"]
    data = {"wave": wave.pk, "reference": wave.reference, "line": wave.line_id, "plan": plan.pk}
    event = {"number": 8, "by": "", "reason": "", "closed_early": False}  # after three tasks' six
    assert wms.calls[1].json["data"] == {**data, **event}


def test_an_event_that_is_rolled_back_is_not_announced(webhook, wave):
    with transaction.atomic():
        announce(wave)
        transaction.set_rollback(True)
    assert not Delivery.objects.exists()


def test_other_centres_webhooks_hear_nothing(people, wms, wave):
    Webhook.objects.create(centre=DistributionCentre.objects.get(code="CPT"), url=wms.url)
    announce(wave)
    assert not Delivery.objects.exists()


def test_a_webhook_that_is_off_keeps_its_backlog_and_gets_nothing_new(webhook, wms, wave):
    announce(wave)
    Webhook.objects.update(enabled=False)
    announce(wave)
    outbox.deliver_due()
    assert (wms.calls, Delivery.objects.get().state) == ([], "pending")


def test_failures_back_off_under_one_id_until_it_is_given_up_and_sent_again(webhook, wms, wave):
    wms.status = 500
    announce(wave)
    for seconds in (10, 30, 120, 600, 1800, 3600, 14_400, 43_200):
        before = timezone.now()
        outbox.deliver_due()
        outbox.deliver_due()  # not due yet
        due = Delivery.objects.get().next_attempt_at
        assert (due - timezone.now()).total_seconds() <= seconds <= (due - before).total_seconds()
        make_due()
    outbox.deliver_due()
    delivery = Delivery.objects.get()
    assert (delivery.state, delivery.attempts, delivery.last_result) == ("failed", 9, "HTTP 500")

    wms.status = 200
    outbox.send_again(Delivery.objects.all(), user=None)
    outbox.deliver_due()
    assert Delivery.objects.get().state == "delivered"
    assert [call.json["id"] for call in wms.calls] == [str(delivery.message_id)] * 10


def test_a_receiver_that_is_down_is_tried_once_a_turn_while_others_get_all(webhook, wms, wave):
    with receiving() as down:
        down.status = 503
        Webhook.objects.create(centre=webhook.centre, url=down.url)
        for _ in range(12):
            announce(wave)
        outbox.deliver_due()
    assert (len(down.calls), len(wms.calls)) == (1, 12)


def test_racing_sweepers_send_each_delivery_once(webhook, wms, wave):
    def sweep(_):
        with closing(connection):
            outbox.deliver_due()

    for _ in range(20):
        announce(wave)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(sweep, range(4)))
    assert len(wms.calls) == len({call.json["id"] for call in wms.calls}) == 20
