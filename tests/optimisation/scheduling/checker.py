"""Checks a schedule's JSON minute by minute. It imports nothing of the scheduler, and takes the
case as plain values."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

MINUTE, DAY = timedelta(minutes=1), timedelta(days=1)


@dataclass
class Case:
    orders: list  # (order, SKU, quantity)
    lines: list  # dictionaries: locations, and perhaps blocked, pickers, build_minutes and busy
    shifts: list = field(default_factory=lambda: [(6 * 60, 8 * 60, 4, range(7), ())])
    zone: str = "UTC"
    start: datetime = datetime(2027, 1, 4, 6, tzinfo=UTC)
    skus: dict = field(default_factory=dict)  # style, colour, positions_needed, pinned_position
    received: dict = field(default_factory=dict)
    due: dict = field(default_factory=dict)
    options: dict = field(default_factory=dict)


def headcount(case):
    """The pickers on shift in the minute from an instant. A shift is its first minute of the
    day, its length, its pickers, its weekdays, and its breaks as (minutes into it, length)."""
    zone = ZoneInfo(case.zone)

    @cache
    def on_shift(instant):
        wall = instant.astimezone(zone)
        while wall.fold:  # a repeated hour belongs to the last minute before the clocks went back
            wall = (wall.astimezone(UTC) - MINUTE).astimezone(zone)
        total = 0
        for first, length, pickers, days, breaks in case.shifts:
            for back in (0, 1):
                into = wall.hour * 60 + wall.minute + back * 1440 - first
                resting = any(at <= into < at + long for at, long in breaks)
                if 0 <= into < length and (wall.weekday() - back) % 7 in days and not resting:
                    total += pickers
        return total

    return on_shift


def minutes(part, first="start", end="end"):
    start, stop = instant(part[first]), instant(part[end])
    return [start + n * MINUTE for n in range((stop - start) // MINUTE)]


def instant(text):
    return datetime.fromisoformat(text).astimezone(UTC)


def check(case, made):
    check_orders(case, made)
    for wave in made["waves"]:
        check_layout(case, wave)
    check_lines(case, made)
    check_pickers(case, made)
    check_dates(case, made)
    check_groups(case, made)
    assert made["distance"] == sum(wave["distance"] for wave in made["waves"])
    assert abs(made["picker_hours"] - sum(wave["picker_hours"] for wave in made["waves"])) < 0.01
    saved = made["baseline"]["picker_hours"] - made["picker_hours"]
    assert abs(sum(made["steps"].values()) - saved) < 0.01


def check_orders(case, made):
    placed = [sku for wave in made["waves"] for sku in wave["skus"]]
    left = [each["sku"] for each in made["unplaced"]]
    assert sorted(placed + left) == sorted({sku for _, sku, _ in case.orders})
    for code in left:
        for line in case.lines:
            firsts = range(1, line["locations"] + 1)
            assert not any(stands(case, line, code, first) for first in firsts)
    for wave in made["waves"]:
        own = {(order, sku) for order, sku, _ in case.orders if sku in wave["skus"]}
        assert (wave["picks"], wave["orders"]) == (len(own), len({order for order, _ in own}))
    assert made["cartons"] == sum(wave["orders"] for wave in made["waves"])


def stands(case, line, code, first):
    """The positions that the SKU fills from there, if the line allows it."""
    sku = case.skus.get(code, {})
    width = sku.get("positions_needed", 1)
    filled = {(first - 1 + step) % line["locations"] + 1 for step in range(width)}
    free = len(filled) == width and not filled & set(line.get("blocked", ()))
    return filled if free and sku.get("pinned_position") in (None, first) else None


def check_layout(case, wave):
    line, layout, holder = case.lines[wave["line"] - 1], wave["layout"], {}
    assert len(layout) == line["locations"]
    assert sorted(filter(None, layout)) == sorted(wave["skus"])
    for first, code in enumerate(layout, start=1):
        if code:
            filled = stands(case, line, code, first)
            assert filled
            assert not filled & holder.keys()
            holder |= dict.fromkeys(filled, code)
    for position, code in holder.items():
        other = holder.get(position % len(layout) + 1, code)
        one, two = (case.skus.get(each, {}) for each in (code, other))
        alike = all(one.get(key) == two.get(key) for key in ("style", "colour"))
        assert not (other != code and one.get("style") and alike)


def check_lines(case, made):
    on_shift = headcount(case)
    free = [
        max([case.start, *(until for _, until, _ in line.get("busy", ()))]) for line in case.lines
    ]
    for wave in sorted(made["waves"], key=lambda wave: instant(wave["start"])):
        line = case.lines[wave["line"] - 1]
        names = "build_start", "build_end", "start", "end"
        building, built, start, end = (instant(wave[name]) for name in names)
        assert free[wave["line"] - 1] <= building <= built <= start < end
        free[wave["line"] - 1] = end
        assert all(map(on_shift, [building, start, end - MINUTE]))
        worked = sum(on_shift(at) > 0 for at in minutes(wave, "build_start", "build_end"))
        assert worked == line.get("build_minutes", 60)
        for name in names:  # each is written as the centre's clocks show it
            assert wave[name].replace("Z", "+00:00") == local(case, wave[name]).isoformat()


def check_pickers(case, made):
    on_shift, used = headcount(case), Counter()
    for wave in made["waves"]:
        crews, given = wave["crews"], 0
        assert (crews[0]["start"], crews[-1]["end"]) == (wave["start"], wave["end"])
        assert wave["pickers"] == max(crew["pickers"] for crew in crews)
        assert wave["pickers"] <= case.lines[wave["line"] - 1].get("pickers", 8)
        for crew in crews:
            for at in filter(on_shift, minutes(crew)):
                used[at] += crew["pickers"]
                given += crew["pickers"]
        if len(crews) == 1:  # with several, it is a mean over teams of different sizes
            assert given >= wave["picker_hours"] * 60 - 0.1
    staying = [work for line in case.lines for work in line.get("busy", ())]
    for at, pickers in used.items():
        taken = sum(team for since, until, team in staying if since <= at < until)
        assert pickers + taken <= on_shift(at)


def check_dates(case, made):
    late, limit = {}, case.options.get("age_limit", 5)
    for number, wave in enumerate(made["waves"], start=1):
        last = (instant(wave["end"]) - MINUTE).astimezone(ZoneInfo(case.zone)).date()
        for code in wave["skus"]:
            assert local(case, wave["build_start"]).date() >= case.received.get(code, date.min)
            due = case.due.get(code, date.max)
            if code in case.received and limit is not None:
                due = min(due, case.received[code] + limit * DAY)
            if last > due:
                late[code] = number, due.isoformat(), (last - due).days
    assert {s["sku"]: (s["wave"], s["due"], s["days_late"]) for s in made["late"]} == late
    assert bool(late) == bool(complaints(made, "age"))
    if case.options.get("oldest_first") and not case.options.get("keep_together"):
        today = case.start.astimezone(ZoneInfo(case.zone)).date()
        turns = sorted(
            (instant(wave["start"]), case.received.get(code, today))
            for wave in made["waves"]
            for code in wave["skus"]
        )
        assert [day for _, day in turns] == sorted(day for _, day in turns)


def check_groups(case, made):
    waves = defaultdict(set)
    for number, wave in enumerate(made["waves"]):
        for code in wave["skus"]:
            if case.options.get("keep_together") and case.skus.get(code, {}).get("style"):
                waves[case.skus[code]["style"]].add(number)
    split = sorted(style for style, numbers in waves.items() if len(numbers) > 1)
    assert sorted(message.split()[1] for message in complaints(made, "together")) == split


def idle_minutes(case, made):
    """The working minutes in which a picker was free, while a SKU in stock waited that an empty
    line could have had built by then. For lines that are all alike, with no work that stays."""
    on_shift, waves = headcount(case), made["waves"]
    clock = list(filter(on_shift, minutes(made)))
    building, idle = case.lines[0].get("build_minutes", 60), 0
    crews = [
        (instant(c["start"]), instant(c["end"]), c["pickers"]) for w in waves for c in w["crews"]
    ]
    held = [(instant(w["start"]), instant(w["end"]), w["line"], w["skus"]) for w in waves]
    for earlier, now in zip(clock, clock[building:], strict=False):
        today = earlier.astimezone(ZoneInfo(case.zone)).date()
        taken = {line for start, end, line, _ in held if start <= now and earlier < end}
        waiting = (code for start, _, _, skus in held if start > now for code in skus)
        idle += (
            sum(team for start, end, team in crews if start <= now < end) < on_shift(now)
            and len(taken) < len(case.lines)
            and any(case.received.get(code, today) <= today for code in waiting)
        )
    return idle


def local(case, text):
    return instant(text).astimezone(ZoneInfo(case.zone))


def complaints(made, constraint):
    return [wish["message"] for wish in made["unmet"] if wish["constraint"] == constraint]
