"""The waves' layouts as one array, and the rules on it.

`rings[wave, position]` is the SKU that is picked there, or EMPTY. The further positions of a wide
SKU s hold `FURTHER - s`.
"""

from collections.abc import Sequence

import numpy as np

from optimisation.allocation.search.model import Pool, Table
from optimisation.arrays import Ints
from optimisation.compiled import lean_kernel
from optimisation.problem import Layout
from optimisation.walk import EMPTY

FURTHER = EMPTY - 1


def rings_of(pool: Pool, layouts: Sequence[Layout]) -> Ints:
    index = {code: sku for sku, code in enumerate(pool.demand.skus)}
    rings = np.full((len(layouts), max(map(len, layouts))), EMPTY, dtype=np.int64)
    for ring, layout in zip(rings, layouts, strict=True):
        for position, code in enumerate(layout):
            if code:
                filled = pool.skus[index[code]].footprint(position + 1, len(layout))
                ring[np.subtract(filled, 1)] = FURTHER - index[code]
                ring[position] = index[code]
    return rings


def layout_of(pool: Pool, ring: Ints) -> Layout:
    return tuple(pool.demand.skus[sku] if sku >= 0 else None for sku in ring.tolist())


def allocation_of(pool: Pool, rings: Ints) -> Ints:
    allocation = np.empty(len(pool.goods.bundles), dtype=np.int64)
    allocation[pool.goods.skus["bundle"][rings[rings >= 0]]] = np.nonzero(rings >= 0)[0]
    return allocation


@lean_kernel
def clashes(skus: Table, ties: Table, rules: Ints, ring: Ints, position: int, sku: int) -> int:
    """How often a SKU of one position would stand too near to another, if it stood here."""
    if sku == EMPTY:
        return 0
    found, size = 0, len(ring)
    for at in range(skus[sku]["tie_first"], skus[sku]["tie_end"]):
        tie = ties[at]
        reach = min(tie["separation"] - 1, size // 2) * rules[tie["rule"]]
        for step in range(-reach, reach + 1):
            other = ring[(position + step) % size]
            if step == 0 or other == EMPTY:
                continue
            rival = skus[other if other >= 0 else FURTHER - other]
            for each in range(rival["tie_first"], rival["tie_end"]):
                found += ties[each]["group"] == tie["group"] and ties[each]["part"] != tie["part"]
    return found
