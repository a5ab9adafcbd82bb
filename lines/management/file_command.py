"""What the commands that work from files share: errors, output, progress and Ctrl-C."""

import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from django.core.management.base import BaseCommand, CommandError, CommandParser
from rich.console import Console, RenderableType

from lines.files import FileError, Reading
from lines.management import file_flags
from lines.management.output import check_output, write_output
from optimisation import InputError
from optimisation.documents import JsonObject
from optimisation.labels import Labels
from optimisation.stop import Progress, unreported

INTERRUPTED = 130  # what a shell reports for Ctrl-C
BROKEN_PIPE = 141


class Result(NamedTuple):
    """A command's result in its three forms. `export` takes "csv" or "xlsx"."""

    data: JsonObject
    report: list[RenderableType]
    export: Callable[[str], bytes]


class FileCommand(BaseCommand):
    """Needs no database. A subclass adds its flags and implements `solve`."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = {"--version", "--verbosity", "--settings", "--pythonpath"}

    def add_arguments(self, parser: CommandParser) -> None:
        output = parser.add_argument_group("output")
        output.add_argument("--json", action="store_true", help="print JSON and nothing else")
        output.add_argument(
            "--output", type=Path, metavar="FILE", help="write a .xlsx, .csv or .json file"
        )

    def solve(self, flags: dict[str, Any]) -> Result:
        raise NotImplementedError

    def handle(self, *args: Any, **flags: Any) -> None:
        self._stop = threading.Event()
        try:
            self._run(flags)
        except FileError as error:
            raise CommandError(f"{error}{file_flags.cure(error)}") from None
        except InputError as error:
            raise CommandError(_with_flag(error, flags)) from None
        except KeyboardInterrupt:
            raise CommandError("Interrupted.", returncode=INTERRUPTED) from None
        except BrokenPipeError:  # as under `| head`; keep Python from trying again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(BROKEN_PIPE)

    def read(
        self, flags: dict[str, Any], labels: Labels, *, dates: bool = False, due: bool = False
    ) -> Reading:
        reading = file_flags.read(flags, labels, dates=dates, due=due)
        for warning in reading.warnings:
            self.warn(warning)
        return reading

    def warn(self, message: str) -> None:
        self.stderr.write(f"Warning: {message}", style_func=self.style.WARNING)

    def cancelled(self) -> bool:
        return self._stop.is_set()

    @contextmanager
    def working(self, label: str) -> Iterator[Progress]:
        """A stretch of solving. The first Ctrl-C in it turns `cancelled` true; a second ends
        the command."""
        with self._gentle_interrupt(), self._bar(label) as progress:
            yield progress

    def _run(self, flags: dict[str, Any]) -> None:
        path = flags["output"] and Path(flags["output"])
        if path:
            check_output(path, inputs=file_flags.paths(flags).values())
        result = self.solve(flags)
        if self.cancelled():
            self.warn("Interrupted, so this is the best result so far.")
        text = json.dumps(result.data)
        if path:
            form = path.suffix.lower().removeprefix(".")
            write_output(path, f"{text}\n".encode() if form == "json" else result.export(form))
        if flags["json"]:
            self.stdout.write(text)
        else:
            self._print([*result.report, *([f"\nWritten to {path}."] if path else [])], flags)
        self.stdout.flush()

    def _print(self, report: list[RenderableType], flags: dict[str, Any]) -> None:
        styled = flags["force_color"] or (self.stdout.isatty() and not flags["no_color"])
        console = Console(force_terminal=styled, markup=False, emoji=False, highlight=False)
        with console.capture() as captured:
            for part in report:
                console.print(part, soft_wrap=isinstance(part, str))
        text = "\n".join(line.rstrip() for line in captured.get().splitlines())
        self.stdout.write(text.encode(console.encoding, "replace").decode(console.encoding))

    @contextmanager
    def _gentle_interrupt(self) -> Iterator[None]:
        def interrupt(*_: object) -> None:
            if self.cancelled():
                raise KeyboardInterrupt
            self._stop.set()

        if threading.current_thread() is not threading.main_thread():
            yield  # only the main thread hears signals
            return
        before = signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, before)

    @contextmanager
    def _bar(self, label: str) -> Iterator[Progress]:
        if not self.stderr.isatty():
            yield unreported
            return
        from rich import progress

        columns = label, progress.BarColumn(), progress.TimeElapsedColumn(), "Ctrl-C keeps the best"
        with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(label, total=1)
            yield lambda fraction: bar.update(task, completed=fraction)


def _with_flag(error: InputError, flags: dict[str, Any]) -> str:
    """The message, with an option called by its flag."""
    message = str(error)
    if error.field in flags and message.startswith(f"{error.field} "):
        name, rest = message.split(" ", 1)
        return f"--{name.replace('_', '-')} {rest}"
    return message
