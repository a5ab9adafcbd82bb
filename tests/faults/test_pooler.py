"""A site whose every connection goes through PgBouncer in transaction mode."""

import os
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

from benchmarks.servers import MANAGE, Installation, Server, free_port
from optimisation.generate import generate
from tests.processes import database_url, post_wave, program

pytestmark = [pytest.mark.slow, pytest.mark.own_database]

# Connections are used in turn, so whatever relies on keeping one fails at once.
SETTINGS = """[databases]
pooled = host={info.host} port={info.port} dbname={info.dbname} user={user}{password}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 3
server_round_robin = 1
"""


@contextmanager
def pooled(url, site):
    """The same database's URL through a PgBouncer of the test's own."""
    port = free_port()
    with psycopg.connect(url) as direct, tempfile.NamedTemporaryFile("w") as settings:
        password = f" password={direct.info.password}" if direct.info.password else ""
        # It refuses to run as root. As `postgres`, the server's socket lets it in by its name.
        switch = [] if os.geteuid() else ["--user=postgres"]
        user = "postgres" if switch and direct.info.host.startswith("/") else direct.info.user
        settings.write(SETTINGS.format(info=direct.info, user=user, password=password, port=port))
        settings.flush()
        Path(settings.name).chmod(0o644)
        bouncer = site.start(program("pgbouncer", "/usr/sbin/pgbouncer"), *switch, settings.name)
        bouncer.says("process up")
    yield f"postgres://pickweb@127.0.0.1:{port}/pooled"


def test_servers_start_together_and_later_and_a_wave_is_picked_and_backed_up(tmp_path):
    with (
        database_url("postgresql") as direct,
        Installation(tmp_path / "pooler") as pooler,
        pooled(direct, pooler) as url,
    ):
        server = Server(tmp_path / "site", DATABASE_URL=url)
        early = [server.start(*MANAGE, "serve", "--port=0", "--no-demo") for _ in range(3)]
        try:
            for process in early:
                process.says("Pickweb is at")
                process.stop()
            server.serve()
            wave = post_wave(server, generate(1200, 6, 2))
            run = server.ended(server.post(f"waves/{wave['id']}/runs/"))
            server.post(f"plans/{run['plan']}/release/", override_rules=True)
            task = server.post(f"waves/{wave['id']}/next/", picker="P1")
            server.post(f"tasks/{task['id']}/complete/", picker="P1")
            assert server.request("GET", f"waves/{wave['id']}/picked/?format=csv").ok
            with server.signed_in() as browser:
                for _ in range(5):
                    assert browser.get(f"{server.url}/admin/lines/sku/add/").ok
            assert "Backed up" in server.manage("backup", "backup")
            assert "ERROR" not in server.process.output
        finally:
            server.close()
