from django.contrib.auth.models import User

from lines.models import DistributionCentre, Run, Wave
from lines.services.site import first_start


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
    assert {run.wave for run in Run.objects.all()} == set(Wave.objects.all())
