"""Calls that meet. SQLite takes them one at a time, so only PostgreSQL shows a missing lock."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from threading import Barrier, Event

import pytest
from django.db import connection, transaction
from django.http import Http404

from lines.models import (
    Allocation,
    AuditEvent,
    Delivery,
    DistributionCentre,
    PickingLine,
    Release,
    Sku,
    Task,
    Wave,
    Webhook,
)
from lines.services import idempotency
from lines.services.centres import centres, skus
from lines.services.errors import Conflict
from lines.services.floor import releases
from lines.services.floor.picking import dispatch
from lines.services.floor.supervision.closing import carry_over, close_early
from lines.services.floor.supervision.tasks import give_back
from lines.services.planning import allocations, plans, waves
from lines.services.planning.waves import Contents
from lines.services.runs import leases
from lines.services.scheduling import returns, schedules
from optimisation import InputError, Options
from optimisation.stop import never, unreported
from tests.factories import generated_wave, make_plan, make_schedule, make_wave, take_task, work_off
from tests.optimisation.brute_force import problem_of

ROUNDS = 5


def race(*calls):
    """Each call's result, or the code or field of its refusal."""
    start = Barrier(len(calls))

    def run(call):
        with closing(connection):
            connection.ensure_connection()
            start.wait()
            try:
                return call()
            except Conflict as refusal:
                return refusal.code
            except InputError as refusal:
                return refusal.field
            except Http404:
                return "gone"

    with ThreadPoolExecutor(len(calls)) as threads:
        return list(threads.map(run, calls))


def meet(first, second, *, after):
    """Race two calls. The second starts once the first has run a query that holds this text."""
    paused, ended = Event(), Event()

    def pause(execute, sql, *rest):
        result = execute(sql, *rest)
        if after in sql and not paused.is_set():
            paused.set()
            ended.wait(0.5)  # time for the second to take whatever lock it can
        return result

    def start():
        with connection.execute_wrapper(pause):
            return first()

    def follow():
        assert paused.wait(30)
        try:
            return second()
        finally:
            ended.set()

    return race(start, follow)


@pytest.fixture
def floor(line, planner):
    wave = generated_wave(line, orders=8)
    releases.release(make_plan(wave), user=planner, override_rules=True)
    return wave


def test_pickers_who_ask_together_get_a_task_each_and_close_the_wave_once(centre, floor):
    Webhook.objects.create(centre=centre, url="http://127.0.0.1/never-sent")
    tasks = race(*(partial(take_task, floor, picker=f"P{n}") for n in range(8)))
    assert sorted(task.number for task in tasks) == list(range(1, 9))
    assert take_task(floor, picker="P8") is None
    race(*(partial(dispatch.complete, task, picker=task.picker.name) for task in tasks * 2))
    assert Wave.objects.get().status == "done"
    assert Delivery.objects.count() == 1


def test_a_picker_who_asks_many_times_at_once_gets_one_task(floor):
    assert len(set(race(*[partial(take_task, floor, picker="P1")] * 8))) == 1


def test_a_task_is_completed_or_returned_but_not_both(floor, planner):
    for _ in range(ROUNDS):
        task = take_task(floor, picker="P1")
        completed, returned = race(
            partial(dispatch.complete, task, picker="P1"),
            partial(give_back, task, user=planner),
        )
        state = Task.objects.get(pk=task.pk).state
        assert (state, *(getattr(r, "task", r) for r in (completed, returned))) in [
            ("done", task, "task_done"),
            ("pending", "not_your_task", task),
        ]
    left = Task.objects.filter(state="pending").count()
    assert all(take_task(floor, picker=f"Q{n}") for n in range(left))


def test_a_release_is_withdrawn_or_picked_but_not_both(plan, planner):
    for _ in range(ROUNDS):
        wave = releases.release(plan, user=planner).wave
        withdrawn, task = race(
            partial(releases.withdraw, wave, user=planner),
            partial(take_task, wave, picker="P1"),
        )
        assert (withdrawn == "picking_started") != (task == "not_released")
        if task != "not_released":
            give_back(task, user=planner)
            releases.withdraw(wave, user=planner)


def test_one_of_several_waves_gets_the_line(line, planner):
    plans = [make_plan(make_wave(line)) for _ in range(4)]
    results = race(*(partial(releases.release, plan, user=planner) for plan in plans))
    assert results.count("line_busy") == 3
    assert (Release.objects.count(), Task.objects.count()) == (1, 3)


def test_orders_are_replaced_or_released_but_not_both(centre, planner):
    other = Contents(problem_of("z", "z").demand)
    for number in range(ROUNDS):
        wave = make_wave(PickingLine.objects.create(centre=centre, code=number, locations=6))
        released, replaced = race(
            partial(releases.release, make_plan(wave), user=planner),
            partial(waves.replace_contents, wave, other, user=planner),
        )
        assert (released == "other_demand") != (replaced == "wave_frozen")


