import io

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from benchmarks.logs import as_csv
from lines.models import Backtest, PickingLine, Run
from lines.services.planning import backtests
from lines.services.runs import queue
from tests.factories import make_backtest, picked_wave, work_off
from tests.lines.api.contract import body

PICKED = picked_wave()
LOG = as_csv(PICKED.rows).decode()


def send(api, centre, log=LOG, **more):
    return api.post("backtests/", {"dc": centre.pk, "log": log, "iterations": 2, **more})


def test_a_file_is_backtested_in_the_background_and_its_log_then_dropped(api, centre):
    log = SimpleUploadedFile("log.csv", LOG.replace("picker", "Who", 1).encode())
    form = {"dc": centre.pk, "log": log, "column": "picker=Who", "iterations": 2}
    run = api.post("backtests/", form, format="multipart").json()
    url = f"backtests/{run['backtest']}/"
    assert (run["status"], body(api.get(url))["result"]) == ("queued", None)
    assert api.get(f"{url}export/").status_code == 409
    work_off()
    result = body(api.get(url))["result"]
    assert result["actual"]["distance"] == PICKED.steps
    assert result["waves"][0]["start"] == min(row.time for row in PICKED.rows).isoformat()
    assert {picker["name"] for picker in result["pickers"]} == {"P0", "P1", "P2"}
    assert (Backtest.objects.get().log, centre.skus.count()) == (None, 0)
    centre.refresh_from_db()
    assert centre.column_choices["log"] == {"picker": "Who"}


def test_cost_and_names_can_be_changed_and_hold_in_the_workbook(api, centre, planner):
    url = f"backtests/{make_backtest(centre, planner).pk}/"
    step = body(api.patch(url, {"hourly_cost": 30, "names": False}))["result"]["sequenced"]
    assert step["saved_money"]["mean"] == pytest.approx(30 * step["saved_hours"]["mean"])
    book = openpyxl.load_workbook(io.BytesIO(api.get(f"{url}export/").content))
    cells = {cell for sheet in book for row in sheet.values for cell in row}
    assert {"Picker 1", step["saved_money"]["mean"]} <= cells
    assert not cells & {"P0", "P1", "P2"}


def test_the_fitted_times_become_those_of_a_line_of_the_same_centre(api_as, centre, line, people):
    backtest, api = make_backtest(centre, None), api_as("superuser")
    other = PickingLine.objects.create(
        centre=people["outsider"].memberships.get().centre, code="X", locations=6
    )
    url = f"backtests/{backtest.pk}/adopt-times/"
    assert api.post(url, {"line": other.pk}).status_code == 400
    assert body(api.post(url, {"line": line.pk}))["walk_seconds"] == pytest.approx(2, rel=0.1)


def test_a_bad_file_stores_nothing_and_an_unusable_log_fails_with_its_cause(api, centre):
    refused = send(api, centre, LOG.replace("2027-01-24", "someday", 1))
    assert (refused.status_code, Backtest.objects.count()) == (400, 0)
    assert "row 2" in refused.json()["detail"]
    run = send(api, centre, "\n".join(LOG.splitlines()[:10])).json()
    work_off()
    assert "Export a longer period" in body(api.get(f"runs/{run['id']}/"))["error"]
    assert api.delete(f"backtests/{run['backtest']}/").status_code == 204
    assert not Run.objects.exists()


def test_a_cancelled_backtest_keeps_its_log_for_a_retry(api, centre, monkeypatch):
    run, real = send(api, centre).json(), backtests.history.backtest

    def cancelled_meanwhile(*arguments, **more):
        queue.cancel(Run.objects.get())
        return real(*arguments, **more)

    with monkeypatch.context() as patch:
        patch.setattr(backtests.history, "backtest", cancelled_meanwhile)
        work_off()
    assert (Run.objects.get().status, bool(Backtest.objects.get().results)) == ("cancelled", True)
    api.post(f"runs/{run['id']}/retry/")
    work_off()
    assert (Run.objects.get().status, Backtest.objects.get().log) == ("succeeded", None)
