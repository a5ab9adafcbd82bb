"""What the buttons of the floor page do. Each gives the sentence that confirms it."""

from collections.abc import Callable
from typing import Any

from lines.models import Wave
from lines.services.floor import stock
from lines.services.floor.supervision import changes, closing
from lines.services.planning import uploads
from lines.views.base import PageRequest
from optimisation import Demand
from optimisation.wording import listed

Given = dict[str, Any]


def cancel(request: PageRequest, wave: Wave, given: Given) -> str:
    return _change(request, wave, cancel=given["orders"], reason=given["reason"])


def hurry(request: PageRequest, wave: Wave, given: Given) -> str:
    return _change(request, wave, urgent=given["orders"], reason=given["reason"])


def place(request: PageRequest, wave: Wave, given: Given) -> str:
    if given["file"]:
        sources = uploads.sources({"orders": given["file"]})
        read = uploads.read(request.centre, sources, {}, uploads.Destination.wave_on(wave.line))
        orders, warnings = read.demand, read.warnings
    else:
        orders, warnings = Demand.from_lines((given["order"], *n) for n in given["lines"]), ()
    urgent = orders.orders if given["urgent"] else ()
    done = _change(request, wave, orders=orders, urgent=urgent, reason=given["reason"])
    return " ".join([done, *warnings])


def stock_out(request: PageRequest, wave: Wave, given: Given) -> str:
    stock.declare_stock_out(wave, user=request.user, **given)
    return f"{given['sku']} is out of stock. Its orders wait while there is other work."


def restock(request: PageRequest, wave: Wave, given: Given) -> str:
    stock.restock(wave, user=request.user, **given)
    return f"{given['sku']} is restocked, and its shorts will be picked."


def close(request: PageRequest, wave: Wave, given: Given) -> str:
    closing.close_early(wave, user=request.user, **given)
    return f"The wave is closed, and line {wave.line.code} is free."


# By a button's value: the form that it sends, and what it does.
ACTIONS: dict[str, tuple[str, Callable[[PageRequest, Wave, Given], str]]] = {
    "cancel": ("orders", cancel),
    "hurry": ("orders", hurry),
    "place": ("new_order", place),
    "stock-out": ("stock", stock_out),
    "restock": ("stock", restock),
    "close": ("close", close),
}


def _change(request: PageRequest, wave: Wave, **wanted: Any) -> str:
    made = changes.change_orders(wave, user=request.user, **wanted)
    lists = {
        "Cancelled": made.cancelled,
        "Added": made.added,
        "Replaced": made.replaced,
        "Hurried": made.hurried,
    }
    done = [f"{verb} {listed(orders)}." for verb, orders in lists.items() if orders]
    return " ".join([*done, *made.warnings]) or "That was so already."
