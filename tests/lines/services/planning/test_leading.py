"""Among the plans that its line allows, a simulated wave is led by the one that ends soonest."""

import pytest
from django.urls import reverse

from lines.services.centres import centres
from lines.services.planning import simulations
from optimisation import Demand, Problem
from tests.factories import make_plan, make_wave, work_off
from tests.lines.views.pages import text_of

STEADY = {"variation": 0, "speed_spread": 0, "carton_chance": 0, "carton_seconds": 0}


@pytest.fixture
def plans(line):
    """Two plans in the line's way: both orders on one walk, and each alone.

    The two orders want the same two SKUs. One picker needs 4 picks of 300 s for the pair. Two
    pickers need 3 picks' time with an order each, as the second queues at the first position.
    """
    settings = {"batch": 2, "pickers": 2, "pick_seconds": 300, **STEADY}
    line = centres.save_line(line, settings, user=None)
    lines = [(order, sku, 1) for order in ("O1", "O2") for sku in "ac"]
    wave = make_wave(line, Problem(Demand.from_lines(lines), tuple("abcdef")))
    alone, paired = make_plan(wave, batch=1), make_plan(wave)
    assert paired.distance < alone.distance
    return paired, alone


def allowed(plan):
    """As if the search for pairs had left each order alone, as it may."""
    plan.batch = 2
    plan.save()


def simulate(first, *others, **terms):
    ids = [plan.pk for plan in others]
    simulations.request_simulation(
        first, user=None, compare_with=ids, **{"replications": 2, **terms}
    )
    work_off()


def leader(plan):
    plan.wave.refresh_from_db()
    return plan.wave.plan


def page(web, plan, name="wave"):
    return text_of(web.get(reverse(name, args=[plan.wave_id])))


def test_the_plan_that_finishes_soonest_leads_although_it_walks_more(web, plans):
    paired, alone = plans
    allowed(alone)
    simulate(alone)
    assert leader(paired) == paired  # its time is not known yet
    simulate(paired)
    assert leader(paired) == alone
    assert "Sequenced, pairs walks less, but finishes about 5 min later." in page(web, paired)
    assert f"{alone} finishes soonest" in page(web, paired, "compare")


@pytest.mark.parametrize("terms", [{"pickers": 3}, {"seed": 1}, {"replications": 3}])
def test_times_from_unequal_simulations_are_not_compared(plans, terms):
    paired, alone = plans
    allowed(alone)
    simulate(paired)
    simulate(alone, **terms)
    assert leader(paired) == paired


@pytest.mark.parametrize("change", [{"pickers": 1}, {"walk_seconds": 50}])
def test_the_shortest_walk_leads_again_when_the_team_or_its_times_change(plans, change):
    paired, alone = plans
    allowed(alone)
    simulate(paired, alone)
    assert leader(paired) == alone
    centres.save_line(paired.wave.line, change, user=None)
    assert leader(paired) == paired


def test_a_what_if_that_finishes_sooner_is_pointed_out_but_does_not_lead(web, plans):
    paired, alone = plans
    simulate(paired, alone)
    assert leader(paired) == paired
    assert "about 5 min sooner, if the line picked one order a walk." in page(web, paired)
