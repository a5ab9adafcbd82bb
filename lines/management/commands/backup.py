from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from lines.management.service_command import ServiceCommand
from lines.services.site import backups


class Command(ServiceCommand):
    help = "Write all that is stored to one new file. The server may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **_: Any) -> None:
        try:
            backups.back_up(file)
        except OSError as error:
            raise CommandError(f"Cannot write {file}: {error.strerror}.") from error
        self.stdout.write(f"Backed up to {file}.")
