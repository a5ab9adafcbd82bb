from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError

from lines.services import tokens
from optimisation import InputError


class Command(BaseCommand):
    help = "Print a new API token for a user. It cannot be shown again."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user")
        parser.add_argument(
            "--days", type=int, default=tokens.DEFAULT_DAYS, help="until it expires (%(default)s)"
        )
        parser.add_argument("--label", default="", help="what it is for")

    def handle(self, *, user: str, days: int, label: str, **_: Any) -> None:
        try:
            owner = User.objects.get(username=user, is_active=True)
            self.stdout.write(tokens.create_token(owner, label=label, days=days))
        except User.DoesNotExist:
            raise CommandError(f"There is no active user {user!r}. Add one under Set-up.") from None
        except DatabaseError as error:
            raise CommandError(f"The database is not ready: run `serve` once. {error}") from error
        except InputError as error:
            raise CommandError(str(error)) from error
