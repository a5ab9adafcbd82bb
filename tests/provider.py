"""An OpenID Connect provider on loopback, which checks its client as a real one does."""

import hashlib
import json
import secrets
import threading
import time
from base64 import b64encode, urlsafe_b64encode
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives.asymmetric import rsa

from lines import oidc

CLIENT, SECRET = "pickweb", "the client's secret"
PAGE = """<!doctype html><title>Provider</title><link rel="icon" href="data:,">
<form method="post"><label>Account <input name="account"></label><button>Go on</button></form>"""


@cache
def key(_name="the provider's"):
    return rsa.generate_private_key(65537, 2048)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        ours, path = self.server, urlsplit(self.path).path
        if path == "/.well-known/openid-configuration":
            routes = ("authorization_endpoint", "token_endpoint", "userinfo_endpoint", "jwks_uri")
            self.reply({"issuer": ours.url, **{r: f"{ours.url}/{r}" for r in routes}} | ours.about)
        elif path == "/jwks_uri":
            public = jwt.algorithms.RSAAlgorithm.to_jwk(key().public_key(), as_dict=True)
            self.reply({"keys": [public | {"kid": "1"}]})
        elif path == "/userinfo_endpoint":
            account = self.headers["Authorization"].removeprefix("Bearer ")
            self.reply({"sub": account} | ours.accounts[account] | ours.userinfo)
        elif path == "/authorization_endpoint":
            ours.asked.append(self.query())
            self.reply(PAGE, kind="text/html")
        else:
            self.reply({}, 404)

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        if self.path == "/token_endpoint":
            return self.exchange(form)
        asked, code = self.query(), secrets.token_hex()
        self.server.codes[code] = asked, form["account"]
        known = form["account"] in self.server.accounts
        answer = {"state": asked["state"]} | ({"code": code} if known else {"error": "denied"})
        self.reply("", 302, Location=f"{asked['redirect_uri']}?{urlencode(answer)}")

    def exchange(self, form):
        ours = self.server
        asked, account = ours.codes.pop(form["code"])
        proof = urlsafe_b64encode(hashlib.sha256(form["code_verifier"].encode()).digest())
        if "client_secret_post" in ours.about.get("token_endpoint_auth_methods_supported", ()):
            is_client = form.get("client_secret") == SECRET
        else:
            basic = b64encode(f"{CLIENT}:{SECRET}".encode()).decode()
            is_client = self.headers["Authorization"] == f"Basic {basic}"
        if not is_client or proof.rstrip(b"=").decode() != asked["code_challenge"]:
            return self.reply({"error": "invalid_client"}, 401)
        now = int(time.time())
        claims = {"iss": ours.url, "sub": account, "aud": CLIENT, "iat": now, "exp": now + 300}
        claims |= {"nonce": asked["nonce"]} | ours.accounts[account] | ours.token
        claims = {name: value for name, value in claims.items() if value is not None}
        token = jwt.encode(claims, *ours.signing, headers=ours.header)
        self.reply({"access_token": account, "token_type": "Bearer", "id_token": token})

    def query(self):
        return dict(parse_qsl(urlsplit(self.path).query))

    def reply(self, body, status=200, kind="application/json", **headers):
        self.send_response(status)
        for name, value in {"Content-Type": kind, **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write((body if isinstance(body, str) else json.dumps(body)).encode())

    def log_message(self, *_):
        pass


@contextmanager
def providing(settings):
    """Turns sign-on on, and yields the provider. Its `accounts` are claims by subject.

    `about`, `token` and `userinfo` override what it says; a claim of None is left out.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.accounts, server.codes, server.asked = {}, {}, []
        server.about, server.token, server.userinfo = {}, {}, {}
        server.signing, server.header = (key(), "RS256"), {"kid": "1"}
        settings.OIDC_ISSUER = server.url
        settings.OIDC_RP_CLIENT_ID, settings.OIDC_RP_CLIENT_SECRET = CLIENT, SECRET
        settings.AUTHENTICATION_BACKENDS = [*settings.AUTHENTICATION_BACKENDS, "lines.oidc.Backend"]
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield server
        finally:
            server.shutdown()
            oidc.provider.cache_clear()
