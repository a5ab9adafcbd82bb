"""The SKUs and the waves that they may join, as the tables that the search's kernels take."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from optimisation.allocation.seating import Line
from optimisation.arrays import Floats, Ints, ints
from optimisation.modes import PickingMode
from optimisation.problem import Demand
from optimisation.rules import Rule, Sku

Table = npt.NDArray[np.void]
Indices = npt.NDArray[np.uint32]  # unsigned, so that compiled code need not test for negatives

UNLIMITED = 2**40
PEAK_POWER = 8  # the densities' norm of this order stands for the densest few SKUs
LONE_PICK = 0.088  # of a lap: what an order of one pick adds to an arranged wave
SPAN_POWER = 0.85  # on an order's expected span, in laps
BATCH_POWER = 0.68  # batches of b orders walk about b ** -0.68 as far


def _record(whole: str, real: str = "") -> np.dtype[np.void]:
    fields = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(fields, align=True)


# `first` and `end` bound a SKU's entries in `orders`, and `tie_first` and `tie_end` in `ties`.
SKU = _record("first end tie_first tie_end width pin bundle")
# A SKU's part in a group that a rule keeps apart. `room` is what the whole group would need.
TIE = _record("group part rule separation room")
# `first` and `end` bound its entries in `bundle_orders`, and `sku_first` and `sku_end` in
# `bundle_skus`. It is `awkward` if its width alone does not tell whether it fits a line.
# `arrival` and `due` are days. `peak` and `squares` sum powers of its SKUs' densities.
BUNDLE = _record("first end sku_first sku_end width picks awkward arrival due", "peak squares")
# A wave should have from `fewest` to `most` picks. It takes the bundles that arrive from day
# `oldest` to day `newest`, and ends on `end_day`.
WAVE = _record(
    "size usable relaxed fewest most oldest newest end_day",
    "batching step_price carton_price pick_price",
)


@dataclass(frozen=True)
class WaveTerms:
    """A wave's line and mode, and the prices of its work. By default, distance alone counts."""

    line: Line
    mode: PickingMode = PickingMode()  # noqa: RUF009  (it is frozen)
    step_price: float = 1.0
    carton_price: float = 0.0
    pick_price: float = 0.0


class Goods(NamedTuple):
    """The SKUs, and the bundles in which they move: one SKU, or some that must share a wave."""

    skus: Table
    orders: Indices
    ties: Table
    bundles: Table
    bundle_skus: Ints
    bundle_orders: Indices
    bundle_picks: Indices  # for each entry of `bundle_orders`
    order_count: int


class Waves(NamedTuple):
    table: Table
    blocked: Ints  # [wave, position]: 1 if it is
    rules: Ints  # [wave, rule]: 1 if it holds
    laps: Floats  # [wave, k]: the laps that an order of k picks adds, before arranging
    # Prices so high that rules come before dates, and dates and balance before work.
    clash_price: float
    late_price: float  # for each SKU and day
    excess_price: float  # for each pick


