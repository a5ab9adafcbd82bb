"""The admin site, open to whoever may change something in some centre."""

from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from lines import access

HEADINGS = {"auth": "People", "axes": "Signing in"}


class Site(admin.AdminSite):
    site_header = "Pickweb set-up"
    site_title = "Pickweb"
    index_title = "Centres, lines, rules and people"

    def has_permission(self, request: HttpRequest) -> bool:
        user = request.user
        return user.is_active and (user.is_superuser or access.anywhere(user, access.Right.PLAN))

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        apps = super().get_app_list(request, app_label)
        for app in apps:
            app["name"] = HEADINGS.get(app["app_label"], app["name"])
        return sorted(apps, key=lambda app: app["app_label"] != "lines")

    def login(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """Only a signed-in user gets here: the login middleware sends the rest to our page."""
        if self.has_permission(request):
            return redirect("admin:index")
        raise PermissionDenied("Set-up is for planners and administrators.")
