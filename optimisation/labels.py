"""What a line's positions are called on the floor, such as A01."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from optimisation.errors import InputError

MAX_LABEL_LENGTH = 20
_MOST_IN_RANGE = 1000

NaturalKey = tuple[str | int, ...]


def natural_key(label: str) -> NaturalKey:
    """Sorts A2 before A10. Labels that differ only in capitals or leading zeros share a key."""
    parts = re.split(r"([0-9]{1,20})", label.strip().casefold())
    return tuple(int(part) if index % 2 else part for index, part in enumerate(parts))


@dataclass(frozen=True)
class Labels:
    """The labels of a line's positions. With none, positions go by their numbers.

    Args:
        names: One label for each position, in walking order.

    Raises:
        InputError: A label is blank, too long or unprintable, holds a comma, or is repeated.
    """

    names: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "names", tuple(self.names))
        for position, name in enumerate(self.names, start=1):
            if not is_label(name):
                raise InputError(
                    f"Position {position} cannot be called {str(name)[:40]!r}. A label has 1 to "
                    f"{MAX_LABEL_LENGTH} printable characters, and no comma.",
                    field="labels",
                )
        for position, name in enumerate(self.names, start=1):
            if (other := self.find(name)) != position:
                raise InputError(
                    f"Positions {position} and {other} are both called {name}. Give each its own "
                    "label; capitals and leading zeros do not tell two apart.",
                    field="labels",
                )

    @classmethod
    def parse(cls, text: str) -> "Labels":
        """Read labels as a person types them.

        Args:
            text: Labels in walking order, between commas or on lines of their own. `A01..A28`
                is a range, which may also count down.

        Returns:
            The labels; none for a blank text.

        Raises:
            InputError: A range's ends differ in more than one number, or a label is wrong.
        """
        return cls(tuple(_names(text)))

    def __len__(self) -> int:
        return len(self.names)

    def __str__(self) -> str:
        """The labels as `parse` reads them, with runs of three or more as ranges."""
        runs: list[list[str]] = []
        for name in self.names:
            if runs and _is_range([*runs[-1], name]):
                runs[-1].append(name)
            else:
                runs.append([name])
        return ", ".join(f"{run[0]}..{run[-1]}" if run[2:] else ", ".join(run) for run in runs)

    def name(self, position: int) -> str:
        """The label of a position, which counts from 1; or else its number."""
        return self.names[position - 1] if 1 <= position <= len(self) else str(position)

    def find(self, label: str) -> int | None:
        """The position with this label, if there is one."""
        return self._positions.get(natural_key(label))

    def position(self, given: str | int, *, field: str = "position") -> int:
        """Find the position that a person means.

        Args:
            given: A number from 1, or text. Text is a label if there is one, and else a number.
            field: The field to name in the error.

        Returns:
            The position, counted from 1.

        Raises:
            InputError: It is neither.
        """
        text = str(given)
        number = int(text) if re.fullmatch(r"\s*[0-9]{1,9}\s*", text) else 0
        labelled = self.find(given) if isinstance(given, str) else None
        if found := labelled or (number if not self or number <= len(self) else 0):
            return found
        raise InputError(f"{text[:40]!r} is not a position. {self.hint()}", field=field)

    def positions(self, text: str) -> list[int]:
        """The positions in a typed list of labels, numbers and ranges; or `InputError`."""
        return [self.position(name) for name in _names(text)]

    def hint(self) -> str:
        """How to name a position of this line, as a sentence."""
        if not self:
            return "Give its number, counted from 1, or give the line's labels."
        return (
            f"Give one of the line's labels, {self.names[0]} to {self.names[-1]}, or a number "
            f"from 1 to {len(self)}."
        )

    @cached_property
    def _positions(self) -> dict[NaturalKey, int]:
        return {natural_key(name): at for at, name in enumerate(self.names, start=1)}


NO_LABELS = Labels()


def is_label(name: object) -> bool:
    """Whether a position can be called this."""
    if not isinstance(name, str) or name != name.strip():
        return False
    return 0 < len(name) <= MAX_LABEL_LENGTH and name.isprintable() and "," not in name


def _names(text: str) -> Iterator[str]:
    parts = filter(None, map(str.strip, re.split(r"[,\n]", text)))
    for count, name in enumerate(name for part in parts for name in _expanded(part)):
        if count > _MOST_IN_RANGE:
            raise InputError("That is more positions than a line can have.", field="labels")
        yield name


def _is_range(names: list[str]) -> bool:
    try:
        return list(_expanded(f"{names[0]}..{names[-1]}")) == names
    except InputError:
        return False


def _expanded(part: str) -> Iterator[str]:
    if ".." not in part:
        yield part
        return
    first, last = (re.split(r"([0-9]{1,20})", end.strip()) for end in part.split("..", 1))
    differing = [at for at, pair in enumerate(zip(first, last, strict=False)) if len(set(pair)) > 1]
    at = differing[0] if len(first) == len(last) and len(differing) == 1 else 0
    if at % 2 == 0 or abs(int(first[at]) - int(last[at])) > _MOST_IN_RANGE:
        raise InputError(
            f"{part[:40]!r} is not a range of labels. Its ends must differ in one number alone, "
            "as in A01..A28.",
            field="labels",
        )
    start, end, digits = int(first[at]), int(last[at]), min(len(first[at]), len(last[at]))
    step = 1 if start < end else -1
    for number in range(start, end + step, step):
        yield "".join([*first[:at], f"{number:0{digits}}", *first[at + 1 :]])
