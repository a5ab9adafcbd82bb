"""The picking mode: how pickers work, as opposed to how a plan is searched for."""

from dataclasses import dataclass

from optimisation.wording import counted


@dataclass(frozen=True)
class PickingMode:
    """One way of picking. A line, a plan, its baseline and a release each have one.

    Attributes:
        relaxed: A picker may start an order at the position where the last one ended.
        pairs: A picker carries two orders a walk.
        pair_units: The most units in a pair, or None for no cap. Without pairs a cap means
            nothing and is dropped, so modes that pick alike are equal.
    """

    relaxed: bool = False
    pairs: bool = False
    pair_units: int | None = None

    def __post_init__(self) -> None:
        if not self.pairs:
            object.__setattr__(self, "pair_units", None)

    def __str__(self) -> str:
        words = "two orders a walk" if self.pairs else "one order a walk"
        if self.pair_units:
            words += f" (at most {counted(self.pair_units, 'unit')} a pair)"
        return f"{words} with back-to-back picks" if self.relaxed else words

    def for_fixed_list(self) -> "PickingMode":
        """The mode of the fixed list that this one is measured against: one order a walk."""
        return PickingMode(relaxed=self.relaxed)
