"""What a new installation gets: an administrator, and a centre to look round in."""

import secrets
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from lines import files
from lines.models import DistributionCentre, PickingLine, Shift
from lines.services.centres import centres, shifts
from lines.services.planning import backtests, plans, waves
from lines.services.planning.waves import Contents
from lines.services.scheduling import backlog, schedules
from optimisation.generate import PROFILES, generate, generate_demand
from optimisation.history.synthetic import synthetic_waves

ADMIN = "admin"
DEMO_SKUS = 56
# A line for each wave; the last two have positions to spare.
DEMO_LINES = {"dense": 56, "medium": 60, "sparse": 58}
DEMO_SHIFT, DEMO_PICKERS = "Mon-Fri 06:00-14:00 break 10:00-10:30", 8
DEMO_BACKLOG = (600, 10 * DEMO_SKUS, 60)  # branches, SKUs, and picks for a branch
DEMO_SECONDS, DEMO_BACKTEST_SECONDS = 10, 1.5


@transaction.atomic
def set_up(*, password: str = "", demo: bool = True) -> str | None:
    """Create the administrator and the demo centre, unless there is a user already.

    Returns:
        The administrator's password, if none was given and one was generated.
    """
    if User.objects.exists():
        return None
    generated = None if password else secrets.token_urlsafe(12)
    admin = User.objects.create_superuser(ADMIN, password=password or generated)
    if demo and not DistributionCentre.objects.exists():
        create_demo(admin)
    return generated


def create_demo(user: User) -> DistributionCentre:
    centre = DistributionCentre(code="DEMO", name="Demo centre")
    centres.save_centre(centre, user=user)
    for number, (profile, locations) in enumerate(DEMO_LINES.items(), start=1):
        line = PickingLine(centre=centre, code=f"L{number}", locations=locations)
        centres.save_line(line, user=user)
        orders, picks = PROFILES[profile]
        problem = generate(orders, DEMO_SKUS, picks, seed=number, first_style=100 * number)
        wave = waves.create_wave(
            line=line,
            contents=Contents(problem.demand, problem.layout, problem.skus),
            user=user,
            reference=f"{profile.title()} wave",
            synthetic=True,
        )
        plans.request_comparison(wave, plans.options_for(line, {"arrange": "auto"}), user=user)
    _schedule_a_week(centre, user)
    _backtest_a_log(centre, user)
    return centre


def _schedule_a_week(centre: DistributionCentre, user: User) -> None:
    shifts.save_shift(Shift(centre=centre, hours=DEMO_SHIFT, pickers=DEMO_PICKERS), user=user)
    demand, skus = generate_demand(*DEMO_BACKLOG, first_style=1000)
    today = timezone.localdate(timezone=centre.zone)
    days = [day for n in range(7) if (day := today + timedelta(n)).weekday() < 5]
    received = {sku.code: days[at * len(days) // len(skus)] for at, sku in enumerate(skus)}
    backlog.add(centre, Contents(demand, skus=skus, received=received), user=user, synthetic=True)
    schedules.request_schedule(centre, {"time_limit": DEMO_SECONDS}, user=user)


def _backtest_a_log(centre: DistributionCentre, user: User) -> None:
    log = files.read_log({"log": files.Source("log", files.write_example_log("csv"))}).log
    skus = tuple(sku for wave in synthetic_waves() for sku in wave.skus)
    backtests.request_backtest(
        centre,
        backtests.LogContents(log, skus),
        {"time_limit": DEMO_BACKTEST_SECONDS, "locations": DEMO_SKUS},
        user=user,
        reference="Demo log",
        synthetic=True,
    )
