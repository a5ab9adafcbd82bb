"""Random demand, written in each shape among decoy columns, is read as it is or questioned."""

import random
from itertools import groupby

import pytest

from lines.files import FileError
from tests.lines.files.samples import lines

SIZES = ("S", "M", "L")
ROUNDS = 150


def demand(rng):
    """Lines of order, style, size and units. There are two orders or more, of two lines or more."""
    styles = rng.sample(["TEE", "POLO", "VEST-HEAVYWEIGHT", "J40", "COAT"], rng.randint(2, 4))
    skus = [(style, size) for style in styles for size in SIZES]
    names = rng.choice(
        [["B1", "B2", "B3", "B4"], ["Paarl", "Best Price", "Total Sports", "Woodstock"]]
    )
    return [
        (order, *sku, rng.randint(1, 30))
        for order in rng.sample(names, rng.randint(2, 4))
        for sku in sorted(rng.sample(skus, rng.randint(2, len(skus))))
    ]


def by_order(wanted):
    return [(order, list(rows)) for order, rows in groupby(wanted, lambda line: line[0])]


def a_list(rng, wanted):
    numbers = [n for _, rows in by_order(wanted) for n in range(1, len(rows) + 1)]
    orders, skus = [line[0] for line in wanted], [f"{line[1]}-{line[2]}" for line in wanted]
    units, gone = [line[3] for line in wanted], [rng.randint(0, 3) for _ in wanted]
    quantity = rng.choice(["Qty", "Qty to ship", "Outstanding Quantity", "Ordered"])
    columns = {
        rng.choice(["Order", "Store", "Customer", "Document No"]): orders,
        rng.choice(["SKU", "Article", "Lineitem sku", "Stock Code", "Goods"]): skus,
        quantity: units,
    }
    decoys = {
        "Reference": [f"PO {order}" for order in orders],
        rng.choice(["Item", "Item No"]): [n * 10 for n in numbers],
        "Variant Code": [line[2] for line in wanted],
        "Site": ["DC1"] * len(wanted),
        "Qty Shipped": gone,
        "Price": [rng.randint(5, 99) for _ in wanted],
        "Stock on hand": [rng.randint(50, 99) for _ in wanted],
    }
    if quantity not in ("Qty", "Ordered"):
        decoys["Quantity"] = [a + b for a, b in zip(units, gone, strict=True)]
    columns |= dict(rng.sample(sorted(decoys.items()), rng.randint(0, 3)))
    if rng.random() < 0.3:
        orders[:] = [order if n == 1 else "" for order, n in zip(orders, numbers, strict=True)]
    titles = rng.sample(list(columns), len(columns))
    return [titles, *zip(*(columns[title] for title in titles), strict=True)]


def in_cases(rng, wanted):
    rows = [["Order", "SKU", "Qty", "UOM", "Pack size"]]
    for order, style, size, units in wanted:
        parts = zip(divmod(units, 6), ("CASE", "EA"), strict=True)
        rows += [[order, f"{style}-{size}", n, unit, 6] for n, unit in parts if n]
    return rows


def grid(rng, corner, cells, across=None):
    """`cells` maps a row's keys and a column's title to units."""
    down = list(dict.fromkeys(keys for keys, _ in cells))
    across = across or list(dict.fromkeys(title for _, title in cells))
    columns = [(title, [cells.get((keys, title), "") for keys in down]) for title in across]
    sums = [sum(cells.get((keys, title), 0) for title in across) for keys in down]
    decoys = [
        (rng.choice(["Total", "Total Qty", "Total Allocated", "All"]), sums),
        (rng.choice(["DC Stock", "On hand", "Cape Stock"]), [rng.randint(40, 99) for _ in down]),
        (rng.choice(["Unit Price", "Markdown Price"]), [rng.randint(40, 99) for _ in down]),
    ]
    for decoy in rng.sample(decoys, rng.randint(0, 3)):
        columns.insert(rng.choice([0, len(columns)]), decoy)
    rows = [[*keys, *(values[at] for _, values in columns)] for at, keys in enumerate(down)]
    return [[*corner, *(title for title, _ in columns)], *rows]


def orders_down(rng, wanted):
    return grid(rng, ["Branch"], {((o,), f"{s}-{z}"): n for o, s, z, n in wanted})


def skus_down(rng, wanted):
    return grid(rng, ["SKU"], {((f"{s}-{z}",), o): n for o, s, z, n in wanted})


def sizes_across(rng, wanted):
    corner = ["Branch", rng.choice(["Style", "Item Code"])]
    return grid(rng, corner, {((o, s), z): n for o, s, z, n in wanted}, SIZES)


def two_header_rows(rng, wanted):
    units = {line[:3]: line[3] for line in wanted}
    across = [(style, size) for style in {line[1]: 0 for line in wanted} for size in SIZES]
    corner = rng.sample(["Branch", ""], 2)
    return [
        [corner[0], *(style if size == SIZES[0] else "" for style, size in across)],
        [corner[1], *(size for _, size in across)],
        *(
            [order, *(units.get((order, *sku), "") for sku in across)]
            for order, _ in by_order(wanted)
        ),
    ]


def grouped(rng, wanted):
    pivot = rng.random() < 0.5
    rows = [["Row Labels", "Sum of Qty"] if pivot else ["Item", "Qty"]]
    for order, own in by_order(wanted):
        total = sum(line[3] for line in own)
        rows.append([order, total] if pivot else [f"Branch: {order}"])
        rows += [[f"{style}-{size}", units] for _, style, size, units in own]
        rows += [] if pivot else [["Subtotal", total]]
    return [*rows, ["Grand Total", sum(line[3] for line in wanted)]]


@pytest.mark.parametrize(
    "shape", [a_list, in_cases, orders_down, skus_down, sizes_across, two_header_rows, grouped]
)
def test_a_file_gives_its_own_demand_or_a_question(shape):
    read, wrong = 0, []
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        wanted = demand(rng)
        text = "\n".join(",".join(map(str, row)) for row in shape(rng, wanted))
        try:
            right = set(lines(text)) == {(o, f"{s}-{z}", n) for o, s, z, n in wanted}
            read += 1
        except FileError as error:
            right = error.question is not None
        wrong += [] if right else [text]
    assert not wrong, "\n\n".join(sorted(wrong, key=len)[:4])
    assert read > ROUNDS / 5  # always asking would be no reader
