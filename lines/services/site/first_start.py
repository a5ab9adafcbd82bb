"""What a new installation gets: an administrator, and a centre to look round in."""

import secrets

from django.contrib.auth.models import User
from django.db import transaction

from lines.models import DistributionCentre, PickingLine
from lines.services.centres import centres
from lines.services.planning import plans, waves
from lines.services.planning.waves import Contents
from optimisation.generate import PROFILES, generate

ADMIN = "admin"
DEMO_SKUS = 56
# A line for each wave; the last two have positions to spare.
DEMO_LINES = {"dense": 56, "medium": 60, "sparse": 58}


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
    return centre
