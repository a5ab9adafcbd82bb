from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from lines.management.service_command import ServiceCommand
from lines.services.site import backups
from lines.services.site.retention import pruning


class Command(ServiceCommand):
    help = "Fill a new database, SQLite or PostgreSQL, from a file that `backup` wrote."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **_: Any) -> None:
        backups.restore(file)
        pruning.restart_grace()
        self.stdout.write(f"Restored {file}.")
