from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse

from lines.access import Right
from lines.admin.base import CentreAdmin, suggest, user_of
from lines.admin.records import OwnCentres, centre_time
from lines.models import Badge, DistributionCentre, PendingSku, PickingLine, Shift, Sku, Wave
from lines.models.centres import AGE_FIELDS, time_zones
from lines.models.picking_lines import TIME_FIELDS
from lines.services.centres import centres, shifts, skus
from lines.services.centres.edits import Changes
from lines.services.scanning import badges
from lines.services.site.retention import pruning
from optimisation import InputError
from optimisation.labels import Labels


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
    fieldsets = [
        (None, {"fields": ["code", "name", "time_zone", "max_age_days", "badges_required"]}),
        (
            "Retention",
            {
                "fields": [*AGE_FIELDS, "what_goes"],
                "description": "What is past these ages is removed for good. That starts a day "
                "after you change one, so there is time to check what will go.",
            },
        ),
    ]
    readonly_fields = ["what_goes"]
    list_display = ["code", "name", "time_zone"]
    list_filter = []
    list_select_related = False

    @admin.display
    def what_goes(self, shown: DistributionCentre) -> str:
        """By the stored ages, and not by those of a form that was refused."""
        centre = DistributionCentre.objects.filter(pk=shown.pk).first()
        if centre is None or centre.retention_starts_at is None:
            return "Nothing: everything is kept."
        when = "Within the hour"
        if centre.in_grace:
            when = f"From {centre_time(centre, centre.retention_starts_at)}"
        return " ".join(
            [f"{when}, this goes for good.", *pruning.in_words(pruning.preview(centre))]
        )

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.is_superuser

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.is_superuser

    def store(self, request: HttpRequest, row: Any, changes: Changes | None) -> None:
        centre = centres.save_centre(row, changes, user=user_of(request))
        if centre.in_grace and set(changes or ()).intersection(AGE_FIELDS):
            messages.warning(request, self.what_goes(centre))
        if changes is None:
            add_line = reverse("admin:lines_pickingline_add", query={"centre": row.pk})
            suggest(request, "give it a picking line", add_line)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        centres.delete_centre(obj, user=user_of(request))

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Counts, where Django would list every order line."""
        counts = {
            "lines": PickingLine.objects.filter(centre__in=objs).count(),
            "SKUs": Sku.objects.filter(centre__in=objs).count(),
            "waves": Wave.objects.filter(line__centre__in=objs).count(),
        }
        return [f"{centre}, and everything in it" for centre in objs], counts, set(), []


class LineForm(forms.ModelForm):
    """Labels and blocked positions are typed as text, and stored as lists."""

    labels = forms.CharField(
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="One for each position, in walking order, such as A01..A28, B28..B01. Empty "
        "for numbers from 1.",
    )
    blocked = forms.CharField(
        label="Blocked positions",
        required=False,
        help_text="Those that must stay empty, by label or number, such as A07, A12..A14.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        labels = self.instance.position_labels
        self.initial["labels"] = str(labels)
        self.initial["blocked"] = ", ".join(map(labels.name, self.instance.blocked))

    def clean_labels(self) -> list[str]:
        try:
            return list(Labels.parse(self.cleaned_data["labels"]).names)
        except InputError as error:
            raise forms.ValidationError(str(error)) from None

    def clean_blocked(self) -> list[int]:
        if "blocked" not in self.changed_data or "labels" in self.errors:
            return list(self.instance.blocked)  # a pillar stays where it is when labels change
        labels = Labels(self.cleaned_data["labels"])
        try:
            return sorted(set(labels.positions(self.cleaned_data["blocked"])))
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


@admin.register(PickingLine)
class PickingLineAdmin(CentreAdmin):
    form = LineForm
    list_display = ["code", "centre", "locations", "pickers", "relaxed", "batch"]
    fieldsets = [
        (None, {"fields": ["centre", "code", "locations", "pickers", "build_minutes"]}),
        ("On the floor", {"fields": ["labels", "blocked", "position_metres"]}),
        ("Way of picking", {"fields": ["relaxed", "batch", "batch_units"]}),
        ("Scanning", {"fields": ["verification", "carton_stickers"]}),
        (
            "Times",
            {
                "fields": TIME_FIELDS,
                "description": "For the simulation and the expected finish. After a wave has "
                "been picked, its review page offers times fitted to this line.",
            },
        ),
    ]

    def store(self, request: HttpRequest, row: Any, changes: Changes | None) -> None:
        centres.save_line(row, changes, user=user_of(request))
        if changes is None:
            suggest(request, "plan a wave", reverse("new_wave", args=[row.centre_id]))

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        centres.delete_line(obj, user=user_of(request))


@admin.register(Sku)
class SkuAdmin(CentreAdmin):
    list_filter = [("centre", OwnCentres)]
    show_full_result_count = False  # a second count, of what may be hundreds of thousands
    list_display = ["code", "centre", "style", "colour", "size", "description"]
    fields = [
        *("centre", "code", "description", "style", "colour", "size"),
        *("positions_needed", "barcode"),
    ]
    search_fields = ["code", "barcode", "style", "colour", "description"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return ["centre", "code"] if obj else []  # plans know a SKU by its code

    def store(self, request: HttpRequest, row: Any, changes: Changes | None) -> None:
        skus.save_sku(row, changes, user=user_of(request))

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        skus.delete_skus([obj], user=user_of(request))

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        skus.delete_skus(queryset, user=user_of(request))

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        waves = skus.waves_using(objs)
        counts = {"SKUs": len(objs)}
        users = [f"Wave {wave}" for wave in waves[:20]]
        users += ["The backlog"] * PendingSku.objects.filter(sku__in=objs).exists()
        return [str(sku) for sku in objs], counts, set(), users


@admin.register(Badge)
class BadgeAdmin(CentreAdmin):
    list_display = ["name", "centre", "active"]
    fields = ["centre", "name", "code", "active"]
    search_fields = ["name", "code"]

    def store(self, request: HttpRequest, row: Any, changes: Changes | None) -> None:
        badges.save_badge(row, changes, user=user_of(request))
        if changes is None:
            suggest(request, "print the badges", reverse("badges", args=[row.centre_id]))

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        badges.delete_badge(obj, user=user_of(request))


@admin.register(Shift)
class ShiftAdmin(CentreAdmin):
    list_display = ["hours", "centre", "pickers"]
    fields = ["centre", "hours", "pickers"]

    def store(self, request: HttpRequest, row: Any, changes: Changes | None) -> None:
        shifts.save_shift(row, changes, user=user_of(request))
        suggest(request, "schedule the backlog", reverse("board", args=[row.centre_id]))

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        shifts.delete_shift(obj, user=user_of(request))
