from collections import Counter

from lines.models import PendingLine
from tests.lines.api.contract import body
from tests.lines.api.steps import finished, order


def add(api, centre, *orders, **more):
    return api.post("backlog/", {"dc": centre.pk, "orders": list(orders), **more})


def pending():
    rows = PendingLine.objects.values_list("order", "pending__sku__code", "quantity")
    return Counter({(code, sku): quantity for code, sku, quantity in rows})


def dates(api):
    return {
        row["sku"]: (row["received"], row["due"]) for row in body(api.get("backlog/"))["results"]
    }


def scheduled(api, centre, **options):
    run = finished(api, api.post("schedules/", {"dc": centre.pk, "iterations": 2, **options}))
    assert run["status"] == "succeeded", run["error"]
    return body(api.get(f"schedules/{run['schedule']}/"))


def branches(skus, count=4):
    """Each of so many orders wants its own number of units of each SKU."""
    return [order(f"B{n}", **dict.fromkeys(skus, n)) for n in range(1, count + 1)]
