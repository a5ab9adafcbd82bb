"""Steps that several routes' tests take."""

from tests.factories import work_off
from tests.lines.api.contract import body


def finished(api, response):
    """The run that this answer queued, once a worker has done it."""
    run = body(response, 202)
    work_off()
    return body(api.get(f"runs/{run['id']}/"))


def planned(api, wave_id, **options):
    run = finished(api, api.post(f"waves/{wave_id}/runs/", {"iterations": 50, **options}))
    assert run["status"] == "succeeded", run["error"]
    return body(api.get(f"plans/{run['plan']}/"))


def next_task(api, wave_id, picker, **more):
    response = api.post(f"waves/{wave_id}/next/", {"picker": picker, **more})
    return None if response.status_code == 204 else body(response)


def complete(api, task, **more):
    return body(api.post(f"tasks/{task['id']}/complete/", {"picker": task["picker"], **more}))


def pick_all(api, wave_id, picker="P1"):
    done = []
    while task := next_task(api, wave_id, picker):
        done.append(complete(api, task))
    return done


def order(code, **quantities):
    return {"order": code, "lines": [{"sku": s, "quantity": q} for s, q in quantities.items()]}


def stored_lines(api, wave_id):
    orders = body(api.get(f"waves/{wave_id}/orders/?page_size=1000"))["results"]
    return [(o["order"], line["sku"], line["quantity"]) for o in orders for line in o["lines"]]


def ledger(api, wave_id):
    """(ordered, picked, short, cancelled, open) by order and SKU."""
    rows = body(api.get(f"waves/{wave_id}/ledger/?page_size=1000"))["results"]
    return {(row.pop("order"), row.pop("sku")): tuple(row.values()) for row in rows}


def events(api, wave_id, kind=""):
    rows = body(api.get(f"waves/{wave_id}/events/?page_size=1000"))["results"]
    return [row for row in rows if row["kind"].startswith(kind)]


def change(api, wave_id, **wanted):
    return api.post(f"waves/{wave_id}/changes/", wanted)


def on_the_floor(api, wave, **options):
    plan = planned(api, wave.pk, **options)
    body(api.post(f"plans/{plan['id']}/release/", {"override_rules": True}))
    return plan
