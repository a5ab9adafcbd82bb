import sys
from dataclasses import replace
from operator import attrgetter

import pytest

from benchmarks import year
from benchmarks.__main__ import main
from benchmarks.allocation import sorted_by_density
from benchmarks.batching import batched_neighbours
from benchmarks.crowding import shifted
from benchmarks.estimate import rank_correlation
from benchmarks.harness import Bench, extremes, measure, saving, table
from benchmarks.layouts import constrained
from benchmarks.waves import Wave, load_waves, load_weeks, write_tables
from lines.models import Pick
from lines.models import Wave as StoredWave
from optimisation import Demand, Options, Problem, Sku, plan
from optimisation.generate import generate
from optimisation.stop import Stop


@pytest.fixture
def folder(tmp_path):
    """Two small waves on disk."""
    for name, orders in (("small", 14), ("other", 20)):
        Wave(name, generate(orders, 12, 10), name).files(tmp_path)
    return tmp_path


@pytest.fixture
def rows(tmp_path, capsys):
    """Run a suite on one wave, and give the cells of its rows. By default 14 orders each want
    all 12 SKUs, so that every task is one lap, whatever the method."""

    def run(suite, problem=None):
        Wave("full", problem or generate(14, 12, 12), "full").files(tmp_path)
        main([suite, "--waves", str(tmp_path), "--time-limit", "0.2"])
        lines = capsys.readouterr().out.splitlines()
        return [line[2:-2].split(" | ")[1:] for line in lines if line.startswith("| full |")]

    return run


def test_the_generated_waves_have_the_published_sizes():
    waves = load_waves(None)
    assert "".join(wave.name for wave in waves) == "ABCDEFGHIJKLMNOPQRSTUV"
    for wave in waves:
        demand, published = wave.problem.demand, wave.published
        assert len(demand.orders) == published["orders"]
        assert len(demand.skus) == len(wave.problem.layout) == published["locations"]
        assert demand.picks == max(published["picks"], published["orders"])
        assert demand.density.max() == published["densest"]


def test_a_generated_wave_is_the_same_whichever_others_are_chosen():
    (alone,), (_, second) = load_waves(None, ["V"]), load_waves(None, ["U", "V"])
    assert list(alone.problem.demand.lines()) == list(second.problem.demand.lines())


def test_the_layouts_suite_draws_the_line_that_it_describes():
    problem = constrained(replace(generate(30, 20, 4), locations=26), pin_densest=True)
    pinned = [sku.code for sku in problem.skus if sku.pinned_position]
    density = dict(zip(problem.demand.skus, problem.demand.density, strict=True))
    assert sorted(density[code] for code in pinned) == sorted(density.values())[-3:]
    assert (len(problem.blocked), sum(sku.positions_needed for sku in problem.skus)) == (2, 24)


def test_blocks_widths_and_pins_cost_nothing_where_every_task_is_a_lap(rows):
    # Only the last lap differs: 14 orders end within 18 positions of each other, out of 252.
    [cells] = rows("layouts")
    assert [abs(float(cell.removesuffix("%"))) < 100 * 18 / 234 for cell in cells] == [True] * 4


def test_waves_are_read_back_from_a_folder(folder):
    (wave,) = load_waves(folder, ["sm*"])
    written = generate(14, 12, 10)
    assert list(wave.problem.demand.lines()) == list(written.demand.lines())
    assert wave.problem.layout == written.layout


def test_results_are_grouped_by_class_and_then_all_together():
    bench = Bench(load_waves(None, ["Q", "U", "V"]), 1)
    assert bench.grouped([1, 2, 3]) == {"medium": [1], "small (2)": [2, 3], "all (3)": [1, 2, 3]}


def test_a_saving_is_a_share_of_the_total_with_its_range():
    # 15 of 1,010 is 1.5%, where the mean of the two waves' savings would be 25.5%.
    results = [{"rsc": 1000, "auto": 990}, {"rsc": 10, "auto": 5}]
    assert saving(results, "rsc", "auto") == "1.5% (1.0 to 50.0)"
    assert saving(results[1:], "auto", "rsc") == "-100.0%"


def test_extremes_that_read_the_same_are_given_once():
    assert (extremes([1500, 20, 300]), extremes([1.2341, 1.2342])) == ("20 to 1,500", "1.23")


def test_the_fit_is_measured_against_the_thesis(capsys):
    main(["fit", "--only", "V", "--each"])
    (row,) = (line for line in capsys.readouterr().out.splitlines() if line.startswith("| V"))
    # Table 4.2: set V has 89 orders, and a maximal cut of 9, which is its densest SKU's orders.
    assert (row.split(" | ")[1], row.split(" | ")[4]) == ("89", "+0%")


def test_sequencing_saves_nothing_when_every_order_is_a_lap(rows):
    (row,) = rows("sequencing")
    assert row[:7] == ["14", "14", "14", "14", "14", "1", "0.0%"]


def test_cbc_finds_the_cut_that_our_tour_walks(rows, monkeypatch):
    # With the tests' own cache of compiled code, which spares a cold start.
    monkeypatch.setattr("benchmarks.speed.measure", lambda run, **_: measure(run))
    monkeypatch.setattr("benchmarks.speed.CBC_TIME_LIMITS", 300)
    (row,) = rows("speed")
    assert row[3:5] == ["1", "1"]


def test_arranging_saves_nothing_when_every_order_is_a_lap(rows):
    cycles, _ = rows("arrangement")
    assert cycles == ["14", "14", "14", "14", "0.0%", "0.0%"]
    assert rows("methods") == [["1.000"] * 12]


