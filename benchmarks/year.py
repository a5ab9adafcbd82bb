"""A synthetic past for a centre: one round of waves is really picked, and then copied in SQL.

This runs inside Pickweb's own process, through `growth.inside`.
"""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import timedelta
from itertools import count
from typing import Any

from django.contrib.auth.models import User
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import DateTimeField, F, Max, Model
from django.utils import timezone

from lines import models
from lines.models import Booking, DistributionCentre, PickingLine, Shift, Sku, Wave
from lines.services.centres import centres
from lines.services.floor import releases
from lines.services.floor.picking import confirmations, dispatch
from lines.services.jobs import JOBS
from lines.services.planning import plans, waves
from lines.services.planning.waves import Contents
from lines.services.runs import execution
from lines.services.scheduling import backlog, schedules
from optimisation.generate import PROFILES, generate, generate_demand

SKUS, PICKERS = 56, 8
COPIED: tuple[type[Model], ...] = (
    *(Sku, models.Schedule, Wave, Booking, models.Order, models.OrderLine, models.Plan),
    *(models.Simulation, models.Outcome, models.Run, models.Release, models.Picker),
    *(models.Task, models.AuditEvent, models.Pick, models.Event),
)
RENAMED = {(Wave, "reference"), (Sku, "code")}  # they are unique


def first_round(profiles: Sequence[str], *, each_pick: bool = False) -> None:
    """A centre with a line for each profile, and a wave that was compared and picked there.

    Its user is no superuser, so that every list is filtered as it is for real people.
    """
    user = User.objects.create_user("admin", password=os.environ["PICKWEB_ADMIN_PASSWORD"])
    centre = centres.save_centre(DistributionCentre(code="DC", name="Synthetic"), user=user)
    for number, profile in enumerate(profiles, start=1):
        line = PickingLine.objects.create(centre=centre, code=f"L{number}", locations=SKUS)
        wave = _released(line, profile, number)
        for turn in count():
            picker = f"Synthetic picker {turn % PICKERS}"
            if (route := dispatch.next_task(wave, picker=picker)) is None:
                break
            for pick in route.picks if each_pick else ():
                taken = {name: getattr(pick, name) for name in ("position", "order", "quantity")}
                confirmations.confirm_pick(route.task, picker=picker, **taken)
            dispatch.complete(route.task, picker=picker)


def schedule() -> None:
    """Give the centre a shift, a backlog and a schedule, and each wave a booking."""
    centre = DistributionCentre.objects.get()
    Shift.objects.create(centre=centre, hours="00:00-24:00", pickers=5 * PICKERS)
    demand, skus = generate_demand(600, 10 * SKUS, 60, first_style=5000)
    backlog.add(centre, Contents(demand, skus=skus), user=None, synthetic=True)
    schedules.request_schedule(centre, {"time_limit": 2}, user=None)
    _work_off()
    for number, wave in enumerate(Wave.objects.order_by("pk"), start=1):
        received = dict.fromkeys(wave.release.layout, wave.created_at.date().isoformat())
        times = dict.fromkeys(("build_start", "build_end", "start", "end"), wave.created_at)
        Booking.objects.create(
            wave=wave,
            schedule=centre.schedules.get(),
            number=number,
            pickers=PICKERS,
            received=received,
            due={},
            **times,
        )


def repeat(rounds: int, hours_apart: float = 0) -> None:
    """Copy what is stored until there are so many rounds, the last of them at its own time."""
    strides = {m: m._default_manager.aggregate(last=Max("pk"))["last"] or 0 for m in COPIED}
    strides[Sku] = Wave.objects.count() * SKUS  # the backlog's came later, and are not copied
    last_sku = Sku.objects.aggregate(last=Max("pk"))["last"]
    apart = timedelta(hours=hours_apart)
    for model in COPIED:
        if moved := {f.name: F(f.name) - apart * (rounds - 1) for f in _times(model) if apart}:
            model._default_manager.update(**moved)

    def copy(group: Sequence[type[Model]]) -> None:
        with closing(connection), transaction.atomic(), connection.cursor() as cursor:
            for model in group:
                table = model._meta.db_table
                cursor.execute(
                    f"CREATE TEMPORARY TABLE first_{table} AS "
                    f"SELECT * FROM {table} WHERE id <= {strides[model]} ORDER BY id"
                )
                for number in range(1, rounds):
                    cursor.execute(_copying(model, number, strides, last_sku, apart * number))

    # Picks and events are half of the work. SQLite has one writer, and checks its keys.
    halves = [COPIED] if connection.vendor == "sqlite" else [COPIED[:-2], COPIED[-2:]]
    with _unchecked(), ThreadPoolExecutor() as threads, connection.cursor() as cursor:
        list(threads.map(copy, halves))
        for statement in connection.ops.sequence_reset_sql(no_style(), COPIED):
            cursor.execute(statement)


