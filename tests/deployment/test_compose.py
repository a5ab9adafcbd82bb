"""docker-compose.yml, without a container engine. `make lint` checks it against the schema."""

import json
import re
import secrets
import subprocess
import sys
from contextlib import closing
from functools import partial

import pytest
import yaml

from benchmarks.servers import ROOT, Server, free_port, wait_for
from tests.faults.site import Redis, Site
from tests.processes import database_url

TEXT = (ROOT / "docker-compose.yml").read_text()
SERVICES = yaml.safe_load(TEXT)["services"]
EXAMPLE = dict(re.findall(r"^(\w+)=(.*)$", (ROOT / ".env.example").read_text(), re.MULTILINE))
SECRETS = ("PICKWEB_SECRET_KEY", "POSTGRES_PASSWORD")


def test_services_depend_on_real_services_that_have_health_checks():
    assert set(SERVICES) == {"web", "worker", "sweeper", "postgres", "redis"}
    for service in SERVICES.values():
        assert set(service.get("depends_on", ())) <= set(SERVICES)
        assert service["healthcheck"]["test"]


def test_only_the_web_service_is_published():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]


@pytest.mark.parametrize("name", SECRETS)
def test_a_secret_has_no_default(name):
    assert set(re.findall(rf"\${{{name}(..)", TEXT)) == {":?"}
    assert EXAMPLE[name] == ""


def test_the_example_names_only_variables_in_use():
    assert set(EXAMPLE) <= set(re.findall(r"\$\{(\w+)", TEXT))


def test_the_image_runs_as_an_ordinary_user_from_files_that_exist():
    dockerfile = (ROOT / "Dockerfile").read_text()
    assert re.findall(r"^USER (\d+)", dockerfile, re.MULTILINE) == ["10001"]
    command = json.loads(re.search(r"^CMD (.*)", dockerfile, re.MULTILINE)[1])
    assert set(command) <= set(SERVICES["web"]["command"])
    for kept in re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE):
        assert (ROOT / kept).exists()


class ProxiedServer(Server):
    @property
    def headers(self):
        return {**super().headers, "X-Forwarded-Proto": "https"}


def environment_of(name, folder, ours):
    """As compose would fill it in from the example, but with our own database and Redis."""
    given = {**EXAMPLE, **{secret: secrets.token_hex(32) for secret in SECRETS}}
    filled = {
        variable: re.sub(r"\$\{(\w+):.(.*)\}", lambda use: given.get(use[1]) or use[2], text)
        for variable, text in SERVICES[name]["environment"].items()
    }
    del filled["PGPASSWORD"]
    if "PICKWEB_ALIVE_FILE" in filled:
        filled["PICKWEB_ALIVE_FILE"] = str(folder / f"{name}-alive")
    assert set(ours) <= set(filled)
    return {**filled, **ours, "PYTHONPATH": str(ROOT)}


def is_healthy(name, environment, port):
    kind, *words = (
        word.replace("$$", "$").replace(":8000", f":{port}")
        for word in SERVICES[name]["healthcheck"]["test"]
    )
    command = ["sh", "-c", *words] if kind == "CMD-SHELL" else [sys.executable, *words[1:]]
    return subprocess.run(command, env=environment, capture_output=True).returncode == 0


@pytest.mark.slow
@pytest.mark.own_database
def test_the_services_commands_and_health_checks_work_as_plain_processes(tmp_path):
    redis, server = Redis(free_port()), ProxiedServer(tmp_path)
    server.port = free_port()
    on_loopback = {"web": ["--host=127.0.0.1", f"--port={server.port}"]}
    inherited, started = server.environment, {}
    with database_url("postgresql") as url, closing(server):
        redis.start(server)
        ours = {"DATABASE_URL": url, "CELERY_BROKER_URL": redis.url}
        for name in ("web", "worker", "sweeper"):
            server.environment = {**inherited, **environment_of(name, tmp_path, ours)}
            healthy = partial(is_healthy, name, server.environment, server.port)
            assert not healthy()
            command = [*SERVICES[name]["command"], *on_loopback.get(name, ())]
            started[name] = server.start(sys.executable, "-m", *command)
            wait_for(healthy, f"{name} to be healthy")

        server.token = server.manage("token", "admin").strip()
        site = Site(server)
        assert server.ended(site.queue())["status"] == "succeeded"
        assert site.health()["workers"] == 1  # and no embedded one
        assert "no issues" in server.manage("check", "--deploy")
        assert [process.stop() for process in started.values()] == [0, 0, 0]
