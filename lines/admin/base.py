"""The admin goes by centre roles, as pages and API do, and not by Django's permissions."""

from typing import Any, ClassVar, cast

from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import CharField, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html

from lines import access
from lines.access import Right
from lines.form_fields import TrimmedField
from lines.services.centres.edits import Changes
from lines.services.errors import Conflict


def user_of(request: HttpRequest) -> User:
    return cast(User, request.user)


def suggest(request: HttpRequest, action: str, address: str) -> None:
    """Point to the next step of setting up."""
    messages.info(request, format_html('Next: <a href="{}">{}</a>.', address, action))


class ServiceAdmin(admin.ModelAdmin):
    """Writes through services, and changes only the fields that the user edited in the form."""

    def store(self, request: HttpRequest, row: Any, changes: Changes | None) -> None:
        """Hand a new row, or a stored one and its changes, to its service."""
        raise NotImplementedError

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kw: Any
    ) -> Any:
        form = super().get_form(request, obj, change=change, **kw)

        class TrackedForm(form):  # type: ignore[valid-type, misc]
            def __init__(self, *args: Any, **kwargs: Any) -> None:
                """The form carries the values that it was opened with, to tell what was edited."""
                super().__init__(*args, **kwargs)
                if not self.is_bound or any(name.startswith("initial-") for name in self.data):
                    for field in self.fields.values():
                        field.show_hidden_initial = not field.disabled

        return TrackedForm if obj else form

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        changes = {name: getattr(obj, name) for name in form.changed_data} if change else None
        try:
            self.store(request, obj, changes)
        except ValidationError as error:
            raise Conflict(
                "Someone else changed this while your form was open, and the two changes do not "
                f"go together: {' '.join(error.messages)} Open it again."
            ) from error

    @transaction.atomic
    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        for row in queryset.order_by(getattr(self.model, "CENTRE_PATH", "pk"), "pk"):
            self.delete_model(request, row)


class CentreAdmin(ServiceAdmin):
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
        form = super().get_form(request, obj, change=change, **kw)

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


class ReadOnlyAdmin(CentreAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return self.readonly_fields
