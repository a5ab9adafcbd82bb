"""Deleting the selected rows, however many.

Django's page asks "are you sure?" with a field for each row, and then refuses its own form once
that has a thousand. Ours repeats the choice of "all", with a digest of the rows that it showed.
"""

import hashlib
from typing import Any

from django.contrib import admin, messages
from django.contrib.admin import actions
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse


@admin.action(permissions=["delete"], description="Delete selected %(verbose_name_plural)s")
@transaction.atomic
def delete_selected(
    model_admin: admin.ModelAdmin, request: HttpRequest, queryset: QuerySet[Any]
) -> HttpResponse | None:
    digest = hashlib.sha256(repr(sorted(row.pk for row in queryset)).encode()).hexdigest()
    if request.POST.get("shown", digest) != digest:
        message = "The list changed while you were asked, so nothing was deleted. Choose again."
        model_admin.message_user(request, message, messages.WARNING)
        return None
    response = actions.delete_selected(model_admin, request, queryset)
    if isinstance(response, TemplateResponse) and response.context_data:
        response.template_name = "admin/confirm_deleting.html"
        response.context_data |= {"shown": digest, "all": request.POST.get("select_across") == "1"}
    return response


admin.site.add_action(delete_selected)
