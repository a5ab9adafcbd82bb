"""The floor as plain arithmetic. It chooses no task: it is told which was given out."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass
class Lot:
    """Units of one order line that went out together."""

    asked: int
    taken: int | None = None
    reopened: int = 0
    cancelled: bool = False
    skipped: bool = False

    @property
    def short(self):
        if self.cancelled or self.taken is None:
            return 0
        return self.asked - self.taken - self.reopened


@dataclass
class Reference:
    ordered: Counter  # by (order, SKU), like the next two
    waiting: Counter
    cancelled: Counter = field(default_factory=Counter)
    hands: dict = field(default_factory=dict)  # picker: task
    lots: dict = field(default_factory=dict)  # task: {(order, SKU): Lot}
    empty: set = field(default_factory=set)
    closed: bool = False

    def each_lot(self, order=None, tasks=None):
        for task, lots in self.lots.items():
            for line, lot in lots.items():
                if order in (None, line[0]) and (tasks is None or task in tasks):
                    yield line, lot

    def ledger(self):
        picked, short, unconfirmed = Counter(), Counter(), Counter()
        for line, lot in self.each_lot():
            if not lot.cancelled:
                picked[line] += lot.taken or 0
                short[line] += lot.short
                unconfirmed[line] += lot.asked if lot.taken is None else 0
        return {
            line: (units, picked[line], short[line], self.cancelled[line], open_)
            for line, units in self.ordered.items()
            for open_ in [self.waiting[line] + unconfirmed[line]]
        }

    def waits(self, order):
        return any(units for (code, _), units in self.waiting.items() if code == order)

    def in_hand(self, order):
        return [lot for _, lot in self.each_lot(order, self.hands.values())]

    def is_live(self, order):
        return self.waits(order) or any(not lot.cancelled for lot in self.in_hand(order))

    def was_cancelled(self, order):
        return any(units for (code, _), units in self.cancelled.items() if code == order)

    def give(self, picker, task, picks):
        self.lots[task] = {}
        for line, units in picks:
            assert 0 < units <= self.waiting[line], f"{line} was given out twice"
            self.waiting[line] -= units
            out = line[1] in self.empty
            self.lots[task][line] = Lot(units, 0 if out else None, skipped=out)
        if picker:
            self.hands[picker] = task

    def surplus(self, task, line, taken):
        lot = self.lots[task][line]
        return max(0, taken + lot.reopened - lot.asked)

    def take(self, task, line, taken):
        """Units that were sent for again, and then turn up, are not fetched twice."""
        lot, surplus = self.lots[task][line], self.surplus(task, line, taken)
        if not lot.cancelled:
            source = self.waiting if self.waiting[line] else self.cancelled
            source[line] -= surplus
        lot.taken, lot.reopened, lot.skipped = taken, lot.reopened - surplus, False

    def finish(self, picker):
        for lot in self.lots[self.hands.pop(picker)].values():
            if lot.taken is None:
                lot.taken = lot.asked

    def give_back(self, picker):
        for line, lot in self.lots.pop(self.hands.pop(picker)).items():
            if not lot.cancelled:
                self.waiting[line] += lot.asked - lot.reopened

    def cancel(self, order):
        for line, lot in self.each_lot(order, self.hands.values()):
            if not lot.cancelled:
                self.cancelled[line] += lot.asked - lot.reopened
                lot.cancelled = True
        self.reopen(lambda line: line[0] == order)
        for line in [line for line in self.waiting if line[0] == order]:
            self.cancelled[line] += self.waiting.pop(line)

    def place(self, order, quantities):
        for counter in (self.ordered, self.waiting, self.cancelled, *self.lots.values()):
            for line in [line for line in counter if line[0] == order]:
                del counter[line]
        for sku, units in quantities.items():
            self.ordered[order, sku] = self.waiting[order, sku] = units

    def reopen(self, chosen):
        for line, lot in self.each_lot():
            if chosen(line):
                self.waiting[line] += lot.short
                lot.reopened += lot.short

    def close(self):
        self.hands.clear()
        self.closed = True

    def settle(self):
        self.closed = self.closed or not (self.hands or +self.waiting)
