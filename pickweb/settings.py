"""Settings, from the environment. docs/operations.md leads to all the variables."""

import logging
import os
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from optimisation.limits import setting
from pickweb import environment as env
from pickweb import state

DATA_DIR = state.data_dir()
os.environ.setdefault("NUMBA_CACHE_DIR", str(state.compiled_dir(DATA_DIR)))

DEBUG = env.switch("PICKWEB_DEBUG")
SECRET_KEY = env.text("PICKWEB_SECRET_KEY") or state.secret_key(DATA_DIR)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.names("PICKWEB_ALLOWED_HOSTS")]

INSTALLED_APPS = [
    "lines",
    "lines.apps.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
]

MIDDLEWARE = [
    "lines.middleware.DispatchTimer",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "lines.middleware.RefusalMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "lines.middleware.PageLoginMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "pickweb.urls"
WSGI_APPLICATION = "pickweb.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [state.ASSET_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.static", "lines.templatetags.figures"],
        },
    }
]

# Database

database: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "db.sqlite3"}
if env.text("DATABASE_URL"):
    database = env.database("DATABASE_URL")
if database.get("ENGINE") == "django.db.backends.sqlite3":
    # Without IMMEDIATE, two transactions that read and then write fail as "locked".
    database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
elif database.get("ENGINE") == "django.db.backends.postgresql":
    # Without the TCP limits, a server that vanished would be waited for a quarter of an hour.
    timeouts = {"connect_timeout": 5, "keepalives_idle": 5, "tcp_user_timeout": 15_000}
    database["OPTIONS"] = {**timeouts, "keepalives_interval": 5, **database.get("OPTIONS", {})}
    # Outside a transaction, a pooler such as PgBouncer would lose a cursor between two fetches.
    database["DISABLE_SERVER_SIDE_CURSORS"] = True
else:
    raise ImproperlyConfigured(
        "DATABASE_URL must look like postgres://user:password@host/name or sqlite:////path. "
        "Leave it unset to use SQLite in the data folder."
    )
DATABASES = {"default": {**database, "CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Background runs. Without a broker, `serve` runs the embedded worker.

BROKER_URL = env.broker("CELERY_BROKER_URL")
EMBEDDED_WORKER_THREADS = setting("PICKWEB_WORKER_THREADS", 2)
RUN_LEASE_SECONDS = setting("PICKWEB_LEASE_SECONDS", 15, least=2)
ALIVE_FILE = env.text("PICKWEB_ALIVE_FILE")

# Access

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "home"
KNOX_TOKEN_MODEL = "knox.AuthToken"

# Single sign-on. The names are mozilla-django-oidc's, but for the first four.
OIDC_ISSUER = env.issuer("PICKWEB_OIDC_ISSUER")
OIDC_NAME = env.text("PICKWEB_OIDC_NAME") or "your company account"
OIDC_GROUPS_CLAIM = env.text("PICKWEB_OIDC_GROUPS_CLAIM") or "groups"
OIDC_SESSION_HOURS = setting("PICKWEB_OIDC_SESSION_HOURS", 12, most=8760)
OIDC_RP_CLIENT_ID = env.text("PICKWEB_OIDC_CLIENT_ID")
OIDC_RP_CLIENT_SECRET = env.text("PICKWEB_OIDC_CLIENT_SECRET")
OIDC_RP_SCOPES = " ".join(dict.fromkeys(["openid", "profile", *env.names("PICKWEB_OIDC_SCOPES")]))
OIDC_AUTHENTICATION_CALLBACK_URL = "sign_on_callback"
OIDC_USE_PKCE = True
OIDC_TIMEOUT = 10
OIDC_VERIFY_SSL = env.text("SSL_CERT_FILE") or True
if OIDC_ISSUER and OIDC_RP_CLIENT_ID and OIDC_RP_CLIENT_SECRET:
    AUTHENTICATION_BACKENDS.append("lines.oidc.Backend")
elif OIDC_ISSUER or OIDC_RP_CLIENT_ID or OIDC_RP_CLIENT_SECRET:
    raise ImproperlyConfigured(
        "PICKWEB_OIDC_ISSUER must be set together with PICKWEB_OIDC_CLIENT_ID and "
        "PICKWEB_OIDC_CLIENT_SECRET."
    )

# A floor's handhelds often share one address, so one user's mistakes must not lock them all.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = setting("PICKWEB_MAX_WRONG_PASSWORDS", 5)
AXES_COOLOFF_TIME = setting("PICKWEB_LOCKOUT_MINUTES", 15, most=525_600) / 60  # hours
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_TEMPLATE = "registration/locked_out.html"
AXES_VERBOSE = False

# Behind a proxy that ends TLS and sets X-Forwarded-Proto.
HTTPS = env.switch("PICKWEB_HTTPS")
if HTTPS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
else:
    # Browsers ignore this header on plain HTTP, and log an error about it.
    SECURE_CROSS_ORIGIN_OPENER_POLICY = None

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly and Swagger UI style their elements
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# The most that one request may carry; a single file's limit is in lines/files/limits.py.
DATA_UPLOAD_MAX_MEMORY_SIZE = setting("PICKWEB_MAX_REQUEST_MB", 64) * 2**20

# Pages

LANGUAGE_CODE = "en-gb"
TIME_ZONE = "UTC"  # pages switch to their centre's zone
STATIC_URL = "/static/"
STATICFILES_DIRS: list[Path | tuple[str, Path]] = [state.ASSET_DIR / "static"]
if (plotly := find_spec("plotly")) and plotly.origin:
    STATICFILES_DIRS.append(("plotly", Path(plotly.origin).parent / "package_data"))
WHITENOISE_USE_FINDERS = True  # so that nobody has to run collectstatic
# Pages name these by their digest, and the picker's must find them in the cache when offline.
WHITENOISE_IMMUTABLE_FILE_TEST = r"^/static/pickweb/(picker/|css/base\.css)"

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "lines.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["lines.api.parsers.ShallowJSONParser"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "lines.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "lines.api.schema.Schema",
    "EXCEPTION_HANDLER": "lines.api.errors.handle",
    "UNICODE_JSON": False,  # an error may quote input that is not valid Unicode
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "Pickweb",
    "DESCRIPTION": "Plan waves on unidirectional picking lines, and dispatch them live.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "ENUM_NAME_OVERRIDES": {
        "RunStatus": "lines.models.runs.RunStatus",
        "RunKind": "lines.models.runs.RunKind",
        "WaveStatus": "lines.models.waves.WaveStatus",
        "EventKind": "lines.models.events.EventKind",
        "Verification": "lines.models.Verification",
        "RuleKind": "lines.models.rules.RuleKind",
    },
}

# Monitoring

METRICS_TOKEN = env.secret("PICKWEB_METRICS_TOKEN", least=20)

logging.captureWarnings(True)  # so that they too come in the chosen format
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {"()": "pickweb.logs.PlainLines"},
        "json": {"()": "pickweb.logs.JsonLines"},
    },
    "handlers": {
        "console": {
            "class": "logging.StreamHandler",
            "formatter": env.choice("PICKWEB_LOG_FORMAT", "plain", "json"),
        }
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "lines": {
            "level": env.choice("PICKWEB_LOG_LEVEL", "info", "debug", "warning", "error").upper()
        },
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
