from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from lines.access import Right
from lines.admin.base import CentreAdmin, ReadOnlyAdmin, user_of
from lines.admin.records import centre_time, created
from lines.models import Delivery, DeliveryState, Webhook
from lines.models.webhooks import EVENTS, usual_events
from lines.services.centres.edits import Changes
from lines.services.webhooks import outbox


class WebhookForm(forms.ModelForm):
    events = forms.MultipleChoiceField(
        choices=[(name, f"{label} ({name})") for name, label in EVENTS.items()],
        initial=usual_events,
        widget=forms.CheckboxSelectMultiple,
    )


@admin.register(Webhook)
class WebhookAdmin(CentreAdmin):
    right = Right.MANAGE
    form = WebhookForm
    list_display = ["url", "centre", "enabled"]

    def store(self, request: HttpRequest, row: Any, changes: Changes | None) -> None:
        outbox.save_webhook(row, changes, user=user_of(request))

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        outbox.delete_webhook(obj, user=user_of(request))

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Deliveries cannot be deleted one by one, but they go with their webhook."""
        return [f"{hook}, and its deliveries" for hook in objs], {"webhooks": len(objs)}, set(), []


@admin.register(Delivery)
class DeliveryAdmin(ReadOnlyAdmin):
    right = Right.MANAGE
    list_display = ["event", "webhook", created, "state", "attempts", "last_result", "next_try"]
    list_filter = ["state", "event"]
    list_select_related = ["webhook__centre"]
    fields = ["message_id", "webhook", "event", "payload", "state", "attempts", "last_result"]
    actions = ["send_again"]

    @admin.display
    def next_try(self, delivery: Delivery) -> str:
        pending = delivery.state == DeliveryState.PENDING
        return centre_time(delivery, delivery.next_attempt_at) if pending else ""

    @admin.action(description="Send again", permissions=["view"])
    def send_again(self, request: HttpRequest, queryset: QuerySet[Delivery]) -> None:
        count = outbox.send_again(queryset, user=user_of(request))
        self.message_user(request, f"Queued to be sent again: {count}.")
