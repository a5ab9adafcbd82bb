import json
import signal
import socket
from contextlib import closing
from types import SimpleNamespace

import pytest
import requests
from django.conf import settings
from django.core.management import CommandError

from benchmarks.servers import ADMIN_PASSWORD, MANAGE, Installation, wait_for
from lines.management.commands import serve
from tests.processes import database_url, serving, under_permissions

pytestmark = pytest.mark.own_database
AT = "Pickweb is at"


@pytest.mark.slow
def test_the_first_start_shows_a_password_once_and_plans_the_demo_waves(tmp_path):
    with serving(tmp_path, demo=True, PICKWEB_ADMIN_PASSWORD="") as server:
        password = server.process.says(r"password (\S+)")[1]
        with server.signed_in(password=password) as browser:
            assert "Demo centre" in browser.get(server.url).text
            server.process.stop()
            server.serve()
            assert "Demo centre" in browser.get(server.url).text  # the secret key was kept
        assert "password" not in server.process.output

        def planned():
            return [wave for wave in server.get("waves/")["results"] if wave["plan"]][2:]

        wait_for(planned, "all three demo waves to have a plan")
        week = wait_for(lambda: server.get("schedules/1/")["result"], "the demo's schedule")
        assert (len(week["waves"]) >= 10, week["late"]) == (True, [])
        assert "Warning" not in server.process.output


@pytest.mark.slow
def test_servers_that_start_together_migrate_once(tmp_path):
    with database_url("postgresql") as url, Installation(tmp_path, DATABASE_URL=url) as site:
        for server in [site.start(*MANAGE, "serve", "--port=0", "--no-demo") for _ in range(2)]:
            server.says(AT)
            assert ADMIN_PASSWORD not in server.output


@pytest.mark.slow
def test_behind_a_proxy_plain_http_is_redirected_and_cookies_are_secure(tmp_path):
    production = {"PICKWEB_HTTPS": "true", "PICKWEB_ALLOWED_HOSTS": "pickweb.example"}
    with serving(tmp_path, **production) as server:

        def get(path, **headers):
            headers = {"Host": "pickweb.example", **headers}
            return requests.get(server.url + path, headers=headers, allow_redirects=False)

        proxied = {"X-Forwarded-Proto": "https"}
        assert get("/login/").headers["Location"] == "https://pickweb.example/login/"
        assert get("/healthz").status_code == 200
        assert get("/login/", **proxied, Host="other.example").status_code == 400
        page = get("/login/", **proxied)
        assert "Secure" in page.headers["Set-Cookie"]
        assert "max-age" in page.headers["Strict-Transport-Security"]


@pytest.mark.slow
def test_behind_a_proxy_wrong_passwords_lock_out_one_client_and_not_all(tmp_path):
    with serving(tmp_path, PICKWEB_HTTPS="true") as server:

        def sign_in(client, password):
            csrf = "x" * 32
            headers = {"X-Forwarded-Proto": "https", "X-Forwarded-For": client}
            headers |= {
                "Origin": server.url.replace("http", "https"),
                "Cookie": f"csrftoken={csrf}",
            }
            form = {"username": "admin", "password": password, "csrfmiddlewaretoken": csrf}
            page = f"{server.url}/login/"
            return requests.post(page, form, headers=headers, allow_redirects=False).status_code

        for _ in range(settings.AXES_FAILURE_LIMIT):
            sign_in("127.0.0.2", "wrong")
        assert sign_in("127.0.0.2", ADMIN_PASSWORD) == 429
        assert sign_in("127.0.0.3", ADMIN_PASSWORD) == 302


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = Installation(tmp_path).call("serve", f"--port={port}")
    assert done.returncode == 1
    assert f"port {port}" in done.stderr
    assert "Traceback" not in done.stderr


def test_a_database_that_does_not_answer_is_named_without_its_password(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"postgres://pickweb:hush@127.0.0.1:{deaf.getsockname()[1]}/pickweb"
        done = Installation(tmp_path, DATABASE_URL=url).call("serve", "--port=0")
    assert done.returncode == 1
    assert "DATABASE_URL" in done.stderr
    assert "Traceback" not in done.stderr
    assert "hush" not in done.stderr


@pytest.mark.slow
def test_the_sweeper_outlives_a_database_that_is_not_ready_and_stops_on_ctrl_c(tmp_path):
    alive = tmp_path / "alive"
    with Installation(tmp_path, PICKWEB_ALIVE_FILE=str(alive)) as site:
        sweeper = site.start(*MANAGE, "sweep")
        sweeper.says("recover_runs failed")
        assert not alive.exists()
        site.manage("migrate")
        sweeper.says("recover_runs works again")
        assert alive.exists()
        assert sweeper.stop(signal.SIGINT) == 0


def test_a_data_folder_that_cannot_be_read_is_named_and_does_not_stop_the_file_commands(tmp_path):
    (tmp_path / "data").mkdir(mode=0)
    site = Installation(tmp_path, program=under_permissions(MANAGE))
    refused = site.call("serve", "--port=0")
    assert (refused.returncode, "Traceback" in refused.stderr) == (1, False)
    assert "PICKWEB_DATA_DIR" in refused.stderr

    (tmp_path / "orders.csv").write_text("order,sku,quantity\n1,a,1\n1,b,1\n")
    assert json.loads(site.manage("plan", "orders.csv", "--json"))["cycles"] == 1
    (tmp_path / "data").chmod(0o700)


def test_a_busy_port_is_refused_where_reusing_an_address_means_sharing_it(monkeypatch):
    """Windows, imitated: its SO_REUSEADDR does what SO_REUSEPORT does here."""
    monkeypatch.setattr(socket, "SO_REUSEADDR", socket.SO_REUSEPORT)
    monkeypatch.setattr(socket, "os", SimpleNamespace(name="nt"))
    monkeypatch.setattr(serve, "THREADS", 0)
    monkeypatch.setattr(settings, "ALLOWED_HOSTS", [])
    with closing(serve.Command().listen("127.0.0.1", 0)) as first:
        port = int(first.effective_port)
        with pytest.raises(CommandError, match=f"port {port}"):
            serve.Command().listen("127.0.0.1", port)
