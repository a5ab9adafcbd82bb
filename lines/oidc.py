"""OpenID Connect's code flow, by mozilla-django-oidc. Imported only if sign-on is set up.

We add what the library leaves out: finding the provider's endpoints, and checking that a token
is from that provider and for this client.
"""

from datetime import timedelta
from functools import cache
from typing import Any

import jwt
import requests
from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.models import User
from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, HttpResponse
from mozilla_django_oidc import auth, utils, views

from lines.services.centres import sign_on
from lines.services.errors import Conflict

Claims = dict[str, Any]

ALGORITHMS = ("RS256", "ES256")
CLOCK_SKEW = timedelta(minutes=2)
# What an absent, misconfigured or dishonest provider can cause. The last two: a malformed answer.
FAULTS = (requests.RequestException, jwt.PyJWTError, SuspiciousOperation, KeyError, ValueError)


@cache
def provider(issuer: str) -> dict[str, Any]:
    """The library's settings, from the provider's description of itself."""
    found = _fetch(f"{issuer}/.well-known/openid-configuration")
    if found["issuer"].rstrip("/") != issuer:
        raise ValueError(f"PICKWEB_OIDC_ISSUER should be {found['issuer']}, says the provider")
    offered = found.get("id_token_signing_alg_values_supported", ())
    methods = found.get("token_endpoint_auth_methods_supported", ())
    return {
        "ISSUER": found["issuer"],
        "OIDC_OP_AUTHORIZATION_ENDPOINT": found["authorization_endpoint"],
        "OIDC_OP_TOKEN_ENDPOINT": found["token_endpoint"],
        "OIDC_OP_USER_ENDPOINT": found.get("userinfo_endpoint"),
        "OIDC_OP_JWKS_ENDPOINT": found["jwks_uri"],
        "OIDC_RP_SIGN_ALGO": next((name for name in ALGORITHMS if name in offered), ALGORITHMS[0]),
        "OIDC_TOKEN_USE_BASIC_AUTH": "client_secret_post" not in methods,
    }


class _Discovered:
    @staticmethod
    def get_settings(name: str, *default: Any) -> Any:
        found = provider(settings.OIDC_ISSUER)
        return found[name] if name in found else utils.import_from_settings(name, *default)


class Start(_Discovered, views.OIDCAuthenticationRequestView):
    ask_again = False

    def get_extra_params(self, request: HttpRequest) -> dict[str, str]:
        return {"prompt": "login"} if self.ask_again else {}


class Callback(views.OIDCAuthenticationCallbackView):
    def login_success(self) -> HttpResponse:
        response = super().login_success()
        # Only a sign-in tells us that someone has left, or changed groups.
        self.request.session.set_expiry(timedelta(hours=settings.OIDC_SESSION_HOURS))
        return response

    def login_failure(self) -> HttpResponse:
        raise Conflict("That sign-in was not begun in this browser, or is too old. Try again.")


class Backend(ModelBackend):
    """The library's own would ask for the endpoints on every request, and keep a deactivated
    user signed in."""

    def authenticate(  # type: ignore[override]
        self, request: HttpRequest, *, nonce: str, code_verifier: str
    ) -> User | None:
        return _Exchange().authenticate(request, nonce=nonce, code_verifier=code_verifier)


class _Exchange(_Discovered, auth.OIDCAuthenticationBackend):
    def retrieve_matching_jwk(self, token: str) -> jwt.PyJWK:
        """A provider with one key need not name it, which the library does not allow."""
        keys = jwt.PyJWKSet.from_dict(_fetch(self.OIDC_OP_JWKS_ENDPOINT))
        named = jwt.get_unverified_header(token)
        return keys[named["kid"]] if "kid" in named else keys.keys[0]

    def get_payload_data(self, token: str, key: jwt.PyJWK) -> Claims:
        claims = jwt.decode(
            token,
            key,
            algorithms=[self.OIDC_RP_SIGN_ALGO],
            audience=self.OIDC_RP_CLIENT_ID,
            issuer=self.get_settings("ISSUER"),
            leeway=CLOCK_SKEW,
            options={"require": ["exp", "iat", "sub"]},
        )
        if claims.get("azp", self.OIDC_RP_CLIENT_ID) != self.OIDC_RP_CLIENT_ID:
            raise jwt.InvalidAudienceError("The token was given to another client")
        return claims

    def get_or_create_user(self, access_token: str, id_token: str, claims: Claims) -> User:
        """Some providers put the groups in the token, and others at their userinfo endpoint."""
        if settings.OIDC_GROUPS_CLAIM in claims.get("_claim_names", ()):
            raise Conflict(
                "You are in too many groups for your provider to send. Ask its administrator to "
                "send only those that are assigned to Pickweb."
            )
        if _groups(claims) is None and self.OIDC_OP_USER_ENDPOINT:
            more = self.get_userinfo(access_token, id_token, claims)
            if more["sub"] != claims["sub"]:
                raise ValueError("The provider's userinfo is about someone else")
            claims = more | claims
        return sign_on.admit(
            sign_on.Visitor(
                issuer=claims["iss"],
                subject=claims["sub"],
                username=claims.get("preferred_username") or claims.get("email") or claims["sub"],
                first_name=claims.get("given_name") or "",
                last_name=claims.get("family_name") or "",
                groups=_groups(claims) or (),
            )
        )


def _fetch(address: str) -> Any:
    answer = requests.get(address, timeout=settings.OIDC_TIMEOUT, verify=settings.OIDC_VERIFY_SSL)
    answer.raise_for_status()
    return answer.json()


def _groups(claims: Claims) -> tuple[str, ...] | None:
    found = claims.get(settings.OIDC_GROUPS_CLAIM)
    if found is None:
        return None
    return (found,) if isinstance(found, str) else tuple(map(str, found))  # one may come bare
