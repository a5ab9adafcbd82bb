from datetime import date

from django.urls import reverse

from lines import files
from lines.services.planning import allocations
from lines.services.planning.waves import Contents
from optimisation import Demand
from tests.factories import work_off


def test_the_exports_split_the_orders_and_the_left_over_ones_import_again(web, line, planner):
    lines = [("B1", sku, day) for day, sku in enumerate("abcdefg", start=1)]
    received = {sku: date(2026, 1, day) for _, sku, day in lines}
    contents = Contents(Demand.from_lines(lines), received=received)
    run = allocations.request_allocation(
        lines=[line], contents=contents, options={"iterations": 2}, user=planner
    )
    url = reverse("day", args=[run.allocation_id])
    assert web.get(url, {"export": "by-line"}).status_code == 409
    work_off()

    def exported(part):
        return files.read_wave(files.Source(part, web.get(url, {"export": part}).content))

    # The line holds six SKUs, so the youngest waits.
    assert list(exported("by-line").demand.lines()) == lines[:6]
    assert list(exported("left-over").demand.lines()) == lines[6:]
    assert exported("left-over").received == {"g": date(2026, 1, 7)}
