import pytest

from benchmarks.logs import as_csv
from tests.factories import picked_wave
from tests.lines.commands.running import refusal, run, write

PICKED = picked_wave()


@pytest.fixture
def log(tmp_path):
    return write(tmp_path, "log.csv", as_csv(PICKED.rows).decode())


def test_json_has_the_times_the_log_the_check_and_the_steps(log):
    data = run("backtest", log, "--json", "--iterations", 2, "--no-names").data
    assert data["actual"]["distance"] == PICKED.steps
    assert data["replayed"]["picker_hours"] == pytest.approx(PICKED.seconds / 3600, rel=0.05)
    assert data["arranged"]["distance"] <= data["sequenced"]["distance"] < PICKED.steps
    assert data["times"]["unit_seconds"] == pytest.approx(1, rel=0.3)
    assert data["pickers"][0]["name"] == "Picker 1"


def test_the_report_gives_money_and_writes_a_file(log, tmp_path):
    output = tmp_path / "saved.csv"
    printed = run("backtest", log, "--iterations", 2, "--hourly-cost", 20, "--output", output)
    assert printed.row("As logged")[0] == f"{PICKED.steps:,}"
    assert "Money saved" in printed.out
    assert output.read_text().splitlines()[2].startswith("Sequenced (simulated),")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--locations", 10), "need a line of 12, and it has 10"),
        (("--time-zone", "Mars"), "--time-zone must be a name"),
        (("--hourly-cost", -1), "--hourly-cost must be a number"),
        (("--column", "time=When"), "Use --column log.time=HEADER"),
    ],
)
def test_a_slip_is_explained(log, flags, cause):
    assert cause in refusal("backtest", log, *flags)
