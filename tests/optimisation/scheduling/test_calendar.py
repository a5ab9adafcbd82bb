from datetime import datetime, time, timedelta

import pytest

from optimisation import InputError
from optimisation.scheduling import Calendar, Shift


def finish(shifts, start, hours, zone="UTC"):
    calendar = Calendar([Shift.parse(text, 8) for text in shifts], zone)
    end = calendar.add(datetime.fromisoformat(start), timedelta(hours=hours))
    return end.isoformat(timespec="minutes")


def test_a_shift_is_read_with_its_days_breaks_and_pickers():
    shift = Shift.parse("Fri-Mon, wednesday 22:00 - 6:00 break 02:00-02:30 12 pickers", 3)
    assert shift == Shift(time(22), time(6), 12, (0, 2, 4, 5, 6), ((time(2), time(2, 30)),))
    assert str(shift) == "Mon,Wed,Fri-Sun 22:00-06:00 break 02:00-02:30 pickers 12"
    assert Shift.parse(str(shift)) == shift
    assert str(Shift.parse("00:00-24:00", 3)) == "00:00-00:00 pickers 3"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "Give the shift's hours"),
        ("6-14", "'6-14' is no day"),
        ("T 06:00-14:00", "'t' is no day"),
        ("06:00-25:00", "25:00 is not a time"),
        ("06:00-14:00 13:45-14:15", "break 13:45-14:15 does not lie within"),
        ("06:00-14:00 break 06:00-14:00", "fill the whole shift"),
        ("06:00-14:00 pickers 0", "pickers must be a whole number from 1"),
    ],
)
def test_a_wrong_shift_is_refused_with_its_fault(text, message):
    with pytest.raises(InputError, match=message):
        Shift.parse(text, 8)


@pytest.mark.parametrize("zone", ["Mars/Olympus", "", "../x", "Europe"])
def test_an_unknown_zone_is_refused(zone):
    with pytest.raises(InputError, match="is not a time zone"):
        Calendar([Shift.parse("06:00-14:00", 8)], zone)


def test_work_skips_breaks_nights_and_weekends():
    week = ["Mon-Fri 06:00-14:00 break 10:00-10:30"]
    # Friday has 1 + 3.5 hours left, and Monday gives the last half.
    assert finish(week, "2027-01-08T09:00", 5) == "2027-01-11T06:30+00:00"
    assert finish(week, "2027-01-08T09:00", 4.5) == "2027-01-08T14:00+00:00"
    assert finish(week, "2027-01-09T09:00", 0) == "2027-01-09T09:00+00:00"


def test_a_night_shift_is_an_hour_shorter_in_spring_and_longer_in_autumn():
    night, zone = ["22:00-06:00"], "Europe/Berlin"
    assert finish(night, "2027-03-27T22:00", 8, zone) == "2027-03-28T23:00+02:00"
    assert finish(night, "2027-10-30T22:00", 8, zone) == "2027-10-31T05:00+01:00"
