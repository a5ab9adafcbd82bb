"""Doing a request once, however often it is sent."""

from collections.abc import Callable, Collection
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.db.models import Model
from django.utils import timezone

from lines.models import IdempotentAnswer
from lines.services.errors import Conflict
from lines.services.locks import atomic_in_turn

ANSWERS_KEPT = timedelta(days=7)


def earlier_answer(user: User, key: str, fingerprint: str) -> IdempotentAnswer | None:
    """The answer that this user's key got, if any.

    Raises:
        Conflict: The key was used for a request with another fingerprint.
    """
    answer = IdempotentAnswer.objects.filter(user=user, key=key).first()
    if answer and answer.fingerprint != fingerprint:
        raise Conflict(
            "This Idempotency-Key was used for a different request. Use a new key for each.",
            code="key_reused",
        )
    return answer


def require_kept(model: type[Model], ids: Collection[int]) -> None:
    """Check that the rows which an earlier answer reports are still there.

    Raises:
        Conflict: One has been deleted. A late repeat must neither report it nor make it again.
    """
    kept = model._default_manager.filter(pk__in=ids).values_list("pk", flat=True)
    if gone := set(ids).difference(kept):
        raise Conflict(
            f"This request was carried out, but its {model._meta.verbose_name} {min(gone)} has "
            "since been deleted or withdrawn. To carry it out again, send it with a new key.",
            code="result_gone",
        )


def delete_expired() -> None:
    IdempotentAnswer.objects.filter(created_at__lt=timezone.now() - ANSWERS_KEPT).delete()


@atomic_in_turn()
def answer_once(
    user: User, key: str, fingerprint: str, work: Callable[[], tuple[int, str]]
) -> IdempotentAnswer:
    """Do the work and keep its status and body, unless this key has been answered.

    The key is stored first, in the work's own transaction. A twin request therefore waits
    for the first one's answer, and work that raises leaves the key free.
    """
    try:
        with transaction.atomic():
            answer = IdempotentAnswer.objects.create(user=user, key=key, fingerprint=fingerprint)
    except IntegrityError:
        if twins := earlier_answer(user, key, fingerprint):
            return twins
        raise
    answer.status, answer.body = work()
    answer.save(update_fields=["status", "body"])
    return answer
