"""An installed Pickweb needs nothing from the checkout. These run with `-m installs`."""

import json
import os
import re
import subprocess
import sys
import venv
import zipfile

import pytest

from benchmarks.servers import ROOT, Server
from optimisation.generate import generate
from tests.processes import post_wave

pytestmark = [pytest.mark.installs, pytest.mark.own_database]


def install(source, folder):
    """The `pickweb` command of a new environment, with the pinned versions."""
    venv.create(folder, with_pip=True)
    pip = [folder / "bin/pip", "install", "--quiet", "--constraint", ROOT / "requirements.txt"]
    subprocess.run([*pip, source], cwd=folder, check=True)
    return str(folder / "bin/pickweb")


def assert_it_serves_and_plans(command, folder):
    home = folder / "home"
    unset = dict.fromkeys(["PICKWEB_DATA_DIR", "PYTHONPATH", "XDG_DATA_HOME"], "")
    server = Server(folder, program=[command], HOME=str(home), **unset)
    del server.environment["NUMBA_CACHE_DIR"]
    with server, server.signed_in() as browser:
        wave = post_wave(server, generate(60, 12, 2.5))
        run = server.ended(server.post(f"waves/{wave['id']}/runs/", sequence="maxcut"))
        assert run["status"] == "succeeded", run
        assert server.request("GET", f"plans/{run['plan']}/export/").content.startswith(b"PK")

        assets = set()
        for path in ("/", f"/waves/{wave['id']}/", "/admin/", "/api/v1/docs/"):
            page = browser.get(server.url + path)
            assert page.status_code == 200, path
            assets.update(re.findall(r'"(/static/[^"]+)"', page.text))
        assert {"pickweb", "plotly", "admin"} <= {asset.split("/")[2] for asset in assets}
        assert [asset for asset in assets if not browser.get(server.url + asset).ok] == []
    assert list(home.rglob("pickweb/db.sqlite3"))

    # On the ring a b c d, orders c-d and a-b take two cycles as listed, and one in reverse.
    (folder / "orders.csv").write_text("order,sku,quantity\n1,c,1\n1,d,1\n2,a,1\n2,b,1\n")
    (folder / "layout.csv").write_text("position,sku\n1,a\n2,b\n3,c\n4,d\n")
    plan = json.loads(server.manage("plan", "orders.csv", "--layout=layout.csv", "--json"))
    assert (plan["baseline"]["cycles"], plan["cycles"]) == (2, 1)


def test_the_wheel_holds_the_product_alone_and_serves_it(tmp_path):
    # `build` makes the wheel from a source archive, so this checks both.
    subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, ROOT], check=True)
    [wheel] = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        tops = {name.split("/")[0] for name in archive.namelist() if ".dist-info/" not in name}
    assert tops == {"pickweb", "lines", "optimisation"}
    assert_it_serves_and_plans(install(wheel, tmp_path / "environment"), tmp_path)


def test_an_install_from_git_serves_it(tmp_path):
    assert_it_serves_and_plans(install(f"git+{ROOT.as_uri()}", tmp_path / "environment"), tmp_path)


@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize(
    "platform",
    [
        "x86_64-manylinux_2_28",
        "aarch64-manylinux_2_28",
        "x86_64-apple-darwin",
        "aarch64-apple-darwin",
        "x86_64-pc-windows-msvc",
    ],
)
def test_every_pin_has_a_wheel_so_that_nobody_needs_a_compiler(platform, python):
    compile_ = [sys.executable, "-m", "uv", "pip", "compile", "--only-binary=:all:"]
    target = [f"--python-platform={platform}", f"--python-version={python}"]
    done = subprocess.run(
        [*compile_, *target, ROOT / "requirements.txt"],
        env={**os.environ, "MACOSX_DEPLOYMENT_TARGET": "14.0"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