def test_a_wave_is_deleted_while_a_worker_stores_its_plan(wave, planner):
    plans.request_plan(wave, Options(), user=planner)
    run = leases.claim("worker")
    stores_plan = plans.compute(run, never, unreported)

    def store():
        with leases.ownership(run) as mine:
            stores_plan(mine)

    meet(store, partial(waves.delete_wave, wave, user=planner), after="SELECT")
    assert not Wave.objects.exists()


def test_a_reference_goes_to_one_of_those_who_want_it(line):
    assert race(*[partial(make_wave, line, reference="W1")] * 6).count("reference") == 5
    assert len({wave.reference for wave in race(*[partial(make_wave, line)] * 6)}) == 6


def test_imports_that_share_new_skus_do_not_deadlock(centre):
    codes = [str(number) for number in range(3000)]
    race(
        *(
            partial(skus.register, centre, codes[::step], [], {}, user=None)
            for step in (1, -1, 1, -1)
        )
    )
    assert Sku.objects.count() == 3000


def test_twin_requests_do_the_work_once(line, planner):
    def work():
        return 201, str(make_wave(line).pk)

    answers = race(*[partial(idempotency.answer_once, planner, "key", "asked", work)] * 6)
    assert {answer.body for answer in answers} == {str(Wave.objects.get().pk)}


def test_an_allocation_accepted_twice_at_once_makes_its_waves_once(line, planner):
    contents = Contents(problem_of("ab", "ab").demand)
    allocations.request_allocation(
        lines=[line], contents=contents, options={"iterations": 1}, user=planner
    )
    work_off()
    results = race(*[partial(allocations.accept, Allocation.objects.get(), user=planner)] * 4)
    assert results == [[Wave.objects.get()]] * 4


def test_edits_at_once_are_recorded_as_a_chain(line, planner):
    teams = range(11, 19)
    race(*(partial(centres.save_line, line, {"pickers": n}, user=planner) for n in teams))
    events = AuditEvent.objects.filter(action="changed line").order_by("pk")
    before, after = ([e.detail[side]["pickers"] for e in events] for side in ("before", "after"))
    assert sorted(after) == list(teams)
    assert before == [line.pickers, *after[:-1]]
    assert PickingLine.objects.get().pickers == after[-1]


def test_columns_named_at_once_are_all_remembered(centre, planner):
    named = {field: field.title() for field in ("order", "sku", "quantity", "style")}
    chosen = ({"orders": {field: header}} for field, header in named.items())
    race(*(partial(centres.remember_columns, centre, each, user=planner) for each in chosen))
    assert DistributionCentre.objects.get(pk=centre.pk).column_choices == {"orders": named}


def test_a_line_is_resized_or_released_to_but_not_both(centre, planner):
    for number in range(ROUNDS):
        line = PickingLine.objects.create(centre=centre, code=number, locations=6)
        released, resized = race(
            partial(releases.release, make_plan(make_wave(line)), user=planner),
            partial(centres.save_line, line, {"locations": 8}, user=planner),
        )
        assert (released == "other_line_size") != (resized == "line_busy")


def test_a_sku_is_not_deleted_from_under_an_upload_that_lays_it_out(centre, line, planner):
    sku = Sku.objects.create(centre=centre, code="f")
    _, deleted = meet(
        partial(make_wave, line, problem_of("abcdef", "ab")),
        partial(skus.delete_skus, [sku], user=planner),
        after='INSERT INTO "lines_wave"',
    )
    assert deleted == "in_use"


def test_a_centre_is_deleted_while_its_last_task_is_completed(centre, released, planner):
    *others, last = (take_task(released, picker=name) for name in "ABC")
    for task in others:
        dispatch.complete(task, picker=task.picker.name)
    completed, _ = meet(
        partial(dispatch.complete, last, picker="C"),
        partial(centres.delete_centre, centre, user=planner),
        after='FROM "lines_release"',
    )
    assert completed.task.state == "done"
    assert not Wave.objects.exists()


def test_two_planners_accept_one_schedule(centre, line, planner):
    schedule = make_schedule(centre, planner, [("B1", f"s{n}", 1) for n in range(12)])
    made = race(*[partial(schedules.accept, schedule, user=planner)] * 4)
    assert sorted(map(len, made)) == [0, 0, 0, 1]
    assert (Wave.objects.get().unit_count, centre.backlog.count()) == (6, 6)


def test_a_remainder_goes_to_a_wave_or_to_the_backlog(centre, released, planner):
    close_early(released, user=planner, reason="To race")
    ends = race(
        partial(carry_over, released, user=planner),
        partial(returns.return_remainder, released, user=planner),
    )
    assert ends.count("no_remainder") == 1
    assert (Wave.objects.count(), centre.backlog.count()) in [(2, 0), (1, 6)]


def test_a_stopping_workers_run_is_handed_back_even_while_its_lease_is_renewed(wave):
    plans.request_plan(wave, Options(), user=None)
    run = leases.claim("stopping")
    renew = transaction.atomic(partial(leases.renew, run, 0.5))
    meet(renew, partial(leases.recover_from, "stopping", graceful=True), after="UPDATE")
    run.refresh_from_db()
    assert run.status == "queued"
