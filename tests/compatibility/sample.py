"""A small centre with a row in every table, for the dump. All of it is made up."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.utils import timezone
from knox.models import AuthToken

from lines.models import (
    DistributionCentre,
    GroupRole,
    Membership,
    PickingLine,
    Release,
    Role,
    Webhook,
)
from lines.services import idempotency
from lines.services.centres import centres, people, sign_on, tokens
from lines.services.floor import releases, stock
from lines.services.floor.picking import dispatch
from lines.services.floor.picking.confirmations import start_carton
from lines.services.floor.supervision import closing
from lines.services.planning import advice, allocations, plans
from lines.services.planning.waves import Contents
from lines.services.runs import queue, workers
from lines.services.scanning import mix_ups
from lines.services.scheduling import schedules
from lines.services.site.retention import pruning
from lines.services.webhooks import outbox
from optimisation.generate import generate
from tests.factories import (
    PASSWORD,
    make_backtest,
    make_plan,
    make_schedule,
    make_wave,
    take_task,
    work_off,
)

USER = "admin"
QUICK = {"iterations": 20}


def create():
    """Returns the user's API token."""
    user = User.objects.create_superuser(USER, password=PASSWORD)
    centre = DistributionCentre(code="007", name="Durban Süd", time_zone="Africa/Johannesburg")
    centres.save_centre(centre, user=user)
    picker = User.objects.create_user("picker")
    people.save_membership(Membership(centre=centre, user=picker, role=Role.PICKER), user=user)
    sign_on.save_group_role(GroupRole(centre=centre, group="Süd", role=Role.PLANNER), user=user)
    sign_on.admit(sign_on.Visitor("https://provider.invalid", "s1", "planner", groups=("Süd",)))
    centres.remember_columns(centre, {"orders": {"order": "Winkel"}}, user=user)
    outbox.save_webhook(Webhook(centre=centre, url="https://wms.invalid/hook"), user=user)
    lines = [
        centres.save_line(PickingLine(centre=centre, code=code, locations=8, pickers=2), user=user)
        for code in ("L1", "L2")
    ]
    centre.badges.create(name="P1")
    mix_ups.count(centre.pk, "A", "B", timezone.now())
    _leave_totals(lines[0], user)
    _pick_waves(lines[0], user)
    _close_early(centre, user)
    _plan_a_day(lines, user)
    _schedule(centre, user)
    make_backtest(centre, user)
    _leave_runs(make_wave(lines[1], generate(6, 8, 2, seed=3), "Waiting"), user)

    centre.webhooks.update(enabled=False)  # a server started on the dump must call nobody
    workers.register("a worker")
    idempotency.answer_once(user, "a key", "0" * 64, lambda: (201, "{}"))
    token = tokens.create_token(user, label="WMS")
    AuthToken.objects.update(expiry=None)
    return token


def _leave_totals(line, user):
    """The age is taken off again, or the dump's other waves would in time be pruned too."""
    old = make_wave(line, generate(6, 8, 2, seed=4), "Totals only")
    releases.release(make_plan(old), user=user, override_rules=True)
    while task := take_task(old, picker="P1"):
        dispatch.complete(task, picker="P1")
    long_ago = timezone.now() - timedelta(days=40)
    Release.objects.update(closed_at=long_ago)
    DistributionCentre.objects.update(keep_detail_days=30, retention_starts_at=long_ago)
    pruning.prune(DistributionCentre.objects.get())
    DistributionCentre.objects.update(keep_detail_days=None, retention_starts_at=None)


def _close_early(centre, user):
    """On a line with labels, a pillar and carts."""
    physical = {"labels": [f"A{n}" for n in range(1, 10)], "blocked": [9], "position_metres": 1.5}
    line = PickingLine(centre=centre, code="L3", locations=9, batch=3, **physical)
    wave = make_wave(centres.save_line(line, user=user), generate(9, 8, 2, seed=5), "Closed early")
    plan = make_plan(wave)
    releases.release(plan, user=user, override_rules=True)
    dispatch.complete(take_task(wave, picker="P3"), picker="P3")
    stock.declare_stock_out(wave, sku=plan.load().layout[0], user=user)
    closing.close_early(wave, user=user, reason="The truck has left")


def _pick_waves(line, user):
    done = make_wave(line, generate(6, 8, 2, seed=1), "Done")
    releases.release(make_plan(done, pairs=True), user=user, override_rules=True)
    while task := take_task(done, picker="P1"):
        dispatch.complete(task, picker="P1")

    picking = make_wave(line, generate(6, 8, 2, seed=2), "Picking")
    plans.request_comparison(picking, plans.options_for(line, QUICK), user=user)
    advice.request_advice(picking, user=user)
    work_off()
    releases.release(picking.plans.get(), user=user, override_rules=True)
    dispatch.complete(take_task(picking, picker="P1"), picker="P1")
    task = take_task(picking, picker="P2")
    start_carton(task, picker="P2", order=task.orders[0], carton="S1")


def _plan_a_day(lines, user):
    pending = generate(8, 12, 2, first_style=200)
    contents = Contents(pending.demand, None, pending.skus)
    run = allocations.request_allocation(lines=lines, contents=contents, options=QUICK, user=user)
    work_off()
    allocations.accept(run.allocation, user=user)


def _schedule(centre, user):
    schedule = make_schedule(centre, user, generate(8, 20, 3, first_style=300).demand.lines())
    schedules.accept(schedule, user=user, numbers=[1])
    work_off()
    schedule.drafted.create(index=0, demand=[])


def _leave_runs(wave, user):
    """One cancelled, and one still queued, for a later version's worker to do."""
    options = plans.options_for(wave.line, QUICK)
    queue.cancel(plans.request_plan(wave, options, user=user))
    plans.request_comparison(wave, options, user=user)
