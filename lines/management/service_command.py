from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError

from lines.services.errors import Conflict
from optimisation import InputError


class ServiceCommand(BaseCommand):
    """A command on the database. What a service refuses ends it with a message, not a traceback."""

    requires_system_checks: Any = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except (InputError, Conflict) as error:
            raise CommandError(str(error)) from error
        except DatabaseError as error:
            raise CommandError(
                "The database cannot be used. Check DATABASE_URL and PICKWEB_DATA_DIR, and that "
                f"`serve` has run once. It said: {error}"
            ) from error
        except KeyboardInterrupt:
            raise CommandError("Stopped.", returncode=130) from None
