import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import optimisation
from lines.management.commands import plan as command
from tests.lines.commands.running import backwards_wave, refusal, run, write
from tests.lines.files.samples import ROWS, workbook

MANAGE = Path(__file__).parents[3] / "manage.py"


@pytest.fixture
def wave(tmp_path):
    return backwards_wave(tmp_path)


@pytest.fixture
def unsolved(monkeypatch):
    monkeypatch.setattr(command.optimisation, "plan", lambda *_, **__: pytest.fail("It solved."))


def test_the_comparison_leads_with_distance_and_carries_the_proof(wave):
    printed = run("plan", *wave)
    assert printed.out.startswith("4 orders, 4 SKUs, 4 picks, 10 units.")
    assert printed.row("Distance (positions)") == ["13", "4"]
    assert "9 positions (69.2%) less than the fixed list, which saves 3 cycles" in printed.out
    assert "Proven optimal" in printed.out
    assert printed.err == ""


def test_a_plan_above_its_bound_is_not_called_optimal(wave):
    printed = run("plan", *wave, "--sequence", "fixed")
    assert "optimal" not in printed.out
    assert "Lower bound" in printed.out


def test_fewer_cycles_on_a_longer_ring_are_no_saving(tmp_path):
    orders = write(tmp_path, "o.csv", "order,sku,qty\nB1,A,1\nB2,A,1\nB3,A,1\nB4,A,1\nB4,B,1")
    printed = run("plan", orders, "--duplicates", 1, "--arrange", "spread")
    assert (printed.row("Positions on the line"), printed.row("Cycles")[0]) == (["2", "3"], "4")
    assert int(printed.row("Cycles")[1]) < 4
    assert "saves" not in printed.out
    assert "compare the distance" in printed.out


def test_a_paired_plan_says_that_its_bound_is_for_those_pairs(wave):
    printed = run("plan", *wave, "--pairs", "--iterations", 5)
    assert "no sequence of these pairs" in printed.out


def test_a_cap_on_pairs_reaches_the_solver(wave):
    data = run("plan", *wave, "--pairs", "--pair-units", 2, "--iterations", 5, "--json").data
    assert len(data["sequence"]) == 4  # the lightest two orders have 3 units


def test_a_batch_of_two_prints_what_pairs_do(wave):
    pairs = run("plan", *wave, "--pairs", "--pair-units", 5, "--iterations", 5, "--json").data
    batch = run("plan", *wave, "--batch", 2, "--batch-units", 5, "--iterations", 5, "--json").data
    assert batch | {"solve_seconds": 0} == pairs | {"solve_seconds": 0}


def test_a_batch_is_reported_and_written_with_a_carton_for_each_order(wave, tmp_path):
    write(tmp_path, "orders.csv", "order,sku,qty\n" + "".join(f"B{n},A,1\n" for n in range(6)))
    printed = run("plan", wave[0], "--batch", 6, "--output", tmp_path / "plan.csv")
    assert "no sequence of these batches" in printed.out
    rows = (tmp_path / "plan.csv").read_text().splitlines()[1:]
    assert [row.split(",")[:3] for row in rows] == [["1", f"B{n}", "ABCDEF"[n]] for n in range(6)]


def test_a_cap_without_batches_is_pointed_out(wave):
    assert "--batch-units has no effect" in run("plan", *wave, "--batch-units", 5).err


def test_violations_are_listed_in_the_users_own_text(wave, tmp_path):
    write(tmp_path, "orders.csv", "order,sku,qty,style\nB1,[/b],1,Tee\nB1,:cat:,1,Tee")
    write(tmp_path, "layout.csv", "position,sku\n1,[/b]\n2,:cat:\n4,")
    assert "Same style and colour: [/b] on 1 and :cat: on 2" in run("plan", *wave).out
    assert run("plan", *wave, "--no-colour-rule", "--json").data["violations"] == []


def test_json_stands_alone_and_warnings_go_to_standard_error(wave):
    wave[0].write_text(wave[0].read_text() + "B5,A,-1")
    printed = run("plan", *wave, "--json", "--locations", 5)
    assert printed.data["layout"] == ["A", "B", "C", "D", None]
    assert [task["orders"] for task in printed.data["sequence"]] == [["B1"], ["B2"], ["B3"], ["B4"]]
    assert "Left out 1 row" in printed.err


@pytest.mark.parametrize("name", ["plan.csv", "plan.XLSX"])
def test_the_written_plan_is_a_fixed_list_that_cannot_be_bettered(wave, tmp_path, name):
    run("plan", *wave, "--output", tmp_path / name)
    again = run("plan", tmp_path / name, "--layout", tmp_path / name, "--json").data
    assert again["baseline"]["distance"] == 4
    assert {path.name for path in tmp_path.iterdir()} == {"orders.csv", "layout.csv", name}


def test_the_written_json_is_the_printed_one(wave, tmp_path):
    printed = run("plan", *wave, "--json", "--output", tmp_path / "plan.json")
    assert json.loads((tmp_path / "plan.json").read_text()) == printed.data


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("plan.pdf", "must end in"),
        ("nowhere/plan.csv", "no folder"),
        ("orders.csv", "one of the files to read"),
        ("folder.csv", "not an ordinary file"),
        ("x" * 300 + ".csv", "too long"),
    ],
)
def test_an_unwritable_output_is_refused_before_solving(wave, tmp_path, unsolved, name, cause):
    (tmp_path / "folder.csv").mkdir()
    assert cause in refusal("plan", *wave, "--output", tmp_path / name)


