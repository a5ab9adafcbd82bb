"""Sixteen clients that repeat calls at random pick a wave over real HTTP, as it is changed."""

import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http import HTTPStatus
from http.client import HTTPException
from threading import Event, Lock

import pytest

from benchmarks.clients import Caller, Refused, release_wave
from benchmarks.servers import PATIENCE, Server, wait_for
from optimisation.generate import generate
from tests.processes import DATABASES, serving

pytestmark = pytest.mark.slow
CLIENTS, ORDERS, ROUNDS = 16, 1260, 12
TASKS_A_ROUND = 80


class Floor:
    """Any refusal but the supervisor's 409s raises, in the client's thread and then in the test."""

    def __init__(self, servers, wave, problem):
        self.servers, self.wave, self.skus = servers, wave, problem.demand.skus
        self.ordered = Counter({(order, sku): n for order, sku, n in problem.demand.lines()})
        self.picked, self.confirmed, self.cancelled, self.hurried = Counter(), [], set(), set()
        self.shorted, self.empty, self.put_back = set(), set(), 0
        self.killed, self.supervised, self.counting = Event(), Event(), Lock()

    def poster(self, caller, rng):
        def post(route, **body):
            path = f"/api/v1/{route}"
            return [self.insist(caller, path, **body) for _ in range(rng.choice([1, 1, 1, 2]))][-1]

        return post

    def insist(self, caller, path, **body):
        """Send it until it is answered. Only a killed server excuses a dropped connection."""

        def attempt():
            try:
                return caller.call("POST", path, **body)
            except (OSError, HTTPException):
                if not self.killed.is_set():
                    raise
                caller.close()
                return None

        return wait_for(attempt, f"an answer from {path}")[0]

    def work(self, number):
        rng, picker, own = random.Random(number), f"P{number}", []
        with closing(Caller(self.servers[number % len(self.servers)])) as caller:
            post = self.poster(caller, rng)
            while task := post(f"waves/{self.wave}/next/", picker=picker):
                shorts = [{**pick, "quantity": 1} for pick in task["picks"] if rng.random() < 0.01]
                report = {"picker": picker, "shorts": shorts}
                done = post(f"tasks/{task['id']}/complete/", **report)
                self.count(task, shorts, done)
                own.append((done, report))
                if rng.random() < 0.05:  # a repeat that was long under way
                    earlier, report = rng.choice(own)
                    assert post(f"tasks/{earlier['id']}/complete/", **report) == earlier
                if len(self.confirmed) > (ROUNDS + 1) * TASKS_A_ROUND:
                    assert self.supervised.wait(PATIENCE)

    def count(self, task, shorts, done):
        """What the picker was sent for, less what was missing or had to be put back."""
        told_to_put_back = {pick["order"] for pick in done["put_back"]}
        with self.counting:
            self.confirmed.append(task["id"])
            self.put_back += bool(told_to_put_back)
            self.shorted |= {(short["order"], short["sku"]) for short in shorts}
            for sign, picks in ((1, task["picks"]), (-1, shorts)):
                for pick in picks:
                    if pick["order"] not in told_to_put_back:
                        self.picked[pick["order"], pick["sku"]] += sign * pick["quantity"]

    def supervise(self):
        rng = random.Random("supervisor")
        try:
            with closing(Caller(self.servers[0])) as caller:
                post = self.poster(caller, rng)
                for round_ in range(ROUNDS):
                    wait_for(lambda n=round_: len(self.confirmed) >= n * TASKS_A_ROUND, "tasks")
                    self.intervene(post, rng, round_)
        finally:
            self.supervised.set()

    def intervene(self, post, rng, round_):
        changes, orders = f"waves/{self.wave}/changes/", sorted({line[0] for line in self.ordered})
        added = {f"N{round_}-{n}": rng.sample(self.skus, 6) for n in range(5)}
        lines = {code: [{"sku": sku, "quantity": 2} for sku in added[code]] for code in added}
        post(changes, orders=[{"order": code, "lines": lines[code]} for code in added])
        self.ordered.update({(code, sku): 2 for code in added for sku in added[code]})
        for name, accepted in (("cancel", self.cancelled), ("urgent", self.hurried)):
            for order in rng.sample(orders, 3):
                try:
                    post(changes, **{name: [order]})
                    accepted.add(order)
                except Refused as refusal:
                    if refusal.status != HTTPStatus.CONFLICT:
                        raise
        if round_ % 4 == 1:
            self.empty.add(sku := rng.choice(self.skus))
            post(f"waves/{self.wave}/stock-outs/", sku=sku)
        if round_ == 7:
            post(f"waves/{self.wave}/restocks/", sku=min(self.empty))
        # One order is cancelled in its picker's hands, whatever the timing.
        task = post(f"waves/{self.wave}/next/", picker="Supervisor")
        post(changes, cancel=task["orders"])
        self.cancelled.update(task["orders"])
        self.count(task, [], post(f"tasks/{task['id']}/complete/", picker="Supervisor"))

    def ledger(self):
        for line, units in self.ordered.items():
            left = units - self.picked[line]
            cancelled = left if line[0] in self.cancelled else 0
            assert left == cancelled or line in self.shorted or line[1] in self.empty
            yield (*line, units, self.picked[line], left - cancelled, cancelled, 0)


def all_rows(server, route):
    url = f"/api/v1/{route}?page_size=1000&cursor="
    while url:
        page = server.get(url.removeprefix(server.url))
        yield from page["results"]
        url = page["next"]


@pytest.mark.parametrize("database", DATABASES)
def test_the_ledger_is_the_clients_own_count_though_the_server_is_killed(database, tmp_path):
    problem = generate(ORDERS, 56, 14)
    with ThreadPoolExecutor(CLIENTS + 1) as clients, ExitStack() as stack:
        servers = [server := stack.enter_context(serving(tmp_path, database))]
        if database == "postgresql":
            second = Server(tmp_path / "second", DATABASE_URL=server.environment["DATABASE_URL"])
            servers.append(stack.enter_context(second))
        wave = release_wave(server, problem, iterations=50)["wave_id"]
        floor = Floor(servers, wave, problem)
        working = [clients.submit(floor.work, number) for number in range(CLIENTS)]
        working.append(clients.submit(floor.supervise))
        wait_for(
            lambda: len(floor.confirmed) > ORDERS / 3 or any(c.done() for c in working),
            "a third of the wave",
        )
        floor.killed.set()
        server.kill()
        assert len(floor.confirmed) < ORDERS
        server.serve()
        for client in working:
            client.result()

        # A confirmed task that the crash had lost would have been picked again.
        assert len(set(floor.confirmed)) == len(floor.confirmed)
        stored = [tuple(row.values()) for row in all_rows(server, f"waves/{wave}/ledger/")]
        assert sorted(stored) == sorted(floor.ledger())
        assert floor.put_back >= ROUNDS
        assert floor.hurried
        numbers = [event["number"] for event in all_rows(server, f"waves/{wave}/events/")]
        assert numbers == list(range(1, len(numbers) + 1))
        assert server.get(f"waves/{wave}/")["status"] == "done"
