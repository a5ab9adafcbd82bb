"""docs/api.md is true: its calls run as printed, and its tables match the code."""

import ast
import json
import re
import shlex
import subprocess
import time

import pytest

from benchmarks.servers import MANAGE, PATIENCE, ROOT
from lines.models import Webhook
from lines.services.webhooks import outbox
from tests.lines.api.contract import PREFIX, openapi
from tests.lines.api.steps import pick_all
from tests.lines.services.webhooks.receiver import receiving
from tests.processes import program, serving

PAGE = (ROOT / "docs" / "api.md").read_text()
BLOCKS = re.findall(r"```(\w+)\n(.*?)```", PAGE, re.DOTALL)
SHOWN = "--- the page shows an answer here ---"


def abridged(found, shown):
    """What was found, without the fields that the page leaves out."""
    if isinstance(shown, dict):
        return {key: abridged(found[key], value) for key, value in shown.items()}
    if isinstance(shown, list):
        return [abridged(*pair) for pair in zip(found, shown, strict=True)]
    return found


@pytest.mark.own_database
def test_the_calls_give_the_answers_shown(tmp_path):
    for needed in ("curl", "jq"):
        program(needed)
    steps = {"sh": lambda text: text, "json": lambda _: f"echo '{SHOWN}'\n"}
    calls = "".join(steps[kind](text) for kind, text in BLOCKS if kind in steps)
    with serving(tmp_path) as server:
        start = f'set -eo pipefail\npickweb() {{ {shlex.join(MANAGE)} "$@"; }}\n'
        done = subprocess.run(
            [program("bash"), "-c", start + calls.replace("http://127.0.0.1:8000", server.url)],
            cwd=tmp_path,
            env=server.environment,
            capture_output=True,
            text=True,
            timeout=2 * PATIENCE,
        )
    assert done.returncode == 0, done.stdout + done.stderr
    answers = [json.loads(text) for text in done.stdout.split(SHOWN)[:-1]]
    shown = [json.loads(text) for kind, text in BLOCKS if kind == "json"]
    assert abridged(answers, shown) == shown
    assert "B003,TEE-RED-S,4,3,1" in (tmp_path / "picked.csv").read_text()


def test_the_signature_check_tells_a_real_call_from_others(api, centre, released, monkeypatch):
    [source] = [text for kind, text in BLOCKS if kind == "python"]
    exec(source, names := {})
    with receiving() as wms:
        secret = Webhook.objects.create(centre=centre, url=wms.url).secret
        pick_all(api, released.pk)
        outbox.deliver_due()
    [call], is_genuine = wms.calls, names["is_genuine"]
    described = re.search(rf"\| `{re.escape(call.json['event'])}` \|(.*)", PAGE)[1]
    shared = re.search(r"For every event but `run.ended`, `data` has (.*)", PAGE)[1]
    assert set(re.findall(r"`(\w+)`", described + shared)) == set(call.json["data"])
    assert is_genuine(secret, call.headers, call.body)
    assert not is_genuine(secret, call.headers, call.body + b" ")
    assert not is_genuine("another secret", call.headers, call.body)
    assert not is_genuine(secret, {}, call.body)
    later = time.time() + 600
    monkeypatch.setattr(time, "time", lambda: later)
    assert not is_genuine(secret, call.headers, call.body)


def test_every_route_and_filter_is_on_the_page():
    for path, methods in openapi()["paths"].items():
        route = path.removeprefix(PREFIX)
        if route.count("/") == 1:
            row = re.search(rf"^\| `{route}` .*", PAGE, re.MULTILINE)[0]
            row = row.replace("*dates*", "`created_after` `created_before`")
            filters = {parameter["name"] for parameter in methods["get"]["parameters"]}
            assert {*re.findall(r"`(\w+)`", row), "page", "page_size", "cursor"} == filters
        elif not route.endswith("{id}/"):
            assert all(f"`{method.upper()} {route}`" in PAGE for method in methods), route


def test_every_code_of_a_conflict_is_on_the_page():
    makers = ("Conflict", "QueueFull", "super().__init__")
    codes = {
        keyword.value.value
        for path in (ROOT / "lines").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith(makers)
        for keyword in node.keywords
        if keyword.arg == "code" and isinstance(keyword.value, ast.Constant)
    }
    assert {"line_busy", "wave_frozen"} <= codes
    assert {code for code in codes if f"`{code}`" not in PAGE} == set()
