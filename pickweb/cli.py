"""The `pickweb` command, which is `manage.py` for an installed package."""

import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "pickweb.settings")
    try:
        import pickweb.settings  # noqa: F401  (Django would report this as "unknown command")
    except (ImproperlyConfigured, ValueError) as error:  # a SettingError is a ValueError
        sys.exit(str(error))
    from optimisation.limits import SettingError

    try:
        execute_from_command_line()
    except SettingError as error:
        sys.exit(str(error))
