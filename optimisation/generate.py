"""Synthetic waves for the demo centre, tests and benchmarks. None of it is real demand."""

from itertools import count

import numpy as np
import numpy.typing as npt

from optimisation.arrays import Floats, Ints
from optimisation.problem import Demand, Problem
from optimisation.rules import Sku

COLOURS = ("Black", "Navy", "White", "Red", "Green", "Grey", "Yellow", "Pink")
SIZES = ("XS", "S", "M", "L", "XL")
GARMENTS = ("TEE", "POLO", "JEAN", "SOCK", "VEST", "HOOD", "CHINO", "DRESS")

# Orders, and picks an order, typical of each class of wave on a line of 56 SKUs.
PROFILES = {"dense": (1260, 14.0), "medium": (850, 2.8), "sparse": (120, 1.3)}
BRANCH_SPREAD = 0.6


def generate(
    orders: int,
    skus: int,
    picks_per_order: float,
    *,
    seed: int = 0,
    first_style: int = 100,
    densest: int | None = None,
    branch_spread: float = BRANCH_SPREAD,
) -> Problem:
    """A synthetic wave on a shuffled layout. The arguments are those of `generate_demand`."""
    demand, catalogue = generate_demand(
        orders,
        skus,
        picks_per_order,
        seed=seed,
        first_style=first_style,
        densest=densest,
        branch_spread=branch_spread,
    )
    layout = tuple(catalogue[sku].code for sku in np.random.default_rng(seed).permutation(skus))
    return Problem(demand, layout, skus=catalogue)


def generate_demand(
    orders: int,
    skus: int,
    picks_per_order: float,
    *,
    seed: int = 0,
    first_style: int = 100,
    densest: int | None = None,
    branch_spread: float = BRANCH_SPREAD,
) -> tuple[Demand, tuple[Sku, ...]]:
    """Generate synthetic orders, and the SKUs that they want.

    Styles differ in popularity and branches in size, and a branch that wants one size
    of a style and colour tends to want the others.

    Args:
        orders: The number of orders, one for each branch.
        skus: The number of SKUs.
        picks_per_order: The mean number of picks. Every order and SKU gets at least one.
        seed: The same seed gives the same demand.
        first_style: The number in the first style's name.
        densest: Exactly how many orders want the densest SKU. By default, chance decides.
        branch_spread: The standard deviation of the logarithm of a branch's size.

    Returns:
        The demand, and its SKUs with their style, colour and size.

    Raises:
        ValueError: No wave of this size has such a densest SKU.
    """
    rng = np.random.default_rng(seed)
    catalogue, families = _catalogue(skus, first_style, rng)
    family_count = families[-1] + 1
    branch_size = rng.lognormal(0, branch_spread, (orders, 1))
    family_appeal = rng.lognormal(0, 0.7, family_count)[families]
    sku_appeal = rng.lognormal(0, 0.3, skus)
    taste = rng.gamma(0.8, 1, (orders, family_count))[:, families]
    appetite = branch_size * family_appeal * sku_appeal * taste
    # Exponential race: the keenest pairs of order and SKU arrive first.
    arrival = rng.exponential(size=appetite.shape) / appetite
    picks = round(orders * picks_per_order)
    if densest is None:
        wanted = _first_overall(arrival, picks)
    else:
        densities = _densities(family_appeal * sku_appeal, max(picks, orders), densest, orders)
        wanted = _first_for_each_sku(arrival, densities)

    line_orders, line_skus = np.nonzero(wanted)
    quantities = rng.geometric(0.35, len(line_orders)).tolist()
    demand = Demand.from_lines(
        (f"B{order + 1:04d}", catalogue[sku].code, quantity)
        for order, sku, quantity in zip(line_orders, line_skus, quantities, strict=True)
    )
    return demand, tuple(catalogue)


def _first_overall(arrival: Floats, picks: int) -> npt.NDArray[np.bool_]:
    """Each order's first arrival, each SKU's, and then the earliest of the rest."""
    orders, skus = arrival.shape
    wanted = np.zeros(arrival.shape, dtype=bool)
    wanted[np.arange(orders), arrival.argmin(axis=1)] = True
    wanted[arrival.argmin(axis=0), np.arange(skus)] = True
    more = max(0, picks - int(wanted.sum()))
    wanted.flat[np.argsort(np.where(wanted, np.inf, arrival), axis=None)[:more]] = True
    return wanted


def _first_for_each_sku(arrival: Floats, densities: Ints) -> npt.NDArray[np.bool_]:
    """Each order's first arrival at a SKU with room, and then each SKU's earliest orders."""
    wanted, room = np.zeros(arrival.shape, dtype=bool), densities.copy()
    for order, times in enumerate(arrival):
        first = np.where(room > 0, times, np.inf).argmin()
        wanted[order, first] = True
        room[first] -= 1
    for sku, times in enumerate(np.where(wanted, np.inf, arrival).T):
        wanted[np.argsort(times)[: room[sku]], sku] = True
    return wanted


def _densities(appeal: Floats, picks: int, densest: int, orders: int) -> Ints:
    """Orders for each SKU: `densest` for the most appealing, the rest in proportion to appeal."""
    skus = len(appeal)
    if not (densest <= orders and densest + skus - 1 <= picks <= densest * skus):
        raise ValueError(
            f"No SKU can be the densest with {densest} of {picks} picks, "
            f"among {skus} SKUs and {orders} orders."
        )
    densities = np.ones(skus, dtype=np.int64)
    densities[appeal.argmax()] = densest
    for _ in range(picks - int(densities.sum())):
        densities[np.where(densities < densest, appeal / densities, 0).argmax()] += 1
    return densities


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
