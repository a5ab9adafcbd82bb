"""The product's settings, kept away from the developer's own data and broker.

The suite runs on SQLite, or on the PostgreSQL server named by PICKWEB_TEST_DATABASE_URL.
"""

import atexit
import gc
import os
import re
import shutil
import tempfile

from pickweb import state

gc.set_threshold(50_000)  # by default the collector searches all imported modules again and again

_scratch = tempfile.mkdtemp(prefix="pickweb-tests-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)
os.environ.setdefault("NUMBA_CACHE_DIR", str(state.compiled_dir(state.ASSET_DIR / "var")))
os.environ["PICKWEB_DATA_DIR"] = _scratch
os.environ["DATABASE_URL"] = os.environ.get("PICKWEB_TEST_DATABASE_URL", "")
for _name in list(os.environ):
    if re.match("CELERY_BROKER_URL|PICKWEB_(?!DATA_DIR|TEST_)", _name):
        del os.environ[_name]

from pickweb.settings import *  # noqa: E402, F403
from pickweb.settings import DATABASES  # noqa: E402

# A file rather than memory, so that threads lock each other out as they do in use.
DATABASES["default"]["TEST"] = {
    "NAME": f"test_pickweb_{os.getpid()}" if os.environ["DATABASE_URL"] else f"{_scratch}/test.db"
}
DATABASES["default"]["CONN_MAX_AGE"] = 0
if not os.environ["DATABASE_URL"]:  # this file need not outlive a power cut
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # skips scanning the static files for every test client
