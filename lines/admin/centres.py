from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse

from lines.access import Right
from lines.admin.base import CentreAdmin, suggest, user_of
from lines.models import DistributionCentre, PickingLine, Sku, Wave
from lines.models.centres import TIME_FIELDS, time_zones
from lines.services.centres import centres


def _zones() -> list[tuple[str, str]]:
    return [(name, name) for name in sorted(time_zones())]


class CentreForm(forms.ModelForm):
    time_zone = forms.ChoiceField(
        choices=_zones, initial="UTC", help_text="Pages show times in this zone."
    )


@admin.register(DistributionCentre)
class DistributionCentreAdmin(CentreAdmin):
    right = Right.MANAGE
    form = CentreForm
    fields = ["code", "name", "time_zone", "max_age_days"]
    list_display = ["code", "name", "time_zone"]
    list_filter = []
    list_select_related = False

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.is_superuser

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        centres.save_centre(obj, user=user_of(request))
        if not change:
            add_line = reverse("admin:lines_pickingline_add", query={"centre": obj.pk})
            suggest(request, "give it a picking line", add_line)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        centres.delete_centre(obj)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Counts, where Django would list every order line."""
        counts = {
            "lines": PickingLine.objects.filter(centre__in=objs).count(),
            "SKUs": Sku.objects.filter(centre__in=objs).count(),
            "waves": Wave.objects.filter(line__centre__in=objs).count(),
        }
        return [f"{centre}, and everything in it" for centre in objs], counts, set(), []


@admin.register(PickingLine)
class PickingLineAdmin(CentreAdmin):
    list_display = ["code", "centre", "locations", "pickers", "relaxed", "pairs"]
    fieldsets = [
        (None, {"fields": ["centre", "code", "locations", "pickers"]}),
        ("Way of picking", {"fields": ["relaxed", "pairs", "pair_units"]}),
        (
            "Times",
            {
                "fields": TIME_FIELDS,
                "description": "For the simulation and the expected finish. After a wave has "
                "been picked, its review page offers times fitted to this line.",
            },
        ),
    ]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        centres.save_line(obj, user=user_of(request))
        if not change:
            suggest(request, "plan a wave", reverse("new_wave", args=[obj.centre_id]))

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        centres.delete_line(obj, user=user_of(request))


@admin.register(Sku)
class SkuAdmin(CentreAdmin):
    list_display = ["code", "centre", "style", "colour", "size", "description"]
    fields = ["centre", "code", "description", "style", "colour", "size"]
    search_fields = ["code", "style", "colour", "description"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return ["centre", "code"] if obj else []  # plans know a SKU by its code

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        waves = Wave.objects.filter(orders__lines__sku__in=objs).distinct()
        counts = {"SKUs": len(objs)}
        return [str(sku) for sku in objs], counts, set(), [f"Wave {wave}" for wave in waves[:20]]
