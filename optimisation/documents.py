"""Reading and writing documents: results in the JSON form that is printed, stored and served.

A document is a dataclass or a `TypedDict`. Its annotations are its only definition: msgspec reads
and writes by them, and the API's schema is made from them.
"""

from numbers import Integral, Real
from typing import Any, TypeVar

import msgspec
import numpy as np

from optimisation import limits
from optimisation.errors import InputError

Document = TypeVar("Document")
JsonObject = dict[str, Any]


def about(description: str) -> msgspec.Meta:
    """A field's meaning, for `Annotated`. The API's reference shows it too."""
    return msgspec.Meta(description=description)


def to_json(document: object) -> Any:
    """The document as plain dictionaries, lists, strings and numbers."""
    # Through text, because `msgspec.to_builtins` leaves tuples as they are.
    return msgspec.json.decode(msgspec.json.encode(document, enc_hook=_plain))


def from_json(data: object, kind: type[Document]) -> Document:
    """Read plain JSON values as a document of this kind. Unknown keys are ignored.

    Raises:
        InputError: The data is no such document. The message names the place.
    """
    try:
        with limits.waived():
            return msgspec.convert(data, kind, strict=False)
    except msgspec.ValidationError as error:
        if isinstance(error.__cause__, InputError):
            raise error.__cause__ from None
        raise InputError(f"This is not a valid {kind.__name__}: {error}.") from error


def _plain(value: object) -> object:
    """Callers may hand in NumPy's numbers and strings, which msgspec does not know."""
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, np.bool_):
        return bool(value)
    raise NotImplementedError(f"{type(value).__name__} has no JSON form.")
