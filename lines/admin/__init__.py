"""Set-up in the Django admin. Importing a module registers its models."""

from lines.admin import centres, deleting, people, records, rules, webhooks

__all__ = ["centres", "deleting", "people", "records", "rules", "webhooks"]
