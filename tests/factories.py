"""Stored waves and plans for tests, made through the services."""

from benchmarks.logs import Warehouse, as_csv, random_orders
from lines.files import Source
from lines.services.floor.picking import dispatch
from lines.services.jobs import JOBS
from lines.services.planning import backtests, plans, waves
from lines.services.planning.waves import Contents
from lines.services.runs import execution
from lines.services.scheduling import backlog, schedules
from optimisation import Demand
from optimisation.generate import generate
from tests.optimisation.brute_force import problem_of

PASSWORD = "a password for tests"

# On the ring a b c d e f, the fixed list walks 6 + 4 + 4 = 14 steps: three cycles.
# In reverse, the three orders take a single cycle.
LAYOUT, ORDERS = "abcdef", ("ef", "cd", "ab")


def make_wave(line, problem=None, reference=""):
    problem = problem or problem_of(LAYOUT, *ORDERS)
    contents = Contents(problem.demand, problem.layout, problem.skus)
    return waves.create_wave(line=line, contents=contents, user=None, reference=reference)


def generated_wave(line, orders=60, skus=12, picks=2.5, seed=0):
    line.locations = max(line.locations, skus)
    line.save()
    return make_wave(line, generate(orders, skus, picks, seed=seed))


def work_off():
    """Do every queued run in this thread, as a worker would."""
    while execution.take_next_run("test worker", JOBS):
        pass


def make_plan(wave, **options):
    run = plans.request_plan(
        wave, plans.options_for(wave.line, {"iterations": 50, **options}), user=None
    )
    work_off()
    run.refresh_from_db()
    wave.refresh_from_db()
    assert run.plan, run.error
    return run.plan


def make_schedule(centre, user, lines, **options):
    """Add these order lines to the backlog, and schedule it; round the clock, without a shift."""
    if not centre.shifts.exists():
        centre.shifts.create(hours="00:00-24:00", pickers=4)
    backlog.add(centre, Contents(Demand.from_lines(lines)), user=user)
    run = schedules.request_schedule(centre, {"iterations": 2, **options}, user=user)
    work_off()
    return schedules.latest(run.centre)


def picked_wave(orders=120):
    """A small log's rows, with the truth about them."""
    return Warehouse(size=12, pickers=3).pick_wave(random_orders(orders, 3, 12, seed=0))


def make_backtest(centre, user):
    log = {"log": Source("log.csv", as_csv(picked_wave().rows))}
    contents = backtests.read(centre, log, {}, backtests.destination(None))
    run = backtests.request_backtest(centre, contents, {"iterations": 2}, user=user, hourly_cost=20)
    work_off()
    return centre.backtests.get(pk=run.backtest_id)


def take_task(wave, picker, **more):
    """The picker's next task, or None."""
    route = dispatch.next_task(wave, picker=picker, **more)
    return route and route.task
