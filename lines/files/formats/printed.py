"""Lists printed as text: framed with dashes and bars, or set in columns under a rule."""

import re
from itertools import pairwise

from lines.files.fields import recognise
from lines.files.formats.sheets import HEADER_SEARCH_ROWS

_SAMPLE = 20_000
_STROKE = "-=\u2500\u2501\u2550"
_BARS = str.maketrans(dict.fromkeys("\u2502\u2503\u2551", "|"))
_RULE = re.compile(rf"(?=.*[{_STROKE}]{{3}})[{_STROKE}+|: \t\u2500-\u257f]+")
_TITLE = re.compile(r"\S+( \S+)*")


def is_rule(row: list[str]) -> bool:
    return _RULE.fullmatch(" ".join(row)) is not None


def unframed(text: str) -> str:
    """A printed list as lines with tabs between their cells. Other text is returned as it is."""
    top = text[:_SAMPLE].splitlines()[: 2 * HEADER_SEARCH_ROWS]
    if not any(map(_RULE.fullmatch, top)):
        return text
    for index, line in enumerate(top):
        bars = line.translate(_BARS).strip()
        if bars.startswith("|") and _known(bars.split("|")):
            return _from_frame(text.translate(_BARS).splitlines())
        if not re.search("[,;\t|]", line) and _known([m[0] for m in _TITLE.finditer(line)]) > 1:
            return _from_columns(text.splitlines(), index) or text
    return text


def _known(titles: list[str]) -> int:
    return sum(recognise(title.strip()) is not None for title in titles)


def _from_frame(lines: list[str]) -> str:
    """What stands outside the frame, such as each page's title, is no row, unless it has bars."""
    rows = (
        [] if "|" not in line or _RULE.fullmatch(line) else _between_bars(line) for line in lines
    )
    return _tabbed(list(rows))


def _between_bars(line: str) -> list[str]:
    return line.strip().removeprefix("|").removesuffix("|").split("|")


def _from_columns(lines: list[str], header: int) -> str:
    """Cut between the titles, where every row has a space. Blank if there is no such place."""
    body = [line for line in lines[header:] if "  " in line.strip() and not _RULE.fullmatch(line)]
    cuts = [0]
    for left, right in pairwise(_TITLE.finditer(lines[header])):
        gap = range(right.start() - 1, left.end() - 1, -1)
        cut = next((at for at in gap if all(line[at : at + 1] in " " for line in body)), None)
        if cut is None:
            return ""
        cuts.append(cut)

    def cells(line: str) -> list[str]:
        if any(line[cut : cut + 1].strip() for cut in cuts[1:] if cut < len(line)):
            return [line]  # a footer, which runs across the columns
        starts = [cut for cut in cuts if cut < len(line)]
        return [line[start:end] for start, end in pairwise([*starts, len(line)])]

    return _tabbed(
        [
            [] if at < header or _RULE.fullmatch(line) else cells(line)
            for at, line in enumerate(lines)
        ]
    )


def _tabbed(rows: list[list[str]]) -> str:
    def written(cell: str) -> str:
        return '"' + cell.strip().replace('"', '""') + '"'

    return "\n".join("\t".join(map(written, row)) for row in rows)
