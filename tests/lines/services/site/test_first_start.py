import pytest
from django.contrib.auth.models import User

from lines.models import Backtest, DistributionCentre, Run, Wave
from lines.services.site import first_start
from optimisation.history.synthetic import TIMES
from tests.factories import work_off


def test_each_installation_gets_a_password_of_its_own(transactional_db):
    first = first_start.set_up(demo=False)
    assert User.objects.get(username="admin", is_superuser=True).check_password(first)
    User.objects.all().delete()
    assert first_start.set_up(demo=False) != first
    assert not DistributionCentre.objects.exists()


def test_a_given_password_is_not_shown_and_later_starts_leave_it(transactional_db):
    assert first_start.set_up(password="the first", demo=False) is None
    assert first_start.set_up(password="the second") is None
    assert User.objects.get().check_password("the first")
    assert not DistributionCentre.objects.exists()


def test_the_demo_waves_are_marked_synthetic_and_queued(transactional_db):
    first_start.set_up()
    assert [wave.synthetic for wave in Wave.objects.all()] == [True] * 3
    assert {run.wave for run in Run.objects.exclude(wave=None)} == set(Wave.objects.all())


def test_the_demo_has_a_synthetic_log_whose_times_come_back(transactional_db):
    first_start.set_up()
    Run.objects.filter(backtest=None).delete()
    Run.objects.update(options={"iterations": 1, "batch": 1})
    work_off()
    backtest = Backtest.objects.get(synthetic=True)
    assert backtest.load().times.walk_seconds == pytest.approx(TIMES.walk_seconds, rel=0.05)
    assert backtest.load().replayed.agrees
