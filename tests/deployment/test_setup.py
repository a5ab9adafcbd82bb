"""The pins and the Makefile."""

import re
import shutil
import subprocess
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from benchmarks.servers import ROOT
from tests.processes import program

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def pins(name):
    """Those that hold on this platform."""
    lines = re.findall(r"^\w.*", (ROOT / name).read_text(), re.MULTILINE)
    return {pin.name: str(pin.specifier).removeprefix("==") for pin in for_us(lines)}


def for_us(requirements):
    return [r for r in map(Requirement, requirements) if not r.marker or r.marker.evaluate()]


@pytest.mark.parametrize(
    ("file", "ranges"),
    [
        ("requirements.txt", PROJECT["dependencies"]),
        ("requirements-dev.txt", PROJECT["optional-dependencies"]["dev"]),
    ],
)
def test_every_dependency_is_pinned_within_its_range(file, ranges):
    for wanted in for_us(ranges):
        pinned = pins(file).get(canonicalize_name(wanted.name))
        assert pinned, f"{wanted} has no pin: run `make pins`"
        assert pinned in wanted.specifier


def test_the_tests_run_on_the_versions_that_users_get():
    assert pins("requirements.txt").items() <= pins("requirements-dev.txt").items()


@pytest.mark.parametrize(
    ("lacks", "cure"), [("ensurepip", "apt install python3-venv"), ("version_info", "Python 3.11")]
)
def test_make_says_what_a_python_lacks_and_leaves_no_half_made_environment(tmp_path, lacks, cure):
    for name in ("Makefile", "requirements.txt"):
        shutil.copy(ROOT / name, tmp_path)
    python = tmp_path / "python"
    python.write_text(f'#!/bin/sh\ncase "$*" in *{lacks}*) exit 1;; esac\n')
    python.chmod(0o755)
    command = [program("make"), "run", f"PYTHON={python}"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode
    assert cure in done.stderr
    assert "-m venv" not in done.stdout
