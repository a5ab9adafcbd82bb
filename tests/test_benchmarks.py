import sys
from operator import attrgetter

import pytest

from benchmarks.__main__ import main
from benchmarks.harness import Bench, Wave, load_waves, measure, table
from optimisation.generate import generate


@pytest.fixture
def folder(tmp_path):
    """Two small waves on disk, one of them with reference figures."""
    for name, orders in (("small", 14), ("other", 20)):
        Wave(name, generate(orders, 12, 10)).files(tmp_path)
    (tmp_path / "reference.csv").write_text("wave,best_cut,paired_cycles\nsmall,14,1\n")
    return tmp_path


def test_waves_are_read_back_with_their_reference_figures(folder):
    (wave,) = load_waves(folder, ["sm*"])
    written = generate(14, 12, 10)
    assert list(wave.problem.demand.lines()) == list(written.demand.lines())
    assert wave.problem.layout == written.layout
    assert wave.reference == {"best_cut": 14, "paired_cycles": 1}


def test_the_pairing_suite_prints_its_tables_and_owns_up_to_a_miss(folder, capsys):
    main(["pairing", "--waves", str(folder), "--only", "small", "--time-limit", "0.2"])
    printed = capsys.readouterr().out
    assert printed.count("| small |") == 2
    assert "**Missed:** on 1 waves, pairing averages 7.000" in printed  # 14 orders in 7 laps


def test_the_sequencing_suite_prints_a_verdict_on_each_target(folder, capsys, monkeypatch):
    # With the tests' own cache of compiled code, which spares a cold start.
    monkeypatch.setattr("benchmarks.speed.measure", lambda run, **_: measure(run))
    main(["sequencing", "--waves", str(folder), "--only", "small"])
    printed = capsys.readouterr().out
    assert "**Met:** 1 of 1 waves of up to 64 positions are proven optimal" in printed
    assert printed.count("(target: ") == 6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["speed"], "no suite named speed"), (["--only", "x"], "No wave matches x")],
)
def test_a_bad_argument_is_explained(arguments, message, capsys):
    with pytest.raises(SystemExit):
        main(arguments)
    assert message in capsys.readouterr().err


def test_several_jobs_keep_the_waves_in_order(folder):
    waves = load_waves(folder)
    assert Bench(waves, 1, jobs=2).map(attrgetter("name")) == ["other", "small"]


def test_a_process_is_measured_apart_from_its_parent():
    small, large = (measure([sys.executable, "-c", f"print(len(b'x' * {n}))"]) for n in (1, 10**8))
    assert large.output == "100000000\n"
    assert large.megabytes - small.megabytes == pytest.approx(100, rel=0.1)


def test_a_table_formats_its_cells(capsys):
    table(["wave", "a", "b", "c", "d"], [["x", 12345, 0.12345, None, True]])
    assert capsys.readouterr().out.splitlines()[2] == "| x | 12,345 | 0.123 |  | yes |"
