"""Synthetic waves for the demo centre, tests and benchmarks. None of it is real demand."""

from itertools import count

import numpy as np

from optimisation.problem import Demand, Problem
from optimisation.rules import Sku

COLOURS = ("Black", "Navy", "White", "Red", "Green", "Grey", "Yellow", "Pink")
SIZES = ("XS", "S", "M", "L", "XL")
GARMENTS = ("TEE", "POLO", "JEAN", "SOCK", "VEST", "HOOD", "CHINO", "DRESS")

# Orders, and picks an order, typical of each class of wave on a line of 56 SKUs.
PROFILES = {"dense": (1260, 14.0), "medium": (850, 2.8), "sparse": (120, 1.3)}


def generate(
    orders: int, skus: int, picks_per_order: float, *, seed: int = 0, first_style: int = 100
) -> Problem:
    """A synthetic wave on a shuffled layout."""
    demand, catalogue = generate_demand(
        orders, skus, picks_per_order, seed=seed, first_style=first_style
    )
    layout = tuple(catalogue[sku].code for sku in np.random.default_rng(seed).permutation(skus))
    return Problem(demand, layout, skus=catalogue)


def generate_demand(
    orders: int, skus: int, picks_per_order: float, *, seed: int = 0, first_style: int = 100
) -> tuple[Demand, tuple[Sku, ...]]:
    """Orders of about `picks_per_order` picks each, and the SKUs they want.

    Styles differ in popularity and branches in size, and a branch that wants one size
    of a style and colour tends to want the others.
    """
    rng = np.random.default_rng(seed)
    catalogue, families = _catalogue(skus, first_style, rng)
    family_count = families[-1] + 1
    appetite = (
        rng.lognormal(0, 0.6, (orders, 1))
        * rng.lognormal(0, 0.7, family_count)[families]
        * rng.lognormal(0, 0.3, skus)
        * rng.gamma(0.8, 1, (orders, family_count))[:, families]
    )
    # Exponential race: the keenest pairs of order and SKU arrive first.
    arrival = rng.exponential(size=appetite.shape) / appetite
    wanted = np.zeros(appetite.shape, dtype=bool)
    wanted[np.arange(orders), arrival.argmin(axis=1)] = True
    wanted[arrival.argmin(axis=0), np.arange(skus)] = True
    more = max(0, round(orders * picks_per_order) - int(wanted.sum()))
    wanted.flat[np.argsort(np.where(wanted, np.inf, arrival), axis=None)[:more]] = True

    line_orders, line_skus = np.nonzero(wanted)
    quantities = rng.geometric(0.35, len(line_orders)).tolist()
    demand = Demand.from_lines(
        (f"B{order + 1:04d}", catalogue[sku].code, quantity)
        for order, sku, quantity in zip(line_orders, line_skus, quantities, strict=True)
    )
    return demand, tuple(catalogue)


def _catalogue(
    size: int, first_style: int, rng: np.random.Generator
) -> tuple[list[Sku], list[int]]:
    """SKUs, and for each the number of its family: one style in one colour."""
    skus: list[Sku] = []
    families: list[int] = []
    most_sizes = max(1, min(len(SIZES), size // 4))
    styles = (f"{GARMENTS[number % len(GARMENTS)]}{number}" for number in count(first_style))
    while len(skus) < size:
        style = next(styles)
        for colour in rng.choice(COLOURS, rng.integers(1, 4), replace=False).tolist():
            sizes = SIZES[: rng.integers(1, most_sizes + 1)]
            families += [families[-1] + 1 if families else 0] * len(sizes)
            skus += [Sku(f"{style}-{colour.upper()}-{s}", style, colour, s) for s in sizes]
    return skus[:size], families[:size]
