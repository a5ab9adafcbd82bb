"""Labels, blocked positions, wide SKUs and pins, from the line's settings to the plan's files."""

import csv
import io

import pytest

from lines.models import AuditEvent, Sku, Wave
from tests.factories import make_plan
from tests.lines.api.contract import body
from tests.lines.api.steps import finished, order, planned
from tests.lines.views.pages import file_of

LABELS = ["A01", "A02", "A03", "B03", "B02", "B01"]
# With A03 and B01 blocked, the only layout is W on A01 and A02, P on B03 and Q on B02.
ORDERS = [order("O1", W=1, Q=2), order("O2", P=3)]
SKUS = [
    {"sku": "W", "positions_needed": 2},
    {"sku": "P", "pinned_position": "b3"},
    {"sku": "Q", "pinned_position": 5},
]
ONLY_LAYOUT = ["W", None, None, "P", "Q", None]


@pytest.fixture
def marked(api, line):
    settings = {"labels": ["A01..A03", "B03..B01"], "blocked": ["b1", 3], "position_metres": 1.5}
    return body(api.patch(f"lines/{line.pk}/", settings))


def new_wave(api, line, skus=SKUS, **more):
    return api.post("waves/", {"line": line.pk, "orders": ORDERS, "skus": skus, **more})


def fault(response, status=400):
    [found] = body(response, status)["errors"]
    return found["field"], found["message"]


def rows(api, path):
    return list(csv.DictReader(io.StringIO(api.get(f"{path}/?format=csv").content.decode())))


def test_a_line_takes_ranges_of_labels_and_blocks_by_label_or_number(api, line, marked):
    assert (marked["labels"], marked["blocked"]) == (LABELS, [3, 6])
    assert body(api.put(f"lines/{line.pk}/", {k: marked[k] for k in marked if k != "id"})) == marked
    assert [at["label"] for at in body(api.get(f"lines/{line.pk}/positions/"))["results"]] == LABELS


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"locations": 7}, "labels", "There are 6 labels, and the line has 7 positions"),
        ({"locations": 5, "labels": []}, "blocked", "Position 6 cannot be blocked"),
        ({"labels": ["A1..A5", "a01"]}, "labels", "are both called A1"),
        ({"blocked": ["C1"]}, "blocked", "'C1' is not a position"),
        ({"blocked": LABELS}, "blocked", "at least one position free"),
        ({"position_metres": 0}, "position_metres", "must be above 0"),
        ({"batch": 7}, "batch", "less than or equal to 6"),
        ({"batch": 4, "pairs": True}, "pairs", "disagrees with batch"),
        ({"batch_units": 4, "pair_units": 5}, "pair_units", "disagrees with batch_units"),
    ],
)
def test_a_line_that_contradicts_itself_is_refused(api, line, marked, change, field, cause):
    named, message = fault(api.patch(f"lines/{line.pk}/", change))
    assert (named, cause in message) == (field, True), message
    assert body(api.get(f"lines/{line.pk}/")) == marked


def test_a_client_that_knows_only_pairs_can_send_back_all_that_it_read(api, line):
    def put(**changes):
        read = body(api.get(f"lines/{line.pk}/"))
        del read["id"]
        stored = body(api.put(f"lines/{line.pk}/", read | changes))
        return [stored[name] for name in ("pairs", "pair_units", "batch", "batch_units")]

    assert put(pairs=True, pair_units=9) == [True, 9, 2, 9]
    assert put(batch=4, batch_units=20) == [False, 20, 4, 20]
    assert put(pickers=3) == [False, 20, 4, 20]
    assert put(pairs=True) == [True, 20, 2, 20]
    assert put(pairs=False, pair_units=None) == [False, None, 1, None]


def test_a_plan_keeps_blocks_widths_and_pins_and_its_files_use_the_labels(api, line, marked):
    wave = body(new_wave(api, line), 201)
    assert wave["pins"] == {"P": 4, "Q": 5}
    plan = planned(api, wave["id"], arrange="auto")
    assert (plan["layout"], plan["labels"], plan["conflicts"]) == (ONLY_LAYOUT, LABELS, [])
    assert (plan["reserved"], plan["blocked"]) == ([{"position": 2, "sku": "W"}], [3, 6])
    # O2 ends on 4. O1 then takes Q on 5, and W on 1, a step past the ring's end.
    assert (plan["distance"], plan["distance_metres"]) == (7, 10.5)
    for export in ("export", "picker-lists"):
        picks = rows(api, f"plans/{plan['id']}/{export}")
        assert {row["sku"]: row["position"] for row in picks} == {
            "P": "B03",
            "Q": "B02",
            "W": "A01",
        }
    columns = ("position", "sku", "reserved for", "position blocked", "pinned_position")
    sheet = rows(api, f"plans/{plan['id']}/build-sheet")
    assert [tuple(row[name] for name in columns) for row in sheet[1:4]] == [
        ("A02", "", "W", "", ""),
        ("A03", "", "", "yes", ""),
        ("B03", "P", "", "", "B03"),
    ]


