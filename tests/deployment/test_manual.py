"""docs/operations.md agrees with the code."""

import re
from pkgutil import resolve_name

from benchmarks.servers import ROOT

MANUAL = (ROOT / "docs/operations.md").read_text()
LIMITS = re.findall(r"^\| .+ \| ([\d,.]+) ?(\w*) \| `([\w.]+)` \|$", MANUAL, re.MULTILINE)


def sources():
    for package in ("pickweb", "lines", "optimisation"):
        for path in (ROOT / package).rglob("*.py"):
            module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
            yield module.removesuffix(".__init__"), path.read_text()


def test_each_stated_limit_is_its_constant():
    stated = {
        name: float(figure.replace(",", "")) * (2**20 if unit == "MB" else 1)
        for figure, unit, name in LIMITS
    }
    assert stated == {name: resolve_name(name) for name in stated}
    assert "pickweb.settings.DATA_UPLOAD_MAX_MEMORY_SIZE" in stated


def test_every_limit_is_stated():
    constants = {
        f"{module}.{name}"
        for module, text in sources()
        for name in re.findall(r"^(MAX_\w+) =", text, re.MULTILINE)
    }
    assert constants - {name for *_, name in LIMITS} == set()


def test_the_settings_listed_are_those_that_are_read():
    variable = r"PICKWEB_\w+|DATABASE_URL|CELERY_BROKER_URL|NUMBA_CACHE_DIR"
    read = {name for _, text in sources() for name in re.findall(f'"({variable})"', text)}
    assert set(re.findall(rf"^\| `({variable})` \|", MANUAL, re.MULTILINE)) == read
