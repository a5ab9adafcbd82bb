"""Agglomerative clustering of SKUs that are ordered together (Matthews 2011, Algorithm 8)."""

from collections.abc import Callable

import numpy as np

from optimisation.arrangement.stock import Stock
from optimisation.arrays import Floats, Ints, ints
from optimisation.stop import Stop

Index = int | Ints  # one cluster or many; they broadcast


class Clusters:
    """At first, one cluster for each position that a SKU needs.

    A merged cluster keeps its number and has no members. Sets of orders are rows of bits.
    """

    def __init__(self, stock: Stock) -> None:
        skus = stock.listed
        self.members = [[sku] for sku in skus.tolist()]
        self._want_any = _order_bits(stock)[skus]
        self._want_all = self._want_any.copy()
        self._orders = stock.density[skus]
        self._adjacency_shares = (
            adjacencies(stock)[np.ix_(skus, skus)] / np.maximum(self._orders, 1)[:, None]
        )

    def merge(self, one: int, other: int) -> None:
        self.members[one] += self.members[other]
        self.members[other] = []
        self._want_any[one] |= self._want_any[other]
        self._want_all[one] &= self._want_all[other]
        self._orders[one] = _count(self._want_any[one])
        self._adjacency_shares[one] += self._adjacency_shares[other]
        self._adjacency_shares[:, one] += self._adjacency_shares[:, other]

    def ma(self, one: Index, other: Index) -> Floats:
        """(5.16): the orders that want every SKU of both."""
        return _count(self._want_all[one] & self._want_all[other])

    def ad(self, one: Index, other: Index) -> Floats:
        """(5.17): the share of the first cluster's orders that also visit the other."""
        both = _count(self._want_any[one] & self._want_any[other])
        return both / np.maximum(self._orders[one], 1)

    def sad(self, one: Index, other: Index) -> Floats:
        """(5.18): that share, summed over pairs of SKUs, for each order of the first."""
        return self._adjacency_shares[one, other] / np.maximum(self._orders[one], 1)

    def sa(self, one: Index, other: Index) -> Floats:
        """(5.19): the same sum, for each order of either."""
        return self._adjacency_shares[one, other] / np.maximum(
            self._orders[one] + self._orders[other], 1
        )


def cluster(stock: Stock, measure: str, count: int, largest: int, stop: Stop) -> list[Ints]:
    """Merge the most alike until `count` clusters are left, or no two may be merged."""
    clusters = Clusters(stock)
    members, alike = clusters.members, getattr(clusters, measure)
    everyone = np.arange(len(members))
    similarity = np.array([alike(one, everyone) for one in everyone], dtype=np.float64)
    np.fill_diagonal(similarity, -1)
    while np.count_nonzero(sizes := ints([len(skus) for skus in members])) > count and not stop():
        pair = _most_alike(similarity, lambda a, b: may_merge(stock, members[a], members[b]))
        if pair is None:
            break
        one, other = pair
        clusters.merge(one, other)
        barred = (sizes == 0) | (sizes + len(members[one]) > largest) | (everyone == one)
        similarity[one] = np.where(barred, -1, alike(one, everyone))
        similarity[:, one] = np.where(barred, -1, alike(everyone, one))
        similarity[other] = similarity[:, other] = -1
    return [_interleaved(skus, stock.min_separation) for skus in members if skus]


def may_merge(stock: Stock, one: list[int], other: list[int]) -> bool:
    """No SKU twice, and (6.3): k look-alikes d steps apart need a cluster of k * d."""
    if not set(one).isdisjoint(other):
        return False
    min_separation = stock.min_separation[np.ix_(one + other, one + other)]
    return bool(
        (min_separation.sum(axis=1) + min_separation.max(axis=1)).max() <= len(min_separation)
    )


def adjacencies(stock: Stock) -> Floats:
    """For two different SKUs, the number of orders that want both."""
    bits = _order_bits(stock)
    both = np.array([_count(bits & row) for row in bits])
    np.fill_diagonal(both, 0)
    return both


def _most_alike(similarity: Floats, allowed: Callable[[int, int], bool]) -> tuple[int, int] | None:
    """The allowed pair of largest similarity. Pairs found barred on the way are struck out."""
    while True:
        one, other = divmod(int(similarity.argmax()), len(similarity))
        if similarity[one, other] < 0:
            return None
        if allowed(one, other):
            return one, other
        similarity[one, other] = similarity[other, one] = -1


def _interleaved(skus: list[int], min_separation: Ints) -> Ints:
    """The cluster in an order that keeps its look-alikes apart, as far as a greedy choice can."""
    left, row = list(skus), list[int]()
    while left:
        clashes = (min_separation[np.ix_(left, row)] > np.arange(len(row), 0, -1)).sum(axis=1)
        rivals = min_separation[np.ix_(left, left)].sum(axis=1)
        row.append(left.pop(np.lexsort((-rivals, clashes))[0]))
    return ints(row)


def _order_bits(stock: Stock) -> Ints:
    demand = stock.problem.demand
    wants = np.zeros((len(stock.copies), -(-len(demand.orders) // 64) * 64), dtype=bool)
    wants[demand.line_skus, demand.line_orders] = True
    return np.packbits(wants, axis=1).view(np.int64)


def _count(bits: Ints) -> Floats:
    return np.bitwise_count(bits.view(np.uint64)).sum(axis=-1, dtype=np.float64)