@dataclass(frozen=True, eq=False)
class Pool:
    """Demand that is to be split into waves. `skus` follows `demand.skus`.

    An allocation is an array that gives each bundle's wave.
    """

    demand: Demand
    skus: tuple[Sku, ...]
    rules: tuple[Rule, ...]
    goods: Goods

    @classmethod
    def of(
        cls,
        demand: Demand,
        skus: Sequence[Sku],
        lines: Sequence[Line],
        bundles: Sequence[Sequence[int]] | None = None,
    ) -> "Pool":
        """By default each SKU is a bundle. All have arrived, and none is due."""
        rules = tuple(dict.fromkeys(rule for line in lines for rule in line.rules))
        table, ties = _sku_tables(demand, skus, rules)
        bundles = bundles or [[sku] for sku in range(len(skus))]
        members, sizes = ints(np.concatenate(bundles)), [len(bundle) for bundle in bundles]
        table["bundle"][members] = np.repeat(np.arange(len(bundles)), sizes)
        count = len(demand.orders)
        wants, picks = np.unique(
            table["bundle"][demand.line_skus] * count + demand.line_orders, return_counts=True
        )
        crowding = ties["room"] > min(line.locations for line in lines)
        awkward = (table["width"] > 1) | (table["pin"] > 0)
        tied = np.repeat(np.arange(len(skus)), table["tie_end"] - table["tie_first"])
        awkward[tied[crowding]] = True

        bundled = np.zeros(len(bundles), BUNDLE)
        _bound(bundled, "first", "end", np.bincount(wants // count))
        _bound(bundled, "sku_first", "sku_end", sizes)
        for name, values in (
            ("width", table["width"]),
            ("picks", demand.density),
            ("awkward", awkward),
            ("peak", demand.density.astype(float) ** PEAK_POWER),
            ("squares", demand.density**2),
        ):
            bundled[name] = np.bincount(table["bundle"], values)
        bundled["due"] = UNLIMITED
        goods = Goods(
            skus=table,
            orders=demand.line_orders[np.argsort(demand.line_skus, kind="stable")].astype("u4"),
            ties=ties,
            bundles=bundled,
            bundle_skus=members,
            bundle_orders=(wants % count).astype("u4"),
            bundle_picks=picks.astype("u4"),
            order_count=count,
        )
        return cls(demand, tuple(skus), rules, goods)

    def waves(self, terms: Sequence[WaveTerms]) -> Waves:
        """The tables for these waves, with no limit yet on their picks or dates."""
        longest = max(each.line.locations for each in terms)
        table = np.zeros(len(terms), WAVE)
        blocked = np.zeros((len(terms), longest), dtype=np.int64)
        for wave, each in enumerate(terms):
            line, mode = each.line, each.mode
            limits = 0, UNLIMITED, 0, UNLIMITED, 0
            prices = each.step_price, each.carton_price, each.pick_price
            batching = mode.batch**-BATCH_POWER
            table[wave] = line.locations, line.usable, mode.relaxed, *limits, batching, *prices
            blocked[wave, ints(line.blocked) - 1] = 1
        rules = ints([[rule in each.line.rules for rule in self.rules] for each in terms])
        # A bundle is weighed on a wave before another has left it, so k can pass the line's size.
        laps = np.array([_laps(each, 2 * longest) for each in terms])
        dearest = longest * table["step_price"] + table["carton_price"] + table["pick_price"]
        excess_price = 4 * float(dearest.max())
        late_price = excess_price * float(self.goods.bundles["picks"].max())
        return Waves(table, blocked, rules, laps, 100 * late_price, late_price, excess_price)

    def members(self, allocation: Ints, wave: int) -> Ints:
        """The wave's SKUs."""
        return np.flatnonzero(allocation[self.goods.skus["bundle"]] == wave)


def _sku_tables(demand: Demand, skus: Sequence[Sku], rules: Sequence[Rule]) -> tuple[Table, Table]:
    table = np.zeros(len(skus), SKU)
    table["width"] = [sku.positions_needed for sku in skus]
    table["pin"] = [sku.pinned_position or 0 for sku in skus]
    _bound(table, "first", "end", demand.density)
    index = {sku.code: number for number, sku in enumerate(skus)}
    groups = [(at, group) for at, rule in enumerate(rules) for group in rule.groups(skus)]
    ties: list[list[tuple[int, ...]]] = [[] for _ in skus]
    for number, (rule, group) in enumerate(groups):
        separation = rules[rule].separation
        room = sum(skus[index[code]].positions_needed for code in group.skus)
        room += len(group.parts) * (separation - 1)
        for part, codes in enumerate(group.parts):
            for code in codes:
                ties[index[code]].append((number, part, rule, separation, room))
    _bound(table, "tie_first", "tie_end", [len(own) for own in ties])
    return table, np.array([tie for own in ties for tie in own], dtype=TIE)


def _bound(table: Table, first: str, end: str, lengths: npt.ArrayLike) -> None:
    table[end] = np.cumsum(lengths)
    table[first] = table[end] - lengths


def _laps(terms: WaveTerms, most: int) -> Floats:
    """An order of k picks skips only its largest gap, so on an unknown layout of m positions it
    walks m - (m - k) * H(k) / k steps, where H is the harmonic number."""
    size, picks = terms.line.locations, np.arange(1, most + 1)
    spans = size - np.maximum(size - picks, 0) * np.cumsum(1 / picks) / picks - terms.mode.relaxed
    laps = (spans / size) ** SPAN_POWER
    laps[0] = 0 if terms.mode.relaxed else max(LONE_PICK, 1 / size)
    return np.append(0.0, laps)
