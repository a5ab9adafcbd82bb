"""Cancelling through the API, with a real worker in the middle of each solver."""

import pytest

from benchmarks.servers import wait_for
from optimisation import methods
from optimisation.generate import generate
from optimisation.options import MAX_ITERATIONS, MAX_TIME_LIMIT
from tests.faults.site import ENDLESS, children_of, embedded_site, has_ended, production_site
from tests.processes import demand_of

pytestmark = [pytest.mark.slow, pytest.mark.own_database]

LARGE = generate(2500, 112, 8)
UNLIMITED = {"time_limit": MAX_TIME_LIMIT, "iterations": MAX_ITERATIONS}
TINY = {"sequence": generate(22, 40, 6), "arrange": generate(600, 8, 3)}  # for `exact`
SOLVERS = [
    *({"sequence": name} for name in methods.SEQUENCING),
    *({"arrange": name, "no_colour_rule": name == "exact"} for name in methods.ARRANGEMENT),
    {"pairs": True},
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with embedded_site(tmp_path_factory.mktemp("cancel"), lease="") as site:
        yield site


@pytest.fixture(scope="module")
def large(site):
    return site.wave(LARGE)


def cancel_once_started(site, run):
    """With no limit of their own, only the cancel can end the searches in time."""
    wait_for(lambda: (now := site.now(run))["progress"] or now["finished_at"], "it to start")
    asked = site.server.post(f"runs/{run['id']}/cancel/")
    ended = site.server.ended(run)
    # A method that builds one answer and stops may have been quicker than the request.
    assert ended["status"] == ("cancelled" if asked["cancel_requested"] else "succeeded"), ended
    return ended


@pytest.mark.parametrize(
    "options", SOLVERS, ids=lambda o: "-".join(map(str, next(iter(o.items()))))
)
def test_cancelling_a_solver_keeps_a_whole_plan(site, large, options):
    tiny = next((TINY[stage] for stage in TINY if options.get(stage) == "exact"), None)
    run = site.queue(site.wave(tiny) if tiny else large, **options, **UNLIMITED)
    plan = site.server.get(f"plans/{cancel_once_started(site, run)['plan']}/")

    planned = [order for task in plan["sequence"] for order in task["orders"]]
    assert sorted(planned) == sorted((tiny or LARGE).demand.orders)
    assert plan["lower_bound"] <= plan["cycles"]


def test_cancelling_a_simulation_keeps_the_replications_done(site, large):
    plan = site.server.ended(site.queue(large, sequence="g1"))["plan"]
    run = site.server.post(f"plans/{plan}/simulations/", pickers=50, replications=1000)
    ended = cancel_once_started(site, run)
    assert ended["status"] == "cancelled"
    assert 0 < site.server.get(f"simulations/{ended['simulation']}/")["replications"] < 1000


def test_cancelling_an_allocation_keeps_a_split_of_every_sku(site, large):
    centre = site.server.get(f"lines/{large['line']}/")["dc"]
    lines = [site.server.post("lines/", dc=centre, code=code, locations=56)["id"] for code in "AB"]
    run = site.server.post("allocations/", lines=lines, **demand_of(LARGE), **UNLIMITED)
    ended = cancel_once_started(site, run)
    assert ended["status"] == "cancelled"
    waves = site.server.get(f"allocations/{ended['allocation']}/")["result"]["waves"]
    assert sorted(sku for wave in waves for sku in wave["skus"]) == sorted(LARGE.demand.skus)


def test_advice_can_be_cancelled(site, large):
    run = site.server.post(f"waves/{large['id']}/advice/")
    assert cancel_once_started(site, run)["status"] == "cancelled"


def test_deleting_a_wave_stops_its_solver(site):
    run = site.under_way(site.queue(**ENDLESS))
    assert site.server.request("DELETE", f"waves/{run['wave']}/").status_code == 204
    site.server.process.says(f"run={run['id']}: Result dropped")


def test_a_prefork_worker_can_start_and_cancel_the_integer_programs_process(tmp_path):
    with production_site(tmp_path) as site:
        run = site.queue(site.wave(LARGE), sequence="maxcut", **UNLIMITED)
        [child] = children_of(site.worker.pid)
        [highs] = wait_for(lambda: children_of(child), "HiGHS to start")
        assert cancel_once_started(site, run)["plan"]
        wait_for(lambda: has_ended(highs), "HiGHS to end")
