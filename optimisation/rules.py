"""Adjacency rules: which SKUs must stand apart, and where a layout breaks them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from optimisation.arrays import Ints
from optimisation.documents import JsonObject, from_json, to_json
from optimisation.errors import InputError

ATTRIBUTES = ("style", "colour", "size")
KINDS = ("attributes", "colours", "group")


@dataclass(frozen=True)
class Sku:
    """A SKU: what rules go by, and what it asks of a line.

    Args:
        code: Its code, as the orders give it.
        style: Its style, or blank.
        colour: Its colour, or blank.
        size: Its size, or blank.
        positions_needed: The adjacent positions that it fills. It is picked at the first.
        pinned_position: The first position on which it must stand, counted from 1. It then
            stands nowhere else.

    Raises:
        InputError: One of the last two is not a whole number from 1.
    """

    code: str
    style: str = ""
    colour: str = ""
    size: str = ""
    positions_needed: int = 1
    pinned_position: int | None = None

    def __post_init__(self) -> None:
        for name in ("positions_needed", "pinned_position"):
            value = getattr(self, name)
            if value is None and name == "pinned_position":
                continue
            if not (isinstance(value, int | np.integer) and value >= 1):
                raise InputError(
                    f"SKU {self.code} has {name} {value!r}. Give a whole number from 1.", field=name
                )

    @property
    def plain(self) -> bool:
        """Whether it can stand on any one position."""
        return self.positions_needed == 1 and self.pinned_position is None

    def footprint(self, first: int, size: int) -> list[int]:
        """The positions that it fills from `first` on, round a ring of this size."""
        return [(first - 1 + step) % size + 1 for step in range(min(self.positions_needed, size))]


@dataclass(frozen=True)
class Group:
    """SKUs that one rule catches together. Two of them clash when in different parts."""

    label: str
    parts: tuple[tuple[str, ...], ...]

    @property
    def skus(self) -> tuple[str, ...]:
        return tuple(code for part in self.parts for code in part)

    def clashes(self) -> Iterable[tuple[str, str]]:
        for one, other in combinations(self.parts, 2):
            yield from product(one, other)


@dataclass(frozen=True)
class Rule:
    """Keeps certain SKUs at least `separation` steps apart; 2 means "never neighbours".

    - `attributes`: SKUs that agree in all of `attributes`. The first of style, colour
      and size that is named must not be blank; in the others, blank equals blank.
    - `colours`: SKUs of two different `colours` that also agree in `attributes`, if any.
    - `group`: the SKUs listed in `skus`.

    Attributes compare without regard to case or surrounding space.

    Attributes:
        name: What violations and messages call it.
        kind: "attributes", "colours" or "group", as above.
        separation: The least steps between two such SKUs, the short way round; 2 or more.
        attributes: Any of "style", "colour" and "size".
        colours: Two or more colours that look alike.
        skus: Two or more SKU codes.

    Raises:
        InputError: The fields do not make a rule of its kind. Its `field` names which.
    """

    name: str
    kind: str = "attributes"
    separation: int = 2
    attributes: tuple[str, ...] = ()
    colours: tuple[str, ...] = ()
    skus: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"A rule's kind is one of {', '.join(KINDS)}.", field="kind")
        if self.separation < 2:
            raise InputError(
                "The least separation is 2, which leaves one position between the SKUs.",
                field="separation",
            )
        if not set(self.attributes) <= set(ATTRIBUTES):
            raise InputError(f"The attributes are {', '.join(ATTRIBUTES)}.", field="attributes")
        if self.kind == "attributes" and not self.attributes:
            raise InputError("Choose at least one attribute to share.", field="attributes")
        if self.kind == "colours" and len(set(map(_fold, self.colours))) < 2:
            raise InputError("Name at least two colours that look alike.", field="colours")
        if self.kind == "colours" and "colour" in self.attributes:
            raise InputError(
                "SKUs of different colours never share a colour: leave that attribute out.",
                field="attributes",
            )
        if self.kind == "group" and len(set(self.skus)) < 2:
            raise InputError("Name at least two SKUs to keep apart.", field="skus")

    def groups(self, skus: Iterable[Sku]) -> list[Group]:
        """Find the SKUs that this rule keeps apart.

        Args:
            skus: The SKUs to look among.

        Returns:
            Each group in which at least two of them clash.
        """
        shared = [] if self.kind == "group" else [a for a in ATTRIBUTES if a in self.attributes]
        listed, colours = set(self.skus), set(map(_fold, self.colours))
        labels: dict[tuple[str, ...], str] = {}
        parts: dict[tuple[str, ...], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for sku in skus:
            values = [getattr(sku, attribute).strip() for attribute in shared]
            if (
                (values and not values[0])
                or (self.kind == "group" and sku.code not in listed)
                or (self.kind == "colours" and _fold(sku.colour) not in colours)
            ):
                continue
            key = tuple(map(_fold, values))
            labels.setdefault(key, " ".join(filter(None, values)) or self.name)
            parts[key][_fold(sku.colour) if self.kind == "colours" else sku.code].append(sku.code)
        return [
            Group(labels[key], tuple(map(tuple, found.values())))
            for key, found in parts.items()
            if len(found) > 1
        ]

    def to_dict(self) -> JsonObject:
        """The fields as plain JSON values."""
        return to_json(self)

    @classmethod
    def from_dict(cls, data: JsonObject) -> "Rule":
        """Read a rule back.

        Args:
            data: What `to_dict` gave. Fields that have a default may be left out.

        Returns:
            An equal rule.

        Raises:
            InputError: A field is missing or wrong.
        """
        return from_json(data, cls)


COLOUR_RULE = Rule("Same style and colour", attributes=("style", "colour"))


@dataclass(frozen=True)
class Violation:
    """Two SKUs that stand closer than a rule allows. Positions count from 1."""

    rule: str
    skus: tuple[str, str]
    positions: tuple[int, int]

    def to_dict(self) -> JsonObject:
        return to_json(self)

    @classmethod
    def from_dict(cls, data: JsonObject) -> "Violation":
        return from_json(data, cls)


def find_violations(
    layout: Sequence[str | None], skus: Sequence[Sku], rules: Iterable[Rule]
) -> tuple[Violation, ...]:
    """Every pair of positions that breaks a rule, measured the short way round the ring.

    A wide SKU is measured from its nearer edge, and named by its first position.
    """
    beyond = {sku.code: sku.positions_needed - 1 for sku in skus}
    positions = defaultdict(list)
    for position, code in enumerate(layout, start=1):
        positions[code].append(position)
    found = []
    for rule in rules:
        for one, other in (pair for group in rule.groups(skus) for pair in group.clashes()):
            for here, there in product(positions[one], positions[other]):
                (first, first_sku), (last, last_sku) = sorted([(here, one), (there, other)])
                onward = last - first - beyond[first_sku]
                if min(onward, len(layout) - last + first - beyond[last_sku]) < rule.separation:
                    found.append(Violation(rule.name, (first_sku, last_sku), (first, last)))
    return tuple(sorted(found, key=lambda violation: violation.positions))


def separations(skus: Sequence[Sku], rules: Iterable[Rule]) -> Ints:
    """`[a, b]`: the least steps between two SKUs under all the rules together, or 0.

    A last row and column of zeros stand for an empty position, which index -1 reaches.
    """
    index = {sku.code: number for number, sku in enumerate(skus)}
    least = np.zeros((len(skus) + 1, len(skus) + 1), dtype=np.int64)
    for rule in rules:
        for group in rule.groups(skus):
            members = [index[code] for code in group.skus]
            parts = np.repeat(np.arange(len(group.parts)), [len(part) for part in group.parts])
            block = np.ix_(members, members)
            least[block] = np.maximum(least[block], rule.separation * (parts[:, None] != parts))
    return least


def _fold(text: str) -> str:
    return text.strip().casefold()
