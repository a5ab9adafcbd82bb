"""Every write and workflow. Pages, API, admin, tasks and commands only call these."""
