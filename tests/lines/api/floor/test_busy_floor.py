"""Sixteen clients that repeat calls at random pick a wave over real HTTP."""

import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from threading import Event

import pytest

from benchmarks.clients import Caller, release_wave
from benchmarks.servers import wait_for
from optimisation.generate import generate
from tests.processes import DATABASES, serving

CLIENTS, ORDERS = 16, 1260


class Floor:
    """Any answer of 400 or more raises, in the client's thread and then in the test."""

    def __init__(self, server, wave):
        self.server, self.wave = server, wave
        self.confirmed = []
        self.killed = Event()

    def work(self, number):
        rng, picker, caller = random.Random(number), f"P{number}", Caller(self.server)

        def post(route, times, **body):
            path = f"/api/v1/{route}"
            answers = [self.insist(caller, path, picker=picker, **body) for _ in range(times)]
            return answers[-1]

        def repeats():
            return rng.choice([1, 1, 1, 1, 2, 3])

        while task := post(f"waves/{self.wave}/next/", repeats()):
            done = post(f"tasks/{task['id']}/complete/", repeats())
            assert (done["state"], done["picks"]) == ("done", task["picks"])
            self.confirmed.append(done)
            if rng.random() < 0.05:  # a repeat that was long under way
                earlier = rng.choice([t for t in self.confirmed if t["picker"] == picker])
                assert post(f"tasks/{earlier['id']}/complete/", 1) == earlier
        caller.close()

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


def stored_tasks(server):
    pages = (server.get("tasks/", page=page, page_size=1000)["results"] for page in (1, 2))
    return {task["id"]: task for page in pages for task in page}


@pytest.mark.slow
@pytest.mark.parametrize("database", DATABASES)
def test_each_order_is_picked_once_though_the_server_is_killed(database, tmp_path):
    problem = generate(ORDERS, 56, 14)
    with ThreadPoolExecutor(CLIENTS) as clients, serving(tmp_path, database) as server:
        wave = release_wave(server, problem, iterations=50)["wave_id"]
        floor = Floor(server, wave)
        working = [clients.submit(floor.work, number) for number in range(CLIENTS)]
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

        # A confirmed task that the crash had lost would have been picked again, or differ.
        assert Counter(task["id"] for task in floor.confirmed).most_common(1)[0][1] == 1
        assert {task["id"]: task for task in floor.confirmed} == stored_tasks(server)
        picks = [pick for task in floor.confirmed for pick in task["picks"]]
        picked = [(pick["order"], pick["sku"], pick["quantity"]) for pick in picks]
        assert sorted(picked) == sorted(problem.demand.lines())
        assert server.get(f"waves/{wave}/")["status"] == "done"
