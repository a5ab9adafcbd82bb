from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from lines.files import Choices, FileError, Source, preview, read_log, write_table
from optimisation.history.log import PickLog
from optimisation.labels import Labels

HEADER = "time;picker;order;sku;position;quantity"
MOMENT = datetime(2027, 1, 24, 21, 0, 45, tzinfo=UTC).timestamp()
BERLIN = ZoneInfo("Europe/Berlin")


def read(*rows, header=HEADER, **more):
    return read_log({"log": Source("log.csv", "\n".join([header, *rows]).encode())}, **more)


def refusal(*rows, **more):
    with pytest.raises(FileError) as caught:
        read(*rows, **more)
    return str(caught.value)


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-01-24 21:00:45", "2027-01-24T21:00:45.000Z", "2027-01-24T23:00:45+02:00"),
        *("2027-01-24 16:00:45 -0500", "2027-01-24 22:00:45 CET", "2027-01-24 23:00:45+02"),
        *(
            "24/01/2027 21:00:45",
            "1/24/27 9:00:45 PM",
            "24.01.2027, 21:00:45",
            "2027/01/24 21.00.45",
        ),
        *("Sun, 24 Jan 2027 21:00:45 GMT", "Sun Jan 24 21:00:45 2027", "21:00:45 24.01.2027"),
        *(
            "24-JAN-27 09.00.45.000000 PM",
            "24/Jan/2027:21:00:45 +0000",
            "January 24, 2027 9:00:45 pm",
        ),
        *("20270124210045", "20270124T210045Z", "2027-01-24-21.00.45.000000"),
        *(f"{MOMENT:.0f}", f"{MOMENT:.0f}000", "46411.87552083", "46411,87552083"),
    ],
)
def test_every_usual_spelling_gives_the_same_moment(cell):
    assert read(f"{cell};P;O;a;1;1").log.seconds.tolist() == [MOMENT]


@pytest.mark.parametrize("clock", ["21:00:45", "210045", "9:00:45 p.m.", "0.87552083"])
def test_date_and_time_may_stand_apart_under_other_headers(clock):
    header = "Pick Date;Pick Time;User ID;Store;Item;Location;Qty Picked"
    assert read(f"24/01/2027;{clock};P;O;a;1;1", header=header).log.seconds.tolist() == [MOMENT]


def test_a_workbook_keeps_its_times_and_the_stroke_of_midnight():
    times = [datetime(2027, 1, 24, 23, 59, 50) + timedelta(seconds=10 * n) for n in range(3)]
    data = write_table("Log", HEADER.split(";"), [(t, "P", "O", "a", 1, 1) for t in times], "xlsx")
    seconds = read_log({"log": Source("log.xlsx", data)}).log.seconds
    assert seconds.tolist() == [time.replace(tzinfo=UTC).timestamp() for time in times]


def test_the_order_of_day_and_month_is_asked_and_not_guessed():
    row = "01/02/2027 08:00:00;P;O;a;1;1"
    assert "could mean 1 February 2027 or 2 January 2027" in refusal(row)
    first, second = (
        read(row, choices={"log": Choices(date_order=order)}).log.seconds[0]
        for order in ("day-first", "month-first")
    )
    assert first - second == 30 * 86_400


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("21:00:45;P;O;a;1;1", 'row 2, column "time": "21:00:45" has no date'),
        ("2027-01-24;P;O;a;1;1", "gives no time of day"),
        ("2027-01-24 25:00:00;P;O;a;1;1", "gives no time of day"),
        ("soon;P;O;a;1;1", '"soon" is not a date'),
        (";P;O;a;1;1", "The time is blank"),
        ("2027-01-24 21:00:45;;O;a;1;1", "The picker is blank"),
        ("2027-01-24 21:00:45;P;O;a;;1", "is not a position"),
        ("2027-01-24 21:00:45;P;O;a;1;-1", "No row holds a pick"),
    ],
)
def test_a_bad_cell_is_named(row, cause):
    assert cause in refusal(row)


def test_a_change_of_clocks_takes_no_time():
    spring = ["2027-03-28 01:59:50", "2027-03-28 03:00:10"]
    autumn = ["2027-10-31 02:59:50", "2027-10-31 02:00:10"]
    for times in (spring, autumn, autumn[::-1]):
        seconds = read(*(f"{time};P;O;a;1;1" for time in times), zone=BERLIN).log.seconds
        assert abs(seconds[1] - seconds[0]) == 20


def test_known_labels_become_numbers_and_others_get_one_spelling():
    rows = [f"2027-01-24 21:00:45;P;O;a;{label};1" for label in ("B1", "A02", "b01")]
    assert read(*rows).log.position.names == ("B1", "A02")
    assert read(*rows, labels=Labels.parse("A1,A2,B2,B1")).log.position.names == ("4", "2")
    assert "row 3" in refusal(*rows, labels=Labels.parse("B1..B4"))


def test_the_preview_sums_up_a_log_and_it_survives_storing():
    rows = ["2027-01-24 21:00:45;P;O;a;1;1", "2027-01-24 21:00:55;Q;O;b;2;0"]
    source = Source("log.csv", "\n".join([HEADER, *rows]).encode())
    assert preview(source, "log").summary == "2 picks, 1 order, 2 SKUs, 2 pickers"
    stored = PickLog.from_bytes(read(*rows).log.to_bytes())
    assert (stored.picker.names, stored.quantities.tolist()) == (("P", "Q"), [1, 0])
