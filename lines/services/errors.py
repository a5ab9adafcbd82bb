"""Refusals that are not about the input's form. For those, see `optimisation.InputError`."""

from django.db import InterfaceError, OperationalError

CONNECTION_ERRORS = (OperationalError, InterfaceError)


class Conflict(Exception):
    """The request is sound, but the present state forbids it. `code` is for programs."""

    def __init__(self, message: str, *, code: str = "conflict") -> None:
        super().__init__(message)
        self.code = code


class QueueFull(Conflict):
    """The centre has too many runs waiting; the same request will work later."""


class WaveFrozen(Conflict):
    def __init__(self, wave: object) -> None:
        super().__init__(
            f"Wave {wave} has been released, so it is frozen. On the floor, its orders can be "
            "changed or it can be closed early.",
            code="wave_frozen",
        )


class DetailRemoved(Conflict):
    def __init__(self, wave: object) -> None:
        super().__init__(
            f"The detail of wave {wave} was removed for its age. The wave itself has its totals.",
            code="detail_removed",
        )
