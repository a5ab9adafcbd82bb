"""The admin goes by centre roles, as pages and API do, and not by Django's permissions."""

from typing import Any, ClassVar, cast

from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.db.models import CharField, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html

from lines import access
from lines.access import Right
from lines.form_fields import TrimmedField


def user_of(request: HttpRequest) -> User:
    return cast(User, request.user)


def suggest(request: HttpRequest, action: str, address: str) -> None:
    """Point to the next step of setting up."""
    messages.info(request, format_html('Next: <a href="{}">{}</a>.', address, action))


class CentreAdmin(admin.ModelAdmin):
    """Shows and edits only the rows of centres where the user holds `right`."""

    right: ClassVar[Right] = Right.PLAN
    list_filter: ClassVar[Any] = [("centre", admin.RelatedOnlyFieldListFilter)]
    list_select_related: ClassVar[Any] = ["centre"]
    formfield_overrides: ClassVar[Any] = {CharField: {"form_class": TrimmedField}}

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return access.within(super().get_queryset(request), request.user, self.right)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """Nothing moves to another centre once it is made."""
        fixed = ["centre"] if obj and self.model.CENTRE_PATH == "centre" else []
        return [*super().get_readonly_fields(request, obj), *fixed]

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        model = db_field.related_model
        if hasattr(model, "CENTRE_PATH"):
            kwargs["queryset"] = access.within(model.objects.all(), request.user, self.right)
        if db_field.name == "centre" and kwargs["queryset"].count() == 1:
            kwargs["initial"] = kwargs["queryset"].get()
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kw: Any
    ) -> Any:
        form = super().get_form(request, obj, change, **kw)

        class CheckedForm(form):  # type: ignore[valid-type, misc]
            def _get_validation_exclusions(self) -> set[str]:
                """A read-only centre still takes part in "unique within its centre"."""
                excluded: set[str] = super()._get_validation_exclusions()
                return excluded - {"centre"} if obj else excluded

        return CheckedForm

    def allows(self, request: HttpRequest, obj: Any = None) -> bool:
        if obj is None:
            return access.anywhere(request.user, self.right)
        return self.right in access.rights(request.user, obj.centre)

    def has_module_permission(self, request: HttpRequest) -> bool:
        return self.allows(request)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.allows(request, obj)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.allows(request)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.allows(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.allows(request, obj)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        for row in queryset:
            self.delete_model(request, row)


class ReadOnlyAdmin(CentreAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return self.readonly_fields
