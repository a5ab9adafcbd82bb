"""Bytes to text. Unicode is detected; a code page is asked for, or assumed with a warning."""

import codecs
import re

from lines.files.choices import ENCODINGS
from lines.files.context import ImportContext
from lines.files.wording import printable, quoted

_MARKS = (  # UTF-32's mark begins with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_WESTERN = "cp1252"
_SAMPLE = 4096
# Western words have an accent here and there; other scripts come in runs of high bytes.
_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{3}|[\x80-\xff]{2}[@-~][\x80-\xff]")


def decode(context: ImportContext) -> tuple[str, str]:
    """The file's text, and the name of its encoding."""
    data = context.source.data
    declared = _declared(data)
    try:
        return data.decode(declared or "UTF-8").lstrip("\ufeff"), declared or "UTF-8"
    except UnicodeDecodeError as error:
        offset = error.start
    row = data[:offset].decode(declared or "UTF-8", "replace").count("\n") + 1
    if declared:
        raise context.error(
            f"The file is marked as {declared}, and this row is not. Save it again as CSV UTF-8.",
            row=row,
        )
    page = _code_page(context, offset, row)
    return data.decode(page, "replace"), f"{ENCODINGS[page]} ({page})"


def _declared(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    if odd.count(0) > len(odd) / 2 and even.count(0) < len(even) / 10:
        return "UTF-16LE"
    if even.count(0) > len(even) / 2 and odd.count(0) < len(odd) / 10:
        return "UTF-16BE"
    return None


def _code_page(context: ImportContext, offset: int, row: int) -> str:
    data = context.source.data
    before = re.split(rb"[\r\n,;\t]", data[max(0, offset - 20) : offset])[-1]
    sample = before + re.split(rb"[\r\n,;\t]", data[offset : offset + 20])[0]
    pages = {
        page: f"{name}: {printable(sample.decode(page, 'replace'))}"
        for page, name in ENCODINGS.items()
        if _decodes(data, page)
    }
    chosen = context.choices.encoding
    # Letters that decode as UTF-8 here would be garbled by any code page.
    partly_unicode = not data.decode("UTF-8", "ignore").isascii()
    western = _WESTERN in pages and not partly_unicode and not _OTHER_SCRIPT.search(data)
    answer = chosen if chosen in pages else _WESTERN if western and not chosen else None
    question = context.note("encoding", "Which alphabet is the file in?", pages, answer)
    if answer is None:
        context.ask(
            context.error(
                f"This row is not {chosen or 'UTF-8'} text, and the file does not name its code "
                "page. Choose the encoding, or retype the text and save the file as CSV UTF-8.",
                row=row,
                question=question,
            )
        )
    elif not chosen:
        context.warn(
            f"Not UTF-8, so read as Western European: row {row} has "
            f"{quoted(sample.decode(_WESTERN))}. If that is garbled, choose the encoding."
        )
    return answer or _WESTERN


def _decodes(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except UnicodeDecodeError:
        return False
    return True
