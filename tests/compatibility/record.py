"""`make baseline`: record what this version stores and offers, in baselines/<version>/.

Run it for each release, after raising the version in pyproject.toml. The folders of
earlier versions stay as they are, and the tests hold every later version to all of them.
"""

import json
import os
import sys
import tempfile
import tomllib
from pathlib import Path

import django

from pickweb import state

BASELINES = Path(__file__).parent / "baselines"


def recorded():
    return sorted(BASELINES.glob("*/"))


def record(folder, scratch):
    from django.db import connection

    from lines.services.site import upgrades
    from tests.compatibility import interfaces, sample

    upgrades.migrate()
    token = sample.create()
    texts = {
        "database.sql": "\n".join(connection.connection.iterdump()),
        "token.txt": token,
        "openapi.json": json.dumps(interfaces.openapi(), separators=(",", ":")),
        "interfaces.json": json.dumps(interfaces.of_the_rest(scratch), indent=1, sort_keys=True),
        "manual.json": json.dumps(interfaces.of_the_manual(), indent=1, sort_keys=True),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / name).write_text(f"{text}\n", encoding="utf-8")


def main():
    project = tomllib.loads((state.ASSET_DIR / "pyproject.toml").read_text())["project"]
    folder = BASELINES / project["version"]
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.setdefault("NUMBA_CACHE_DIR", str(state.compiled_dir(state.ASSET_DIR / "var")))
        os.environ.update(
            DJANGO_SETTINGS_MODULE="pickweb.settings",
            PICKWEB_DATA_DIR=scratch,
            DATABASE_URL="",
            CELERY_BROKER_URL="",
        )
        django.setup()
        record(folder, Path(scratch))
    sys.stdout.write(f"Recorded {folder}\n")


if __name__ == "__main__":
    main()
