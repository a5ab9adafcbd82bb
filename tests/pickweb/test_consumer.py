from unittest.mock import Mock

import pytest
from kombu import Connection
from kombu.transport import memory
from kombu.utils.imports import symbol_by_name

from pickweb.celery import app


def test_a_long_outage_does_not_lengthen_a_workers_pauses_or_fill_its_log(monkeypatch, caplog):
    """The outage is simulated: a real one would have to last minutes to show this."""
    slept, attempts = [], []
    connect = memory.Transport.establish_connection

    def refuse_fifty_times(transport):
        attempts.append(sum(slept))
        if len(attempts) <= 50:
            raise transport.connection_errors[0]("refused")
        return connect(transport)

    monkeypatch.setattr(memory.Transport, "establish_connection", refuse_fifty_times)
    monkeypatch.setattr("kombu.utils.functional.sleep", slept.append)
    consumer = symbol_by_name(app.conf.worker_consumer)(print, app=app, controller=Mock())
    with Connection("memory://localhost/") as connection:
        assert consumer.ensure_connected(connection).connected
    assert attempts[-1] == pytest.approx(50 * 2)
    assert len(caplog.records) == 1
