"""Limits of the service. Those of files and solvers stand beside their code."""

MAX_QUEUED_RUNS = 200  # for one centre
MAX_RUN_ATTEMPTS = 3
MAX_JSON_DEPTH = 20
MAX_JSON_CONTAINERS = 1_000_000  # objects and lists in one request
MAX_KEY_LENGTH = 255  # of an Idempotency-Key
MAX_PAGE_SIZE = 1000
MAX_BULK_SKUS = 20_000  # in one request
MAX_BACKLOG_LINES = 2_000_000
MAX_COMPARED_PLANS = 6
MAX_STICKERS = 2400  # printed at once
MAX_TOKEN_DAYS = 730
