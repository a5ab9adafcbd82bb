"""Run benchmark suites and print their tables as Markdown."""

import argparse
import importlib
import sys
from pathlib import Path

from benchmarks.harness import Bench, hardware, load_waves
from optimisation import InputError
from optimisation.options import DEFAULT_TIME_LIMIT, check_search, check_whole

SUITES = ("sequencing", "pairing", "arrangement", "simulation", "allocation", "imports", "dispatch")


def main(arguments: list[str] | None = None) -> None:
    parser = _parser()
    given = parser.parse_args(arguments)
    if unknown := [suite for suite in given.suites if suite not in SUITES]:
        parser.error(f"no suite named {unknown[0]}: choose from {', '.join(SUITES)}")
    try:
        check_search(given.time_limit, None, 0)
        check_whole("jobs", given.jobs, 1, 256)
        bench = Bench(load_waves(given.waves, given.only), given.time_limit, given.jobs)
    except InputError as error:
        parser.error(str(error))
    source = "generated (synthetic) waves" if given.waves is None else "waves from files"
    print(f"{hardware()} {len(bench.waves)} {source}; time limit {bench.time_limit:g} s.\n")
    for suite in given.suites or SUITES:
        print(f"## {suite.capitalize()}\n", flush=True)
        importlib.import_module(f"benchmarks.{suite}").run(bench)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"{', '.join(SUITES)} (default: all)"
    )
    parser.add_argument(
        "--waves",
        type=Path,
        metavar="DIR",
        help="a folder with one subfolder a wave: orders.csv, and perhaps skus.csv and "
        "layout.csv (default: generated waves)",
    )
    parser.add_argument(
        "--only",
        type=lambda text: text.split(","),
        default=["*"],
        metavar="NAMES",
        help="only these waves, separated by commas; * is a wildcard",
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="S",
        help="seconds for each search (default: %(default)g)",
    )
    parser.add_argument(
        "--jobs",
        type=int,
        default=1,
        metavar="N",
        help="processes for quality tables; speed is always measured alone (default: 1)",
    )
    return parser


if __name__ == "__main__":
    main(sys.argv[1:])
