"""The operator's pages agree with the code."""

import re
import sys
from pkgutil import resolve_name

import pytest

from benchmarks.servers import ROOT, Installation

MANUAL = "".join(
    (ROOT / f"docs/{page}.md").read_text() for page in ("operations", "sign-on", "limits")
)
SCALES = {"MB": 2**20, "min": 1 / 60}  # from the unit shown to the constant's
LIMITS = re.findall(
    r"^\| .+ \| ([\d,.]+) ?(\w*) \| (?:`(\w+)` \| )?`([\w.]+)` \|$", MANUAL, re.MULTILINE
)


def sources():
    for package in ("pickweb", "lines", "optimisation"):
        for path in (ROOT / package).rglob("*.py"):
            module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
            yield module.removesuffix(".__init__"), path.read_text()


def test_each_stated_limit_is_its_constant():
    stated = {
        name: float(figure.replace(",", "")) * SCALES.get(unit, 1)
        for figure, unit, _, name in LIMITS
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
    assert set(re.findall(rf"\| `({variable})` \|", MANUAL)) == read - {"PICKWEB_MAX_"}


def test_each_limits_setting_changes_its_constant(tmp_path):
    """Each gets a number of its own, so that a row with another's setting fails."""
    rows = [(unit, variable, name) for _, unit, variable, name in LIMITS if variable]
    given = {variable: 600 + n for n, (_, variable, _) in enumerate(rows)}
    given["PICKWEB_MAX_RUN_ATTEMPTS"] = 7
    script = "import pkgutil, sys; print(*map(pkgutil.resolve_name, sys.argv[1:]))"
    settings = {name: str(number) for name, number in given.items()}
    python = Installation(tmp_path, program=[sys.executable], PYTHONPATH=str(ROOT), **settings)
    found = python.manage("-c", script, *(name for *_, name in rows)).split()
    expected = [given[variable] * SCALES.get(unit, 1) for unit, variable, _ in rows]
    assert list(map(float, found)) == pytest.approx(expected)
