"""A pick log in columns: one entry for each pick, in any order."""

import io
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from optimisation.arrays import Floats, Ints, ints


class Coded(NamedTuple):
    """A column of text: its distinct values, and each row's index into them."""

    names: tuple[str, ...]
    ids: Ints

    @classmethod
    def of(cls, values: Sequence[str]) -> "Coded":
        index: dict[str, int] = {}
        ids = [index.setdefault(value, len(index)) for value in values]
        return cls(tuple(index), ints(ids))


@dataclass(frozen=True, eq=False)
class PickLog:
    """The picks of any number of waves and lines.

    Attributes:
        seconds: When each pick ended, since 1970 in UTC.
        offsets: The seconds by which the local clock was ahead of that.
        quantities: The units picked, which may be none.
        picker: Who picked.
        order: For which order.
        sku: What was picked.
        position: Where: whole numbers as text, or labels.
        wave: Blank where the log does not say.
        line: Likewise.
    """

    seconds: Floats
    offsets: Ints
    quantities: Ints
    picker: Coded
    order: Coded
    sku: Coded
    position: Coded
    wave: Coded
    line: Coded

    def __len__(self) -> int:
        return len(self.seconds)

    def by_picker(self, rows: Ints) -> Ints:
        """These rows, one picker after another and each in order of time."""
        return rows[np.lexsort((self.order.ids[rows], self.seconds[rows], self.picker.ids[rows]))]

    def to_bytes(self) -> bytes:
        """The log, compressed; `from_bytes` is the way back."""
        arrays: dict[str, Any] = {}
        for name, column in vars(self).items():
            if isinstance(column, Coded):
                arrays[f"{name}_names"], column = np.array(column.names), column.ids
            arrays[name] = column
        np.savez_compressed(out := io.BytesIO(), **arrays)
        return out.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes) -> "PickLog":
        with np.load(io.BytesIO(data)) as stored:
            columns = {field.name: stored[field.name] for field in fields(cls)}
            for name, ids in columns.items():
                if f"{name}_names" in stored:
                    columns[name] = Coded(tuple(stored[f"{name}_names"].tolist()), ids)
        return cls(**columns)


def grouped(rows: Ints, keys: Ints) -> list[Ints]:
    """The rows of each key, in the order of the keys. Rows keep their order."""
    order = np.argsort(keys, kind="stable")
    return np.split(rows[order], np.flatnonzero(np.diff(keys[order])) + 1)
