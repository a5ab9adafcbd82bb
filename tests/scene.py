"""A centre in the middle of its day, with one of everything that a page or route shows."""

from types import SimpleNamespace

from django.utils import timezone

from lines.models import PickingLine, Webhook
from lines.services.centres import tokens
from lines.services.floor import releases
from lines.services.floor.picking import dispatch
from lines.services.planning import advice, allocations, simulations
from lines.services.planning.waves import Contents
from lines.services.scheduling import schedules
from optimisation.generate import generate_demand
from tests.factories import (
    generated_wave,
    make_backtest,
    make_plan,
    make_schedule,
    take_task,
    work_off,
)


def busy_centre(centre, user):
    lines = [PickingLine.objects.create(centre=centre, code=f"S{n}", locations=12) for n in (1, 2)]
    wave, picking = (generated_wave(line, seed=line.pk % 2) for line in lines)
    sequenced, plan = make_plan(wave), make_plan(wave, arrange="auto", iterations=5)
    simulations.request_simulation(plan, user=user, replications=5, compare_with=[sequenced.pk])
    run = advice.request_advice(wave, user=user)
    run.options = {"iterations": 2}
    run.save()

    releases.release(make_plan(picking, pairs=True, iterations=2), user=user, override_rules=True)
    for name in ("P1", "P2", "P3"):
        dispatch.complete(take_task(picking, picker=name), picker=name)
    task = take_task(picking, picker=user.username)

    demand, skus = generate_demand(40, 26, 3, first_style=500)
    day = allocations.request_allocation(
        lines=lines, contents=Contents(demand, skus=skus), options={"iterations": 5}, user=user
    )
    pending, _ = generate_demand(20, 40, 3, first_style=600)
    schedule = make_schedule(centre, user, pending.lines())
    schedules.accept(schedule, user=user, numbers=[1])
    webhook = Webhook.objects.create(centre=centre, url="http://127.0.0.1:9/hook")
    work_off()
    tokens.create_token(user, label="WMS")
    picking.refresh_from_db()
    return SimpleNamespace(
        centre=centre,
        line=lines[0],
        sku=centre.skus.first(),
        rule=centre.rules.first(),
        membership=centre.memberships.first(),
        event=centre.events.first(),
        badge=centre.badges.create(name="P1"),
        mix_up=centre.mix_ups.create(sku="a", other="b", count=3, last_at=timezone.now()),
        wave=wave,
        plan=plan,
        run=run,
        simulation=plan.simulations.get(),
        picking=picking,
        task=task,
        allocation=day.allocation,
        shift=centre.shifts.get(),
        pending=centre.backlog.first(),
        schedule=schedule,
        backtest=make_backtest(centre, user),
        webhook=webhook,
        delivery=webhook.deliveries.first(),
    )
