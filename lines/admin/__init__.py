"""Set-up in the Django admin. Importing a module registers its models."""

from lines.admin import centres, people, records, rules, webhooks

__all__ = ["centres", "people", "records", "rules", "webhooks"]
