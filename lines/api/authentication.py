from typing import Any

from django.utils import timezone
from drf_spectacular.contrib.knox_auth_token import KnoxTokenScheme
from knox import auth
from knox.crypto import hash_token
from knox.models import AuthToken
from rest_framework.exceptions import AuthenticationFailed

NEEDED = ("expiry", "user__username", "user__is_active", "user__is_superuser")


class TokenAuthentication(auth.TokenAuthentication):
    """Knox's tokens in one query. Knox itself reads all the user's tokens on every call, and
    a floor may have one for each handheld."""

    def authenticate_credentials(self, token: bytes) -> Any:
        digest = hash_token(token.decode("latin-1"))
        tokens = AuthToken.objects.select_related("user").only(*NEEDED)
        try:
            stored = tokens.get(digest=digest)
        except AuthToken.DoesNotExist:
            raise AuthenticationFailed("This token is unknown, or has been revoked.") from None
        if stored.expiry and stored.expiry < timezone.now():
            raise AuthenticationFailed("This token has expired. Make a new one.")
        return self.validate_user(stored)


class TokenScheme(KnoxTokenScheme):
    target_class = f"{__name__}.TokenAuthentication"
    name = "token"
