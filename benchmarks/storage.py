"""The bytes that one dense wave takes, whole and after each step of retention."""

from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.clients import databases
from benchmarks.growth import first_round, inside
from benchmarks.harness import Bench, say, table
from benchmarks.servers import Installation, fresh_database

COPIES = 20  # one pruned wave is smaller than a database's pages
STEPS = {
    "without replays and what-ifs": "keep_trials_days",
    "and without names": "keep_names_days",
    "totals only": "keep_detail_days",
}
CONFIRMED = {"by task": False, "by pick": True}


def run(bench: Bench) -> None:
    say(
        "A dense synthetic wave is imported, planned twice, simulated, released and picked. Each "
        f"figure is the kB that {COPIES} copies add to a compacted database, indexes included, "
        "divided by their number."
    )
    rows = []
    for confirmed, each_pick in CONFIRMED.items():
        with TemporaryDirectory() as scratch:
            folder = Path(scratch)
            first = first_round(folder, f"year.first_round(['dense'], each_pick={each_pick})")
            for database, server_url in databases().items():
                with fresh_database(server_url) if server_url else nullcontext("") as url:
                    site = Installation(folder / database, DATABASE_URL=url)
                    rows.append([database, confirmed, *_kilobytes(site, first)])
    table(["database", "confirmed", "whole", *STEPS], rows)


def _kilobytes(site: Installation, first: Path) -> list[int]:
    def size() -> int:
        return int(inside(site, "year.vacuum(compact=True)"))

    site.manage("migrate")
    empty = size()
    site.manage("restore", str(first))
    inside(site, f"year.repeat({COPIES})")
    sizes = [size()]
    for age in STEPS.values():
        inside(site, f"year.set_ages({age}=365)")
        site.manage("prune")
        sizes.append(size())
    return [round((found - empty) / COPIES / 1000) for found in sizes]
