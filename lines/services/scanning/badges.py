"""A centre's own pickers, and how they sign in on a shared device."""

from django.contrib.auth.models import User

from lines.models import Badge, DistributionCentre, Picker
from lines.services.centres import edits
from lines.services.centres.edits import Changes
from lines.services.errors import Conflict
from lines.services.scanning.codes import bare

BADGE_KEY = "badge"  # in a device's session: the id of the badge that signed in last


def save_badge(badge: Badge, changes: Changes | None = None, *, user: User) -> Badge:
    """Add or change a picker, as `edits.save` does."""
    return edits.save(badge, changes, noun="picker", user=user)[0]


def delete_badge(badge: Badge, *, user: User) -> None:
    edits.delete(badge, noun="picker", user=user)


def identify(centre: DistributionCentre, text: str) -> tuple[str, Badge | None]:
    """The picker who scanned this badge or typed this name, and their badge if it was one.

    Raises:
        Conflict: The badge is switched off, or the centre requires one and this is none.
    """
    badge = centre.badges.filter(code__iexact=bare(text)).order_by("-active").first()
    if badge and badge.active:
        return badge.name, badge
    if badge or centre.badges_required:
        raise Conflict("This badge does not sign in here. Ask a supervisor.", code="badge_required")
    return text, None


def require_badge(centre: DistributionCentre, badge_id: int | None, picker: str) -> None:
    """Raise `Conflict` if the centre requires badges, and this device's is not this picker's."""
    if not centre.badges_required:
        return
    badge = centre.badges.filter(pk=badge_id or 0, active=True).first()
    if badge is None or Picker.key_of(badge.name) != Picker.key_of(picker):
        raise Conflict("Scan your badge first.", code="badge_required")
