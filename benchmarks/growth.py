"""Pages, lists and `next` after a synthetic year in PostgreSQL, beside those of a new centre."""

import json
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.clients import Caller, databases
from benchmarks.harness import Bench, measure, say, table
from benchmarks.servers import MANAGE, Installation, Server, fresh_database

ROUND = ("dense", "sparse", "sparse", "sparse", "sparse")
YEAR_ROUNDS, NEW_ROUNDS = 1000, 20  # the new centre has just enough waves to fill every page
HOURS_APART = 365 * 24 / YEAR_ROUNDS
WARM_UPS, CALLS = 3, 21
API = "/api/v1/"
REQUESTS = {
    "the board": "/centres/1/",
    "the board, six days back": "/centres/1/board/?day={earlier}",
    "the centre's waves": "/centres/1/waves/",
    "the centre's runs": "/centres/1/runs/",
    "activity": "/centres/1/activity/",
    "a floor page": "/waves/{wave}/floor/",
    "waves to pick": "/centres/1/pick/",
    **{
        f"GET {route}": API + route
        for route in (
            *("waves/", "waves/?status=picking", "runs/", "plans/", "simulations/"),
            *("schedules/?page_size=20", "skus/", "tasks/", "tasks/?wave={wave}"),
            *("tasks/?state=pending", "tasks/?state=active", "tasks/?state=done"),
        )
    },
    "Set-up: waves": "/admin/lines/wave/",
    "Set-up: runs": "/admin/lines/run/",
    "Set-up: SKUs": "/admin/lines/sku/",
    "Set-up: audit events": "/admin/lines/auditevent/",
}


@dataclass(frozen=True)
class Site:
    api: Caller
    browser: Caller
    wave: int  # the one on the floor

    def get(self, address: str) -> tuple[int, float]:
        """How many rows the answer shows, and the milliseconds that it took."""
        earlier = (datetime.now(UTC) - timedelta(days=6)).date()
        address = address.format(wave=self.wave, earlier=earlier)
        if address.startswith(API):
            content, milliseconds = self.api.fetch("GET", address)
            return len(json.loads(content)["results"]), milliseconds
        content, milliseconds = self.browser.fetch("GET", address)
        return content.count(b"<tr"), milliseconds


def run(bench: Bench, rounds: int = YEAR_ROUNDS, calls: int = CALLS) -> None:
    if (postgres := databases().get("PostgreSQL")) is None:
        say("This suite needs PostgreSQL: set PICKWEB_TEST_POSTGRES_URL.")
        return
    with TemporaryDirectory() as scratch, ExitStack() as stack:
        folder, started = Path(scratch), time.perf_counter()
        first = first_round(folder, f"year.first_round({ROUND}); year.schedule()")
        servers, sizes = [], []
        for name, count in (("new", NEW_ROUNDS), ("year", rounds)):
            url = stack.enter_context(fresh_database(postgres))
            server = Server(folder / name, DATABASE_URL=url)
            server.manage("restore", str(first))
            wave = inside(server, f"year.repeat({count}, {HOURS_APART}); year.release_one()")
            sizes.append(int(inside(server, "year.vacuum(compact=False)")))
            servers.append((server, int(wave)))
        say(
            f"The synthetic year has {rounds * len(ROUND):,} picked waves, {rounds:,} dense and "
            f"the others sparse, in {sizes[1] / 1e9:.1f} GB. The new centre has a database of "
            f"its own, with the last {NEW_ROUNDS * len(ROUND)} of them, so that both show the same "
            f"rows. Building took {time.perf_counter() - started:.0f} s. Each figure is the median "
            f"of {calls} calls by the centre's administrator, to the two servers in turn."
        )
        new, year = (stack.enter_context(_serving(*server)) for server in servers)
        table(["request", "new centre, ms", "after a year, ms", "times"], _time(new, year, calls))


def first_round(folder: Path, script: str) -> Path:
    """A backup of what this script of `year` stores in an empty database."""
    maker = Installation(folder / "first")
    maker.manage("migrate")
    inside(maker, script)
    maker.manage("backup", str(backup := folder / "first.sqlite3"))
    return backup


def inside(installation: Installation, script: str) -> str:
    """Run a script on the installation's database, however long it takes, and give its output."""
    command = [*MANAGE, "shell", "--no-imports", "-c", f"from benchmarks import year; {script}"]
    own = {"DATABASE_URL": "", "CELERY_BROKER_URL": "", "PICKWEB_LOG_LEVEL": "warning"}
    return measure(command, **(own | installation.environment)).output


@contextmanager
def _serving(server: Server, wave: int) -> Iterator[Site]:
    with server, server.signed_in() as session:
        cookies = "; ".join(f"{name}={value}" for name, value in session.cookies.items())
        with closing(Caller(server)) as api, closing(Caller(server, {"Cookie": cookies})) as pages:
            yield Site(api, pages, wave)


def _time(new: Site, year: Site, calls: int) -> list[list[str]]:
    waits: dict[tuple[str, Site], list[float]] = defaultdict(list)
    for call in range(WARM_UPS + calls):
        sites = (new, year) if call % 2 else (year, new)
        tasks = {}
        for site in sites:
            tasks[site], wait = site.api.next(site.wave, f"P{call % 8}")
            waits["next", site].append(wait)
        for name, address in REQUESTS.items():
            shown = set()
            for site in sites:
                rows, wait = site.get(address)
                shown.add(rows)
                waits[name, site].append(wait)
            if len(shown) > 1:
                raise RuntimeError(f"{name} is no fair comparison: the rows shown are {shown}.")
        for site in sites:
            site.api.complete(tasks[site])
    table_rows = []
    for name in ("next", *REQUESTS):
        before, after = (median(waits[name, site][WARM_UPS:]) for site in (new, year))
        table_rows.append([name, f"{before:.1f}", f"{after:.1f}", f"{after / before:.2f}"])
    return table_rows
