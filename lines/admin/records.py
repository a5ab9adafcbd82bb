"""What the admin only shows: waves, runs, and the record of changes."""

from datetime import UTC, datetime
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse

from lines import access
from lines.admin.base import ReadOnlyAdmin
from lines.models import AuditEvent, DistributionCentre, Run, Wave


def centre_time(row: Any, moment: datetime) -> str:
    zone = row.centre.zone if row.centre else UTC
    return f"{moment.astimezone(zone):%Y-%m-%d %H:%M:%S %Z}"


@admin.display(description="Created", ordering="created_at")
def created(row: Any) -> str:
    return centre_time(row, row.created_at)


class OwnCentres(admin.RelatedFieldListFilter):
    """The user's centres, found without reading every row of the list."""

    def field_choices(self, field: Any, request: HttpRequest, model_admin: Any) -> Any:
        own = access.within(DistributionCentre.objects.all(), request.user, model_admin.right)
        return [(centre.pk, str(centre)) for centre in own]


@admin.register(Wave)
class WaveAdmin(ReadOnlyAdmin):
    list_display = ["reference", "line", "status", "order_count", "sku_count", created]
    list_filter = ["status"]
    list_select_related = ["line__centre"]
    search_fields = ["reference"]
    fields = [
        *("reference", "line", "status", "order_count", "sku_count", "pick_count"),
        *("created_by", "pruned_at"),
    ]

    def view_on_site(self, wave: Wave) -> str:
        return reverse("wave", args=[wave.pk])


@admin.register(Run)
class RunAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "centre", "kind", "wave", "status", "attempt", created]
    list_filter = ["status", "kind"]
    list_select_related = ["centre", "wave"]
    fields = ["kind", "wave", "status", "options", "attempt", "worker", "error", "requested_by"]


@admin.register(AuditEvent)
class AuditEventAdmin(ReadOnlyAdmin):
    list_display = ["when", "centre", "username", "action", "subject"]
    list_filter = [("centre", OwnCentres)]
    show_full_result_count = False
    search_fields = ["username", "action", "subject"]
    fields = ["when", "centre", "username", "action", "subject", "detail"]

    @admin.display(ordering="at")
    def when(self, event: AuditEvent) -> str:
        return centre_time(event, event.at)
