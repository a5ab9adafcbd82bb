"""The error that means "the input is wrong", as opposed to "the program is"."""


class InputError(ValueError):
    """Bad input. The message names the cause and, where there is one, the cure.

    `field`, `file` and `row` repeat the place in a form that programs can read.
    """

    def __init__(
        self,
        message: str,
        *,
        field: str | None = None,
        file: str | None = None,
        row: int | None = None,
    ) -> None:
        super().__init__(message)
        self.field = field
        self.file = file
        self.row = row