def release_one() -> None:
    """Put a dense wave on the first line's floor, and print its id."""
    print(_released(PickingLine.objects.earliest("pk"), "dense", 9).pk)


def set_ages(**ages: int) -> None:
    """Make every wave older than any age, and these ages the centre's since long ago."""
    long_ago = timezone.now() - timedelta(days=400)
    DistributionCentre.objects.update(retention_starts_at=long_ago, **ages)
    Wave.objects.update(created_at=long_ago)
    models.Run.objects.update(finished_at=long_ago)
    models.Release.objects.update(closed_at=long_ago)


def vacuum(*, compact: bool) -> None:
    """Tidy the database, as PostgreSQL does by itself in time, and print its bytes."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("VACUUM")
            cursor.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
        else:
            cursor.execute("VACUUM FULL" if compact else "VACUUM ANALYZE")
            cursor.execute(
                "SELECT sum(pg_total_relation_size(relid)) FROM pg_catalog.pg_statio_user_tables"
            )
        print(cursor.fetchone()[0])


def _released(line: PickingLine, profile: str, seed: int) -> Wave:
    user, (orders, picks) = User.objects.get(), PROFILES[profile]
    problem = generate(orders, SKUS, picks, seed=seed, first_style=100 * seed)
    contents = Contents(problem.demand, problem.layout, problem.skus)
    wave = waves.create_wave(
        line=line, contents=contents, user=user, reference=f"{profile} {seed}", synthetic=True
    )
    options = plans.options_for(line, {"arrange": "auto", "time_limit": 0.5})
    plans.request_comparison(wave, options, user=user)
    _work_off()
    releases.release(wave.plans.earliest("distance"), user=user, override_rules=True)
    return wave


def _work_off() -> None:
    while execution.take_next_run("benchmark", JOBS):
        pass


def _times(model: type[Model]) -> list[Any]:
    return [field for field in model._meta.concrete_fields if isinstance(field, DateTimeField)]


def _copying(
    model: type[Model],
    number: int,
    strides: dict[type[Model], int],
    last_sku: int,
    later: timedelta,
) -> str:
    """The SQL for one table's copy. Its order lines keep the first round's SKUs, like its plans."""
    quote, values = connection.ops.quote_name, {}
    field: Any
    for field in model._meta.concrete_fields:
        column, target = quote(field.column), model if field.primary_key else field.related_model
        value = column
        if model is Sku and field.primary_key:
            value += f" + {last_sku + (number - 1) * strides[Sku]}"
        elif target in strides and target is not Sku:
            value += f" + {number * strides[target]}"
        elif (model, field.name) in RENAMED:
            value += f" || '/{number}'"
        elif later and isinstance(field, DateTimeField):
            value += f" + interval '{later.total_seconds()} seconds'"
        values[column] = value
    table = model._meta.db_table
    return (
        f"INSERT INTO {table} ({', '.join(values)}) SELECT {', '.join(values.values())} "
        f"FROM first_{table}"
    )


@contextmanager
def _unchecked() -> Iterator[None]:
    """Take PostgreSQL's foreign keys off meanwhile: checking them would take most of the time."""
    if connection.vendor == "sqlite":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(oid) "
            "FROM pg_constraint WHERE contype = 'f'"
        )
        keys = cursor.fetchall()
        for table, name, _ in keys:
            cursor.execute(f"ALTER TABLE {table} DROP CONSTRAINT {name}")
        yield
        for table, name, definition in keys:
            cursor.execute(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition} NOT VALID")
