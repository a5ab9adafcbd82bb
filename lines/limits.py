"""Limits of the service. Those of files and solvers stand beside their code."""

from optimisation.limits import setting

MAX_QUEUED_RUNS = setting("PICKWEB_MAX_QUEUED_RUNS", 200)  # for one centre
MAX_RUN_ATTEMPTS = setting("PICKWEB_MAX_RUN_ATTEMPTS", 3, most=100)
MAX_JSON_DEPTH = 20
MAX_JSON_CONTAINERS = setting("PICKWEB_MAX_JSON_CONTAINERS", 1_000_000)  # objects and lists
MAX_KEY_LENGTH = 255  # of an Idempotency-Key
MAX_PAGE_SIZE = setting("PICKWEB_MAX_PAGE_SIZE", 1000, least=100)
MAX_BULK_SKUS = setting("PICKWEB_MAX_BULK_SKUS", 20_000)  # in one request
MAX_BACKLOG_LINES = setting("PICKWEB_MAX_BACKLOG_LINES", 2_000_000)
MAX_COMPARED_PLANS = 6
MAX_STICKERS = setting("PICKWEB_MAX_STICKERS", 2400, least=240)  # printed at once
MAX_TOKEN_DAYS = setting("PICKWEB_MAX_TOKEN_DAYS", 730, most=36_500)
