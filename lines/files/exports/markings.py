"""How a result shows a line's positions and distances."""

from dataclasses import dataclass

from optimisation.labels import NO_LABELS, Labels


@dataclass(frozen=True)
class Markings:
    """What is known of the physical line. Neither changes a plan.

    Args:
        labels: What its positions are called.
        position_metres: The length of a position.
    """

    labels: Labels = NO_LABELS
    position_metres: float | None = None

    def cell(self, position: int) -> str | int:
        """A position for a table: its label as text, or else its number as a number."""
        return self.labels.name(position) if self.labels else position


UNMARKED = Markings()
