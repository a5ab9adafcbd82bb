"""Setting the ages, trying them, and putting a slip right."""

import pytest
from django.urls import reverse

from benchmarks.servers import wait_for
from lines.models import DistributionCentre, Wave
from lines.services.site import sweeper
from lines.services.site.retention import pruning
from tests.lines.api.contract import body, invalid
from tests.lines.commands.running import refusal, run
from tests.lines.services.site.retention.steps import everything, keep, pick_in_part
from tests.lines.views.pages import text_of

LOSS = "The detail of waves: 1 finished wave, 6 order lines, 1 unclaimed remainder."


@pytest.fixture
def old(released, planner, wait):
    """A wave that closed 100 days ago."""
    pick_in_part(released, planner)
    wait(100)


def is_pruned():
    return Wave.objects.get().pruned_at is not None


def test_by_default_everything_is_kept(old):
    before = everything()
    pruning.prune_all()
    assert "Centre DBN keeps everything" in run("prune").out
    assert everything() == before


def test_a_new_age_waits_a_day_in_which_it_can_be_put_right(centre, old, wait):
    keep(centre, detail=36)
    wait(0.9)
    assert "nothing goes before" in run("prune").out
    pruning.prune_all()
    keep(centre, detail=365)
    wait(2)
    pruning.prune_all()
    assert not is_pruned()
    keep(centre, detail=90)
    wait(1.1)
    assert run("prune", "--centre", "DBN").out == f"Centre DBN has lost:\n  {LOSS}\n"
    assert is_pruned()


def test_switching_off_stops_a_sweeper_that_has_read_the_old_ages(centre, old, wait):
    keep(centre, detail=30)
    wait(2)
    stale = DistributionCentre.objects.get(pk=centre.pk)
    keep(centre, detail=None)
    pruning.prune(stale)
    assert not is_pruned()


def test_a_restored_backup_has_a_day_of_grace_too(centre, old, wait, monkeypatch):
    keep(centre, detail=30)
    wait(2)
    monkeypatch.setattr("lines.services.site.backups.restore", lambda file: None)
    run("restore", "backup")
    pruning.prune_all()
    assert not is_pruned()
    wait(1.1)
    pruning.prune_all()
    assert is_pruned()


def test_one_centres_ages_leave_another_alone(old, wait):
    keep(DistributionCentre.objects.get(code="CPT"), trials=7, detail=30, names=7)
    wait(2)
    before = everything()
    pruning.prune_all()
    assert everything() == before


def test_the_sweeper_prunes(centre, old, wait):
    keep(centre, detail=30)
    wait(2)
    with sweeper.sweeping():
        wait_for(is_pruned, "the sweeper to prune", 30)


def test_a_dry_run_tries_an_age_and_changes_nothing(old):
    before = everything()
    tried = ("prune", "--dry-run", "--centre", "DBN", "--keep-detail-days")
    assert run(*tried, 99).out == f"Centre DBN would lose:\n  {LOSS}\n"
    assert "The detail of waves: nothing." in run(*tried, 101).out
    assert everything() == before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--keep-detail-days=90"], "add --dry-run"),
        (["--dry-run", "--keep-detail-days=29"], "greater than or equal to 30"),
        (["--dry-run", "--keep-names-days=0"], "greater than or equal to 7"),
        (["--dry-run", "--keep-trials-days=99999999999"], "less than or equal to 7300"),
        (["--centre=JHB"], "no centre 'JHB'. The codes are: DBN."),
    ],
)
def test_bad_flags_are_explained(centre, arguments, cause):
    assert cause in refusal("prune", *arguments)


def test_the_api_sets_the_ages(centre, api_as):
    api, route = api_as("administrator"), f"dcs/{centre.pk}/"
    assert invalid(api.patch(route, {"keep_detail_days": 3}))["field"] == "keep_detail_days"
    assert body(api.patch(route, {"keep_detail_days": 30}))["retention_starts_at"]
    assert body(api.patch(route, {"keep_detail_days": None}))["retention_starts_at"] is None


def test_set_up_says_what_will_go(centre, old, client, people):
    client.force_login(people["administrator"])
    url = reverse("admin:lines_distributioncentre_change", args=[centre.pk])
    form = {"code": "DBN", "name": "Durban", "time_zone": "UTC", "max_age_days": 5}
    refused = text_of(client.post(url, {**form, "keep_detail_days": 3}))
    assert "greater than or equal to 30" in refused
    assert "everything is kept" in refused
    assert LOSS in text_of(client.post(url, {**form, "keep_detail_days": 30}, follow=True))
    assert LOSS in text_of(client.get(url))
