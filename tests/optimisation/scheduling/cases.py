"""From the checker's plain cases to the scheduler's arguments."""

from dataclasses import replace
from datetime import date, time, timedelta

from optimisation import Demand, Sku, Times
from optimisation.generate import generate_demand
from optimisation.scheduling import (
    Backlog,
    Busy,
    Calendar,
    PickingLine,
    ScheduleOptions,
    Shift,
    schedule,
)
from tests.optimisation.scheduling.checker import Case, check

MONDAY = date(2027, 1, 4)
# A pick takes ten minutes and the rest next to nothing, so that tiny waves fill shifts.
SLOW = Times(
    walk_seconds=0.05,
    pick_seconds=600,
    carton_seconds=0,
    variation=0,
    speed_spread=0,
    entry_seconds=0,
)


def day(number):
    return MONDAY + timedelta(number)


def alone(**picks):
    """Orders of one pick each: so many for each SKU."""
    return [(f"{sku}{n}", sku, 1) for sku, count in picks.items() for n in range(count)]


def generated(orders, skus, picks, lines, days=0, **more):
    """A case whose SKUs arrive in equal parts on so many days."""
    demand, catalogue = generate_demand(orders, skus, picks)
    facts = {sku.code: {"style": sku.style, "colour": sku.colour} for sku in catalogue}
    received = {code: day(n * days // skus) for n, code in enumerate(facts)} if days else {}
    return Case(list(demand.lines()), lines, skus=facts, received=received, **more)


def calendar_of(case):
    def clock(minute):
        return time(minute // 60 % 24, minute % 60)

    shifts = [
        Shift(
            clock(first),
            clock(first + length),
            pickers,
            tuple(days),
            tuple((clock(first + at), clock(first + at + long)) for at, long in breaks),
        )
        for first, length, pickers, days, breaks in case.shifts
    ]
    return Calendar(shifts, case.zone)


def arguments(case):
    skus = tuple(Sku(code, **facts) for code, facts in case.skus.items())
    lines = [
        PickingLine(
            **line | {"busy": tuple(Busy(end, n, since) for since, end, n in line.get("busy", ()))}
        )
        for line in case.lines
    ]
    options = ScheduleOptions(start=case.start, **{"iterations": 3} | case.options)
    backlog = Backlog(Demand.from_lines(case.orders), skus, case.received, case.due)
    return backlog, lines, calendar_of(case), options


def scheduled(case, **options):
    """The case's schedule as JSON, once the checker has passed it."""
    case = replace(case, options=case.options | options)
    made = schedule(*arguments(case)).to_dict()
    check(case, made)
    return made


def sets(made):
    return ["".join(sorted(wave["skus"])) for wave in made["waves"]]
