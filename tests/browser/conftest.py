"""Chromium against a live server. Any console error or request to another host fails a test."""

import os
import threading
from unittest import mock

import pytest
from django.db import connections
from playwright.sync_api import expect, sync_playwright

from benchmarks.servers import PATIENCE
from lines.models import Run
from lines.services.jobs import JOBS
from lines.services.periodic import Periodic
from lines.services.runs import execution, workers
from tests.factories import PASSWORD
from tests.processes import chromium

TIMEOUT = PATIENCE * 1000
WIDE, PHONE = {"width": 1280, "height": 900}, {"width": 375, "height": 740}


@pytest.fixture(scope="package")
def browser():
    """One for all these tests. Each sign-in has a context of its own, which shares nothing."""
    path = chromium()
    expect.set_options(timeout=TIMEOUT)
    # Playwright keeps an event loop in this thread, which Django takes for asynchronous code.
    with mock.patch.dict(os.environ, DJANGO_ALLOW_ASYNC_UNSAFE="1"), sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path, args=["--disable-background-networking"])
        connections.close_all()  # under that loop, Django opened connections of its own


@pytest.fixture
def open_page(browser):
    contexts, faults = [], []

    def sign_in(url, username, password, viewport=WIDE, refusals=False, hosts=(), **settings):
        """With `refusals`, a request may fail or be refused, which Chromium logs as an error.

        `hosts` are other addresses that it may visit. Without a username, it stays signed out.
        """
        contexts.append(browser.new_context(base_url=url, viewport=viewport, **settings))
        page = contexts[-1].new_page()
        page.set_default_timeout(TIMEOUT)
        expected = ("Failed to load resource",) if refusals else ()
        page.on(
            "console",
            lambda line: (
                line.type == "error"
                and not line.text.startswith(expected)
                and faults.append(line.text)
            ),
        )
        page.on("pageerror", lambda error: faults.append(error))
        allowed = (url, "data:", *hosts)
        page.on("request", lambda r: r.url.startswith(allowed) or faults.append(r.url))
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto("/")
        if username:
            page.get_by_label("Username").fill(username)
            page.get_by_label("Password").fill(password)
            page.get_by_role("button", name="Sign in").click()
        return page

    yield sign_in
    for context in contexts:
        context.close()
    assert not faults


@pytest.fixture
def worker(people, monkeypatch):
    monkeypatch.setattr("optimisation.options.DEFAULT_TIME_LIMIT", 0.5)
    monkeypatch.setattr("lines.services.planning.advice.SECONDS_A_PLAN", 0.3)
    workers.register("test worker")
    working, ended = threading.Lock(), threading.Event()

    def work():
        with working:
            while not ended.is_set() and execution.take_next_run("test worker", JOBS):
                pass

    with Periodic(work, 0.05):
        yield
        ended.set()
        Run.objects.filter(status="running").update(cancel_requested=True)
        with working:  # a run must not store its result while the tables are emptied
            pass


@pytest.fixture
def visit(live_server, people, open_page):
    return lambda role, **settings: open_page(live_server.url, role, PASSWORD, **settings)


@pytest.fixture
def page(worker, visit):
    return visit("planner")
