from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.management import CommandError

from lines.management.service_command import ServiceCommand
from lines.services.centres import tokens


class Command(ServiceCommand):
    help = "Print a new API token for a user. It cannot be shown again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user")
        parser.add_argument(
            "--days", type=int, default=tokens.DEFAULT_DAYS, help="until it expires (%(default)s)"
        )
        parser.add_argument("--label", default="", help="what it is for")

    def handle(self, *, user: str, days: int, label: str, **_: Any) -> None:
        owner = User.objects.filter(username=user, is_active=True).first()
        if owner is None:
            raise CommandError(f"There is no active user {user!r}. Add one under Set-up.")
        self.stdout.write(tokens.create_token(owner, label=label, days=days))
