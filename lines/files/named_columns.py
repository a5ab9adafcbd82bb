"""`FIELD=HEADER`, as the commands' `--column` and the API's `column` take it."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from lines.files.choices import NO_COLUMN
from lines.files.fields import FIELDS, OPTIONAL, REQUIRED
from lines.files.wording import printable, quoted
from optimisation.errors import InputError
from optimisation.wording import listed

ByKind = dict[str, dict[str, str]]


@dataclass(frozen=True)
class NamedColumns:
    """`firm` are for certain files, by kind; `wherever` for whichever files have such a header.
    `option` is what messages call the flag or field that named them."""

    option: str = "column"
    firm: ByKind = field(default_factory=dict)
    wherever: dict[str, str] = field(default_factory=dict)

    @classmethod
    def parse(cls, given: Iterable[str], kinds: Sequence[str], option: str) -> "NamedColumns":
        """Read each `[KIND.]FIELD=HEADER`, for files of these kinds.

        Raises:
            InputError: One is malformed, or fits none of the files.
        """
        named = cls(option, {kind: {} for kind in kinds})
        for text in given:
            name, equals, header = text.partition("=")
            prefix, _, field = name.strip().lower().replace("color", "colour").rpartition(".")
            if not equals or field not in FIELDS or (prefix and prefix not in REQUIRED):
                raise InputError(
                    f"{option} takes FIELD=HEADER, not {quoted(text)}. The fields are "
                    f"{listed(list(FIELDS), len(FIELDS))}.",
                    field="column",
                )
            holders = [
                kind
                for kind in kinds
                if field in REQUIRED[kind] + OPTIONAL[kind] and prefix in ("", kind)
            ]
            if not holders:
                raise InputError(
                    f"{option} {printable(name)} fits none of the files given. Leave it out.",
                    field="column",
                )
            if len(holders) > 1 and header not in ("", NO_COLUMN):
                named.wherever[field] = header
            else:
                for kind in holders:
                    named.firm[kind][field] = header or NO_COLUMN
        return named

    def found_in(self, read: Mapping[str, Mapping[str, str]], unread: Collection[str]) -> ByKind:
        """Those of `wherever` that each file had, given the columns read from each.

        Raises:
            InputError: No file had one, and its field is not among the `unread`.
        """
        found: ByKind = {kind: {} for kind in read}
        for name, header in self.wherever.items():
            holders = [k for k in read if _squeezed(read[k].get(name, "")) == _squeezed(header)]
            if not holders and name not in unread:
                raise InputError(
                    f"No file has a column headed {quoted(header)}. Correct {self.option} {name}.",
                    field="column",
                )
            for kind in holders:
                found[kind][name] = header
        return found


def _squeezed(header: str) -> str:
    return "".join(header.casefold().split())
