"""Doing a request once, however often it is sent."""

from collections.abc import Callable

from django.contrib.auth.models import User
from django.db import IntegrityError, transaction

from lines.models import IdempotentAnswer
from lines.services.errors import Conflict
from lines.services.locks import atomic_in_turn


def earlier_answer(user: User, key: str, fingerprint: str) -> IdempotentAnswer | None:
    answer = IdempotentAnswer.objects.filter(user=user, key=key).first()
    if answer and answer.fingerprint != fingerprint:
        raise Conflict(
            "This Idempotency-Key was used for a different request. Use a new key for each.",
            code="key_reused",
        )
    return answer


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