def test_a_failed_write_leaves_the_old_file_whole(wave, tmp_path, monkeypatch):
    def disk_full(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    old = write(tmp_path, "plan.csv", "old")
    monkeypatch.setattr(Path, "write_bytes", disk_full)
    assert "no space left" in refusal("plan", *wave, "--output", old)
    assert (old.read_text(), len(list(tmp_path.iterdir()))) == ("old", 3)


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("order,sku,amount\nB1,A,3", "--column quantity=HEADER"),
        ("order;sku;qty\nB1;A;3,000", "--decimal point or --decimal comma"),
        ("wave,order,sku,qty\nW 1,B1,A,3\nW2,B1,A,3", "--wave 'W 1', --wave W2 or --wave all"),
        (",A1,A2\nB1,1,2", "--shape list, --shape orders-down or --shape skus-down"),
    ],
)
def test_a_doubt_names_the_flag_that_settles_it(tmp_path, text, cure):
    assert refusal("plan", write(tmp_path, "o.csv", text)).endswith(f" Use {cure}.")


def test_the_flags_settle_the_doubts(tmp_path):
    text = "wave;Магазин;A1;A2\nW1;B1;3,000;1\nW2;B1;1;1"
    (tmp_path / "o.csv").write_bytes(text.encode("cp1251"))
    flags = "--encoding cp1251 --wave W1 --decimal point --shape orders-down --column order=Магазин"
    assert run("plan", tmp_path / "o.csv", *flags.split(), "--json").data["wave"]["units"] == 3001


def test_each_file_has_its_own_sheet_flag(tmp_path):
    header = ("position", "sku")
    old, new = [header, (1, "007"), (2, "1E5")], [header, (2, "007"), (1, "1E5")]
    book = tmp_path / "wave.xlsx"
    book.write_bytes(workbook(Mon=ROWS, Tue=ROWS[:2], Old=old, New=new))
    arguments = "plan", book, "--sheet", "Tue", "--layout", book, "--json"
    assert "--layout-sheet New" in refusal(*arguments)
    data = run(*arguments, "--layout-sheet", "New").data
    assert (data["wave"]["picks"], data["layout"]) == (1, ["1E5", "007"])


def test_a_column_is_named_for_whichever_file_has_it(wave, tmp_path):
    write(tmp_path, "orders.csv", "order,thing,qty\nB1,A,1")
    assert 'SKU from "thing"' in run("plan", *wave, "--column", "sku=thing").out
    write(tmp_path, "layout.csv", "bay,thing,what\n1,X,A")
    named = ("--column=sku=thing", "--column=layout.sku=what", "--column=position=bay")
    assert run("plan", *wave, *named, "--json").data["layout"] == ["A"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--column", "sku"], "--column takes FIELD=HEADER"),
        (["--column", "price=x"], "The fields are order, sku"),
        (["--column", "skus.sku=x"], "fits none of the files"),
        (["--column", "style=Range"], 'No file has a column headed "Range"'),
        (["--skus", "absent.csv"], "Cannot read absent.csv: no such file"),
        (["--time-limit", "nan"], "--time-limit must be above 0"),
        (["--locations", "3"], "4 SKUs and the line has 3 positions"),
        (["--locations", "0"], "A line has 1 to 500 positions"),
        (["--duplicates", "many"], "a whole number or auto"),
        (["--sequence", "best"], "invalid choice"),
    ],
)
def test_a_bad_flag_is_explained(wave, unsolved, flags, cause):
    assert cause in refusal("plan", *wave, *flags)


def interrupted(monkeypatch, times):
    solve = optimisation.plan

    def plan(*arguments, cancelled, progress):
        assert not cancelled()
        for _ in range(times):
            signal.raise_signal(signal.SIGINT)
        assert cancelled()
        return solve(*arguments, cancelled=cancelled, progress=progress)

    monkeypatch.setattr(command.optimisation, "plan", plan)


def test_ctrl_c_keeps_the_best_plan_so_far(wave, monkeypatch):
    interrupted(monkeypatch, 1)
    handler = signal.getsignal(signal.SIGINT)
    printed = run("plan", *wave, "--json")
    assert len(printed.data["sequence"]) == 4
    assert "best result so far" in printed.err
    assert signal.getsignal(signal.SIGINT) is handler


def test_a_second_ctrl_c_ends_the_command(wave, monkeypatch):
    interrupted(monkeypatch, 2)
    assert refusal("plan", *wave) == "Interrupted."


def test_as_a_process_bad_input_gets_one_line_and_no_database(tmp_path):
    orders = write(tmp_path, "o.csv", "order,sku,qty\nB1,A,two")
    settings = {"PICKWEB_DATA_DIR": str(tmp_path), "DJANGO_SETTINGS_MODULE": "pickweb.settings"}
    done = subprocess.run(
        [sys.executable, MANAGE, "plan", orders, "--json"],
        capture_output=True,
        text=True,
        env=os.environ | settings,
    )
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert 'row 2, column "qty"' in done.stderr
    assert not list(tmp_path.glob("*.sqlite3"))


def test_a_column_of_a_grid_is_taken_or_left_and_the_json_names_those_used(tmp_path):
    orders = write(tmp_path, "o.csv", "sku,B1,B2,Best Price\nA,1,2,40")
    assert refusal("plan", orders).endswith("Use --take 'Best Price' or --leave 'Best Price'.")
    data = run("plan", orders, "--take", "best price", "--leave", "B1", "--json").data
    assert data["wave"]["units"] == 42
    assert data["columns"] == {"orders": {"sku": "sku", "quantity": "B2+Best Price"}}
