"""Run benchmark suites and print their tables as Markdown."""

import argparse
import importlib
import sys
from dataclasses import replace
from pathlib import Path

from benchmarks.harness import Bench, hardware
from benchmarks.waves import load_waves, load_weeks
from optimisation import InputError
from optimisation.options import DEFAULT_TIME_LIMIT, check_search, check_whole

PLANNING = (
    "fit",
    "sequencing",
    "speed",
    "arrangement",
    "methods",
    "variants",
    "layouts",
    "crowding",
    "batching",
    "allocation",
)
WEEKLY = ("estimate", "scheduling")  # these take weeks of demand, not waves
SERVING = (
    "dispatch",
    "changes",
    "centre",
    "imports",
    "backtest",
    "storage",
    "growth",
)  # these start a server, and run only when named
SUITES = (*PLANNING, *WEEKLY, *SERVING)


def main(arguments: list[str] | None = None) -> None:
    parser = _parser()
    given = parser.parse_args(arguments)
    if unknown := [suite for suite in given.suites if suite not in SUITES]:
        parser.error(f"no suite named {unknown[0]}: choose from {', '.join(SUITES)}")
    try:
        check_search(given.time_limit, None, 0)
        check_whole("jobs", given.jobs, 1, 256)
        suites = given.suites or (*PLANNING, *WEEKLY)
        waves = load_waves(given.waves, given.only)
        weeks = load_weeks(given.waves, given.only) if set(suites) & set(WEEKLY) else {}
        if not waves:
            suites = [suite for suite in suites if suite in WEEKLY]
    except InputError as error:
        parser.error(str(error))
    if given.each:
        waves = [replace(wave, group=wave.name) for wave in waves]
    bench = Bench(waves, given.time_limit, given.jobs, weeks)
    source = "generated (synthetic) waves" if given.waves is None else "waves from files"
    print(f"{hardware()} {len(bench.waves)} {source}; time limit {bench.time_limit:g} s.\n")
    for suite in suites:
        print(f"## {suite.capitalize()}\n", flush=True)
        importlib.import_module(f"benchmarks.{suite}").run(bench)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "suites",
        nargs="*",
        metavar="SUITE",
        help=f"{', '.join(PLANNING + WEEKLY)} (the default: all of these), {', '.join(SERVING)}",
    )
    parser.add_argument(
        "--waves",
        type=Path,
        metavar="DIR",
        help="a folder with one subfolder a wave: orders.csv, and perhaps skus.csv and "
        "layout.csv; one with received dates is a week too "
        "(default: waves A to V, generated to the thesis's sizes)",
    )
    parser.add_argument(
        "--only",
        type=lambda text: text.split(","),
        default=["*"],
        metavar="NAMES",
        help="only these waves, separated by commas; * is a wildcard",
    )
    parser.add_argument(
        "--each", action="store_true", help="a row for each generated wave, not for each class"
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
