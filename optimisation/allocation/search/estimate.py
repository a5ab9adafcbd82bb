"""An estimate of what a wave walks once it is arranged, from counts alone.

Each order adds a share of a lap that is concave in its picks, so it pays to gather an order's
picks in few waves. Arranging takes off a part that grows with the root of that sum. And a wave
takes a lap for each order that wants its densest SKU. docs/methods/allocation.md has the formula.
"""

from typing import NamedTuple

import numpy as np

from optimisation.allocation.search.model import Goods, Waves
from optimisation.arrays import Floats, Ints
from optimisation.compiled import kernel, lean_kernel

SPAN_SHARE = 0.93
ARRANGING_GAIN = 5.0  # laps for each root of the summed spans
LEAST_SHARE = 0.3  # of the summed spans, which arranging cannot go under
RELAXED_PEAK = 0.5  # back-to-back picks serve two orders a lap at one position


class Estimates(NamedTuple):
    """By wave."""

    distance: Floats
    cartons: Floats
    picks: Floats

    def cost(self, waves: Waves) -> float:
        table = waves.table
        work = self.distance * table["step_price"] + self.cartons * table["carton_price"]
        return float((work + self.picks * table["pick_price"]).sum())


def estimate(goods: Goods, waves: Waves, allocation: Ints) -> Estimates:
    bundles = np.argsort(allocation, kind="stable")
    bounds = np.searchsorted(allocation[bundles], np.arange(len(waves.table) + 1))
    rows = [
        estimate_wave(goods, waves, wave, bundles[bounds[wave] : bounds[wave + 1]])
        for wave in range(len(waves.table))
    ]
    return Estimates(*np.array(rows, dtype=float).T)


@kernel
def estimate_wave(goods: Goods, waves: Waves, wave: int, bundles: Ints) -> tuple[float, int, int]:
    """The distance, cartons and picks of these bundles as this wave."""
    counts, laps = np.zeros(goods.order_count, np.int64), waves.laps[wave]
    spans, peak, cartons, picks = 0.0, 0.0, 0, 0
    for number in bundles:
        bundle = goods.bundles[number]
        peak, picks = peak + bundle["peak"], picks + bundle["picks"]
        for at in range(bundle["first"], bundle["end"]):
            order = goods.bundle_orders[at]
            before = counts[order]
            counts[order] += goods.bundle_picks[at]
            spans += laps[counts[order]] - laps[before]
            cartons += before == 0
    return distance(waves.table[wave], spans, peak), cartons, picks


@lean_kernel
def distance(wave: np.void, spans: float, peak: float) -> float:
    """A smooth maximum, the 4-norm, of the laps for the spans and for the densest SKUs."""
    spans = max(spans, 0.0)
    arranged = max(SPAN_SHARE * spans - ARRANGING_GAIN * np.sqrt(spans), LEAST_SHARE * spans)
    densest = np.sqrt(max(peak, 0.0))  # the fourth power of the densities' 8-norm
    if wave["relaxed"]:
        densest *= RELAXED_PEAK**4
    return wave["batching"] * wave["size"] * np.sqrt(np.sqrt(arranged**4 + densest))
