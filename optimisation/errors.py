"""The error that means "the input is wrong", as opposed to "the program is"."""


class InputError(ValueError):
    """Bad input. The message names the cause and, where there is one, the cure.

    The keyword arguments repeat the place in a form that programs can read. Each is kept as
    an attribute, which is None where it does not apply.

    Args:
        message: What is wrong, in words for the user.
        field: The argument, option or column at fault, such as "layout".
        file: The name of the file at fault.
        row: The row of that file, counted from 1 as a spreadsheet does.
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
