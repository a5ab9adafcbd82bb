"""A whole site for a test to break: the server, and in production its Redis and workers."""

import signal
import subprocess
import sys
from contextlib import contextmanager
from itertools import combinations

import psycopg
import redis

from benchmarks.servers import ROOT, free_port, wait_for
from tests.optimisation.brute_force import problem_of
from tests.processes import POSTGRES_URL, post_wave, program, serving

PROMISE = 30  # seconds from a fault's end to the run's
SHORT_LEASE = "4"
# Every four of ten SKUs: all layouts are alike, and none comes near the bound. So a random
# search takes all the time it is given, and its runs last long enough to be hit.
RING = "abcdefghij"
SMALL = problem_of(RING, *map("".join, combinations(RING, 4)))
BRIEF = {"arrange": "rsc", "time_limit": 3}
ENDLESS = {"arrange": "rsc", "time_limit": 3600}


class Redis:
    """A redis-server of the test's own."""

    def __init__(self, port):
        self.port, self.url = port, f"redis://127.0.0.1:{port}/0"
        self.program = program("redis-server")
        self.client = redis.Redis("127.0.0.1", port, retry=None)

    def start(self, installation):
        self.process = installation.start(
            self.program, "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""
        )
        self.process.says("Ready to accept connections")

    @contextmanager
    def frozen(self):
        self.process.send(signal.SIGSTOP)
        try:
            yield
        finally:
            self.process.send(signal.SIGCONT)


class Database:
    """A PostgreSQL database of the test's own. The server's others are left alone."""

    def __init__(self, url):
        self.url = url
        [[self.name]] = self.rows("SELECT current_database()")

    def rows(self, query):
        with psycopg.connect(self.url) as database:
            return database.execute(query).fetchall()

    def drop_connections(self):
        ours = f"pg_stat_activity WHERE datname = '{self.name}' AND usename = current_user"
        return self._from_outside(f"SELECT pg_terminate_backend(pid) FROM {ours}")

    @contextmanager
    def closed(self):
        self._from_outside(f"ALTER DATABASE {self.name} ALLOW_CONNECTIONS false")
        try:
            self.drop_connections()
            yield
        finally:
            self._from_outside(f"ALTER DATABASE {self.name} ALLOW_CONNECTIONS true")

    @staticmethod
    def _from_outside(statement):
        with psycopg.connect(POSTGRES_URL, autocommit=True) as server:
            return server.execute(statement).rowcount


class Site:
    def __init__(self, server, broker=None):
        self.server, self.redis, self.waves = server, broker, 0

    def start_worker(self, celery=(sys.executable, "-m", "celery")):
        """An ordinary prefork worker, once it shows in /healthz."""
        before = self.health()["workers"]
        pickweb = ["--workdir", str(ROOT), "-A", "pickweb"]
        worker = self.server.start(*celery, *pickweb, "worker", "--concurrency", "1")
        wait_for(lambda: self.health()["workers"] > before, "the worker to sign in")
        return worker

    def health(self):
        return self.server.get("/healthz")

    def wave(self, problem=SMALL):
        self.waves += 1
        return post_wave(self.server, problem, f"W{self.waves}")

    def queue(self, wave=None, **options):
        return self.server.post(f"waves/{(wave or self.wave())['id']}/runs/", **options)

    def now(self, run):
        return self.server.get(f"runs/{run['id']}/")

    def under_way(self, run, attempt=1):
        """Wait until this attempt has got somewhere."""

        def look():
            now = self.now(run)
            assert now["status"] in ("queued", "running"), now
            return now["attempt"] == attempt and now["progress"] > 0

        wait_for(look, f"attempt {attempt} of run {run['id']} to be under way")
        return run

    def cancel(self, run):
        self.server.post(f"runs/{run['id']}/cancel/")
        return self.server.ended(run, PROMISE)

    def warm_up(self):
        """Compile the solvers, which is no part of the time that recovery is promised in."""
        self.server.ended(self.queue(arrange="rsc", time_limit=0.2))

    def assert_finishes_once(self, run, attempts=None):
        ended = self.server.ended(run, PROMISE)
        assert ended["status"] == "succeeded", ended
        plans = self.server.get("plans/", wave=run["wave"])["results"]
        assert [plan["id"] for plan in plans] == [ended["plan"]]
        assert attempts in (None, ended["attempt"])

    def assert_answers(self):
        for route in ("/healthz", "/login/", "waves/"):
            assert self.server.request("GET", route).status_code == 200

    def pid_of_worker(self, run, attempt=1):
        """From the log line of the attempt's start, which carries the run's id."""
        started = rf"run={run['id']}: Started \w+, attempt {attempt}, on \S+, process (\d+)"
        return int(self.server.process.says(started)[1])


@contextmanager
def embedded_site(folder, database="sqlite", lease=SHORT_LEASE):
    with serving(folder, database, PICKWEB_LEASE_SECONDS=lease) as server:
        site = Site(server)
        site.warm_up()
        yield site


@contextmanager
def production_site(folder, lease=SHORT_LEASE):
    """PostgreSQL, Redis and one worker, which is `site.worker`."""
    broker = Redis(free_port())
    settings = {"CELERY_BROKER_URL": broker.url, "PICKWEB_LEASE_SECONDS": lease}
    with serving(folder, "postgresql", **settings) as server, broker.client:
        broker.start(server)
        site = Site(server, broker)
        site.database = Database(server.environment["DATABASE_URL"])
        site.worker = site.start_worker()
        site.warm_up()
        yield site


def children_of(pid):
    listing = subprocess.run(["ps", "-A", "-o", "ppid=,pid="], capture_output=True, text=True)
    pairs = (map(int, row.split()) for row in listing.stdout.splitlines())
    return [child for parent, child in pairs if parent == pid]


def has_ended(pid):
    """An orphan that nobody has reaped yet counts as ended."""
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] in ("", "Z")
