"""Schemathesis on every operation, aimed at real objects so that it gets past the 404s."""

import random
from collections import Counter

import pytest
import schemathesis
from django.core.wsgi import get_wsgi_application
from hypothesis import HealthCheck, Phase, given, seed, settings, strategies
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from lines.api.urls import router
from lines.models import AdjacencyRule, PickingLine, Run, Schedule, Sku, Task, Wave
from lines.services.centres import tokens
from tests.factories import (
    generated_wave,
    make_backtest,
    make_plan,
    make_schedule,
    make_wave,
    work_off,
)
from tests.lines.api.contract import PREFIX, openapi
from tests.lines.api.steps import complete, finished, next_task, order

EXAMPLES = 6  # for each operation, of valid and invalid requests together
SEED = 0
OVERRIDE = {"override_rules": True}
CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]
MODELS = {prefix: viewset.queryset.model for prefix, viewset, _ in router.registry}
METHODS = ("get", "post", "patch", "put", "delete")
LAST = ("return/", "close/", "schedules/", "clear/")  # each leaves less for the others to act on
# With so few tasks done, refusing is all it can do; test_fitted_times.py has its success.
NEVER_SUCCEEDS = {"GET /api/v1/waves/{id}/fitted-times/"}


def furnish(api, centre, line):
    """Objects of every kind, in the states that the operations need."""
    spare = [PickingLine.objects.create(centre=centre, code=code, locations=12) for code in "ABCDE"]
    Sku.objects.create(centre=centre, code="unordered")
    AdjacencyRule.objects.create(centre=centre, name="Spare", attributes=["size"], enabled=False)
    centre.badges.create(name="P1")
    plan = make_plan(make_wave(line))
    finished(api, api.post(f"plans/{plan.pk}/simulations/", {"replications": 1}))
    api.post(f"waves/{plan.wave_id}/advice/")
    api.post("allocations/", {"lines": [spare[0].pk], "orders": [order("A", a=1)]})
    work_off_quickly()
    # A simulation can be retried even once its wave has been released.
    stopped = api.post(f"plans/{plan.pk}/simulations/", {"replications": 1}).json()
    api.post(f"runs/{stopped['id']}/cancel/")
    for picked in spare[1:3]:
        wave = generated_wave(picked, orders=12)
        api.post(f"plans/{make_plan(wave).pk}/release/", OVERRIDE)
    for picker in ("P1", "P2"):
        next_task(api, wave.pk, picker)
    complete(api, next_task(api, wave.pk, "P3"))
    api.post(f"plans/{make_plan(closed := generated_wave(spare[4])).pk}/release/", OVERRIDE)
    api.post(f"waves/{closed.pk}/close/", {"reason": "For its remainder"})
    api.post(f"plans/{make_plan(closed := generated_wave(spare[4])).pk}/release/", OVERRIDE)
    api.post(f"waves/{closed.pk}/close/", {"reason": "For the backlog"})
    make_schedule(centre, None, [("A", f"p{n}", 1) for n in range(3)])
    make_backtest(centre, None)
    make_wave(line)


def turn(operation):
    last = [operation.path.endswith(end) for end in LAST]
    removes = operation.method.lower() == "delete"
    return removes, last[-1], METHODS.index(operation.method.lower()), last[::-1]


def work_off_quickly():
    for run in Run.objects.filter(status="queued"):
        brief = {"replications": 1} if run.kind == "simulation" else {"time_limit": 0.05}
        Run.objects.filter(pk=run.pk).update(options={**run.options, **brief})
    for schedule in Schedule.objects.filter(results=None):
        schedule.options |= {"time_limit": 0.05}
        schedule.save()
    work_off()


class Aim:
    """Points a generated request at things that exist."""

    def __init__(self, headers):
        self.headers, self.rng, self.successes = headers, random.Random(SEED), Counter()

    def targets(self, operation):
        if "{id}" not in operation.path:
            return [None]
        model = MODELS[operation.path.removeprefix(PREFIX).partition("/")[0]]
        rows = model.objects.exclude(picker=None) if model is Task else model.objects
        return list(rows.order_by("pk")[:12]) or [None]

    def send(self, case, target):
        if target:
            case.path_parameters = {"id": target.pk}
        if case.operation.path.endswith("backlog/export/"):
            case.query = {"dc": PickingLine.objects.first().centre_id}
        if isinstance(case.body, dict):
            line = target.line if isinstance(target, Wave) else PickingLine.objects.first()
            real = {"dc": line.centre_id, "line": line.pk, "lines": [line.pk]}
            if isinstance(target, Task):
                pick = target.picks.first()
                real |= {"picker": target.picker.name, "order": pick.order}
                if case.operation.path.endswith(("picks/", "undo/")):
                    real |= {"position": pick.position, "quantity": pick.quantity}
            if isinstance(target, Wave) and target.layout:
                real["sku"] = target.layout[0]
            case.body = {key: real.get(key, value) for key, value in case.body.items()}
        response = case.call_and_validate(headers=self.headers, checks=CHECKS)
        self.successes[case.operation.label] += response.status_code < 300

    def examples(self, operation):
        """The schema's own example, or else the least request, on each object in turn."""
        described = openapi()["paths"][operation.path][operation.method.lower()]
        content = described.get("requestBody", {}).get("content", {}).get("application/json")
        for target in self.targets(operation):
            body = dict(content["example"]) if content else None
            if body and operation.path.endswith("complete/"):
                del body["shorts"]
            if body and operation.path.endswith("changes/"):
                body = {"urgent": ["B0012"]}
            for name in {"code", "name", "reference"} & set(body or ()):
                body[name] = getattr(target, name, f"New {name}")
            more = {"body": body, "media_type": "application/json"} if content else {}
            self.send(operation.Case(**more), target)
            if self.successes[operation.label]:
                return target
        return None

    def fuzz(self, operation, likeliest):
        cases = strategies.one_of(*(operation.as_strategy(mode) for mode in GenerationMode))

        @seed(SEED)
        @settings(
            max_examples=EXAMPLES,
            database=None,
            deadline=None,
            phases=[Phase.generate],
            suppress_health_check=list(HealthCheck),
        )
        @given(cases)
        def attempt(case):
            target = self.rng.choice([likeliest, self.rng.choice(self.targets(operation))])
            self.send(case, target)

        attempt()


@pytest.mark.slow
def test_no_request_causes_a_5xx_a_crashed_run_or_an_undescribed_answer(api, people, centre, line):
    furnish(api, centre, line)
    schema = schemathesis.openapi.from_dict(openapi())
    schema.app = get_wsgi_application()
    operations = [found.ok() for found in schema.get_all_operations()]
    operations.sort(key=turn)
    aim = Aim({"Authorization": f"Token {tokens.create_token(people['superuser'])}"})
    for deleting in (False, True):
        chosen = [each for each in operations if (each.method.lower() == "delete") == deleting]
        if deleting:
            api.post("backlog/", {"dc": centre.pk, "orders": [order("A", last=1)]})
        likeliest = [aim.examples(operation) for operation in chosen]
        for operation, target in zip(chosen, likeliest, strict=True):
            aim.fuzz(operation, target)
        work_off_quickly()
        assert not Run.objects.filter(failure="crash").values_list("kind", "options")
    assert {each.label for each in operations if not aim.successes[each.label]} == NEVER_SUCCEEDS