def test_the_relaxed_rule_saves_a_step_for_each_order_but_the_first(rows, monkeypatch):
    monkeypatch.setattr("benchmarks.variants.VARIANTS", {"relaxed": Options(relaxed=True)})
    assert rows("variants") == [["7.7%"]]  # 13 steps of 14 * 12


def test_batches_divide_the_laps(rows):
    assert [row[:4] for row in rows("batching")] == [
        ["2", "14", "7", "7"],
        ["4", "14", "4", "4"],
        ["6", "14", "3", "3"],
    ]


def test_busy_skus_are_moved_apart_or_together_where_that_adds_no_walking():
    # Each of 300 orders needs one SKU, so a and b each take 140 laps wherever they stand.
    wanted = ["a"] * 140 + ["b"] * 140 + ["c", "d"] * 10
    demand = Demand.from_lines((str(order), sku, 1) for order, sku in enumerate(wanted))
    for start, direction, apart in (("abcd", 1, True), ("acbd", -1, False)):
        problem = Problem(demand, tuple(start))
        layout = shifted(problem, plan(problem), direction, Stop(iterations=40)).layout
        assert (abs(layout.index("a") - layout.index("b")) == 2) == apart


def test_equally_busy_skus_cannot_be_spread(rows):
    [cells] = rows("crowding")
    assert cells[::2] == ["+0%", "+0%"]


def test_neighbours_in_the_list_are_paired_and_the_odd_order_walks_alone():
    demand = Demand.from_lines([("1", "a", 1), ("2", "b", 1), ("3", "c", 1)])
    problem = Problem(demand, ("a", "b", "c"))
    paired = batched_neighbours(problem, plan(problem), 2)
    tasks = [(task.orders, task.start, task.end) for task in paired.sequence]
    assert tasks == [(("1", "2"), 1, 2), (("3",), 3, 3)]


def test_sorting_gathers_the_densest_skus_on_one_line():
    densities = {"a": 1, "b": 4, "c": 2, "d": 3}
    demand = Demand.from_lines((str(k), sku, 1) for sku, n in densities.items() for k in range(n))
    assert sorted_by_density(demand, 2) == [["b", "d"], ["c", "a"]]


def test_no_allocation_saves_when_every_order_wants_everything(rows):
    demand = Demand.from_lines((order, f"S{sku}", 1) for order in "AB" for sku in range(112))
    problem = Problem(demand, demand.skus, skus=tuple(map(Sku, demand.skus)))
    assert rows("allocation", problem) == [["2", "224", *["0.0%", "0.0%", "0%"] * 2]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["walking"], "no suite named walking"), (["--only", "x"], "No wave matches x")],
)
def test_a_bad_argument_is_explained(arguments, message, capsys):
    with pytest.raises(SystemExit):
        main(arguments)
    assert message in capsys.readouterr().err


def test_several_jobs_keep_the_waves_in_order(folder):
    waves = load_waves(folder)
    assert Bench(waves, 1, jobs=2).map(attrgetter("name"), waves) == ["other", "small"]


def test_a_process_is_measured_apart_from_its_parent():
    small, large = (measure([sys.executable, "-c", f"print(len(b'x' * {n}))"]) for n in (1, 10**8))
    assert large.output == "100000000\n"
    assert large.megabytes - small.megabytes == pytest.approx(100, rel=0.1)


def test_a_table_formats_its_cells(capsys):
    table(["wave", "a", "b", "c", "d"], [["x", 12345, 0.12345, None, True]])
    assert capsys.readouterr().out.splitlines()[2] == "| x | 12,345 | 0.123 |  | yes |"


def test_ties_share_their_rank():
    # The ranks are 1, 2.5, 2.5, 4 and 1, 2, 3, 4: a covariance of 4.5, over the root of 4.5 * 5.
    assert rank_correlation([1, 7, 7, 90], [1, 2, 3, 4]) == pytest.approx(4.5 / 22.5**0.5)
    assert rank_correlation([1, 1], [1, 2]) is None


def test_the_generated_week_fills_four_lines_on_each_of_five_days():
    days = list(load_weeks(None)["generated"].received.values())
    assert [days.count(day) for day in sorted(set(days))] == [4 * 56] * 5


def test_no_schedule_beats_the_sort_when_every_order_wants_everything(tmp_path, capsys):
    orders = [(order, f"S{sku}", 1) for order in "AB" for sku in range(112)]
    skus = [(f"S{sku}", f"2027-01-0{4 + sku // 56}") for sku in range(112)]
    tables = {"orders": [("order", "sku", "qty"), *orders], "skus": [("sku", "received"), *skus]}
    write_tables(tables, tmp_path / "full")
    main(["estimate", "scheduling", "--waves", str(tmp_path), "--time-limit", "0.05"])
    lines = [line[2:-2].split(" | ") for line in capsys.readouterr().out.splitlines()]
    printed = {cells[0]: cells[1:] for cells in lines}
    for label in ("on their dates", "teams may wait", "all in stock"):
        assert printed[label][:2] == ["224", "1.000"]  # a step for each pick
    assert printed["1,120"][-1] == "0"


def test_each_copy_of_a_picked_wave_has_rows_of_its_own(transactional_db, monkeypatch):
    monkeypatch.setenv("PICKWEB_ADMIN_PASSWORD", "a password for tests")
    year.first_round(["sparse"])
    year.repeat(3)
    waves = StoredWave.objects.all()
    assert len(waves) == 3
    for wave in waves:
        assert wave.plan.wave == wave.plan.outcome.simulation.plan.wave == wave
        picks = Pick.objects.filter(task__picker__release=wave.release, taken__gt=0)
        assert picks.count() == wave.pick_count == round(120 * 1.3)
