"""The picking mode: how pickers work, as opposed to how a plan is searched for."""

from dataclasses import dataclass

from optimisation.wording import counted

CARTONS = "ABCDEF"  # a letter for each order of a batch
MAX_BATCH = len(CARTONS)
_NUMBERS = ("no", "one", "two", "three", "four", "five", "six")


@dataclass(frozen=True)
class PickingMode:
    """One way of picking. A line, a plan, its baseline and a release each have one.

    Attributes:
        relaxed: A picker may start an order at the position where the last one ended.
        batch: The most orders that a picker carries on a walk, 1 to `MAX_BATCH`.
        batch_units: The most units in a batch, or None for no cap. With one order a walk a cap
            means nothing and is dropped, so modes that pick alike are equal.
    """

    relaxed: bool = False
    batch: int = 1
    batch_units: int | None = None

    def __post_init__(self) -> None:
        if not self.batched:
            object.__setattr__(self, "batch_units", None)

    def __str__(self) -> str:
        words = f"{_NUMBERS[self.batch]} {'orders' if self.batched else 'order'} a walk"
        if self.batch_units:
            group = "pair" if self.batch == 2 else "batch"
            words += f" (at most {counted(self.batch_units, 'unit')} a {group})"
        return f"{words} with back-to-back picks" if self.relaxed else words

    @property
    def batched(self) -> bool:
        """Whether several orders may share a walk."""
        return self.batch > 1

    @property
    def groups(self) -> str:
        """What the tasks of several orders are called: pairs or batches."""
        return "pairs" if self.batch == 2 else "batches"

    def for_fixed_list(self) -> "PickingMode":
        """The mode of the fixed list that this one is measured against: one order a walk."""
        return PickingMode(relaxed=self.relaxed)