@pytest.mark.parametrize(
    ("skus", "cause"),
    [
        ([{"sku": "P", "pinned_position": "A03"}], "pinned to position A03, which is blocked"),
        ([{"sku": "P", "pinned_position": "Z9"}], "'Z9' is not a position"),
        ([{"sku": "W", "positions_needed": 3}], "need 5 positions"),
    ],
)
def test_a_wave_that_cannot_stand_on_its_line_is_refused_whole(api, line, marked, skus, cause):
    assert cause in fault(new_wave(api, line, skus))[1]
    assert not Wave.objects.exists()
    assert not Sku.objects.exists()


def test_a_width_stays_until_another_is_stated(api, line):
    def width_after(skus):
        orders = file_of("order,sku,quantity\nO1,W,1\n")
        files = {"line": line.pk, "orders": orders, "skus": file_of(skus, "skus.csv")}
        body(api.post("waves/", files, format="multipart"), 201)
        return Sku.objects.get().positions_needed

    assert width_after("sku,positions_needed\nW,2\n") == 2
    assert width_after("sku,colour,positions_needed\nW,Red,\n") == 2
    assert width_after("sku,positions_needed\nW,1\n") == 1


def test_a_line_without_labels_takes_a_layout_files_and_is_told_of_its_blocks(api, line):
    layout = "position,sku,position blocked\nA1,W,\nA2,,yes\nA3,,\nB1,,\nB2,,\nB3,,\n"
    files = {"orders": file_of("order,sku,qty\nO1,W,1\n"), "layout": file_of(layout, "layout.csv")}
    wave = body(api.post("waves/", {"line": line.pk, **files}, format="multipart"), 201)
    line.refresh_from_db()
    assert (line.labels, line.blocked) == (["A1", "A2", "A3", "B1", "B2", "B3"], [])
    assert "from the layout file: A1..A3, B1..B3" in wave["warnings"][0]
    assert "marks A2 as blocked" in wave["warnings"][1]


def test_a_plan_that_can_no_longer_be_built_neither_leads_nor_is_released(api, line, wave):
    plan = make_plan(wave)  # on a b c d e f

    def standing():
        found = body(api.get(f"plans/{plan.pk}/"))["conflicts"]
        return body(api.get(f"waves/{wave.pk}/"))["plan"], [(c["kind"], *c["skus"]) for c in found]

    body(api.post(f"waves/{wave.pk}/pins/", {"sku": "a", "position": 2}))
    assert standing() == (None, [("pin", "a")])
    refusal = body(api.post(f"plans/{plan.pk}/release/", {"override_rules": True}), 409)
    assert refusal["code"] == "cannot_be_built"
    assert body(api.post(f"waves/{wave.pk}/pins/", {"sku": "a", "position": None}))["pins"] == {}
    assert standing() == (plan.pk, [])
    assert AuditEvent.objects.filter(action__endswith="pinned SKU").count() == 2

    api.patch(f"lines/{line.pk}/", {"blocked": [3]})
    assert standing() == (None, [("blocked", "c")])
    api.patch(f"lines/{line.pk}/", {"blocked": []})
    api.patch(f"skus/{Sku.objects.get(code='f').pk}/", {"positions_needed": 2})
    assert standing() == (None, [("overlap", "f", "a")])


def test_pins_are_checked_and_outlast_new_orders_but_not_a_release(api, line, marked):
    wave = body(new_wave(api, line), 201)["id"]
    pins = f"waves/{wave}/pins/"
    assert "pinned too" in fault(api.post(pins, {"sku": "P", "position": "B02"}))[1]
    assert fault(api.post(pins, {"sku": "X", "position": 1}))[0] == "sku"
    fewer = {"line": line.pk, "orders": [order("O1", W=1, Q=2)]}
    assert body(api.put(f"waves/{wave}/", fewer))["pins"] == {"Q": 5}
    body(api.post(f"plans/{planned(api, wave)['id']}/release/"))
    assert body(api.post(pins, {"sku": "Q", "position": None}), 409)["code"] == "wave_frozen"


def test_a_days_blocks_widths_and_pins_reach_its_waves(api, line, marked):
    skus = [*SKUS, {"sku": "X", "pinned_position": "B03", "received": None}]
    pending = {"lines": [line.pk], "orders": [*ORDERS, order("O3", X=1)], "skus": skus}
    day = finished(api, api.post("allocations/", {**pending, "iterations": 2}))["allocation"]
    accepted = body(api.post(f"allocations/{day}/accept/"))
    assert [part["layout"] for part in accepted["result"]["waves"]] == [ONLY_LAYOUT]
    assert [left["sku"] for left in accepted["result"]["left_over"]] == ["X"]
    assert body(api.get(f"waves/{accepted['waves'][0]}/"))["pins"] == {"P": 4, "Q": 5}
