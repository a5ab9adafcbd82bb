from typing import Any

import knox.admin  # noqa: F401  (registers its model, to be taken off below)
from django import forms
from django.conf import settings
from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import AdminPasswordChangeForm
from django.contrib.auth.models import Group, User
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from knox.models import AuthToken

from lines.access import Right
from lines.admin.base import CentreAdmin, ServiceAdmin, suggest, user_of
from lines.models import GroupRole, Identity, Membership
from lines.services.centres import people, sign_on
from lines.services.centres.edits import Changes

PASSWORD_PAGE = "auth_user_password_change"

# Roles take the place of groups, and users make their own tokens on the tokens page.
admin.site.unregister([User, Group, AuthToken])


class PasswordForm(AdminPasswordChangeForm):
    def save(self, commit: bool = True) -> Any:
        """Django would save the whole user. `PersonAdmin.log_change` stores the password."""
        return super().save(commit=False)


@admin.register(User)
class PersonAdmin(ServiceAdmin, UserAdmin):
    change_password_form = PasswordForm
    list_display = ["username", "first_name", "last_name", "is_active", "is_superuser"]
    list_filter = ["is_active", "is_superuser"]
    add_fieldsets = ((None, {"fields": ("username", "password1", "password2")}),)
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        (
            "Access",
            {
                "fields": ["is_active", "is_superuser"],
                "description": "A superuser administers the whole site. Anyone else gets a "
                "role in each centre, under Members.",
            },
        ),
    ]

    def store(self, request: HttpRequest, row: Any, changes: Changes | None) -> None:
        people.save_user(row, changes, user=user_of(request))
        if changes is None:
            add_member = reverse("admin:lines_membership_add", query={"user": row.username})
            suggest(request, "give them a role in a centre", add_member)

    def log_change(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        """This is the only hook of Django's password page that knows who made the change."""
        if request.resolver_match and request.resolver_match.url_name == PASSWORD_PAGE:
            people.save_password(obj, user=user_of(request))
        return super().log_change(request, obj, message)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        people.delete_user(obj, user=user_of(request))


class MembershipForm(forms.ModelForm):
    # Typed rather than listed, so that one centre does not see another's people.
    user = forms.ModelChoiceField(
        User.objects.all(),
        to_field_name="username",
        widget=forms.TextInput,
        label="Username",
        help_text="A site administrator adds users.",
        error_messages={"invalid_choice": "There is no user of that name."},
    )


@admin.register(Membership)
class MembershipAdmin(CentreAdmin):
    right = Right.MANAGE
    fields = ["centre", "user", "role"]
    form = MembershipForm
    list_display = ["user", "centre", "role"]
    list_select_related = ["centre", "user"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        granted = Identity.objects.filter(granted=OuterRef("pk"))
        return super().get_queryset(request).annotate(from_group=Exists(granted))

    def get_list_display(self, request: HttpRequest) -> Any:
        return [*self.list_display, *["given_by"] * bool(settings.OIDC_ISSUER)]

    @admin.display
    def given_by(self, membership: Any) -> str:
        return "a sign-on group" if membership.from_group else "an administrator"

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """A role from a group follows that group: the next sign-in would undo an edit."""
        return not getattr(obj, "from_group", False) and super().has_change_permission(request, obj)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        return ["centre", "user"] if obj else []

    def store(self, request: HttpRequest, row: Any, changes: Changes | None) -> None:
        people.save_membership(row, changes, user=user_of(request))

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        people.remove_membership(obj, user=user_of(request))


@admin.register(GroupRole)
class GroupRoleAdmin(CentreAdmin):
    right = Right.MANAGE
    fields = ["centre", "group", "role"]
    list_display = ["group", "centre", "role"]

    def has_module_permission(self, request: HttpRequest) -> bool:
        return bool(settings.OIDC_ISSUER) and super().has_module_permission(request)

    def store(self, request: HttpRequest, row: Any, changes: Changes | None) -> None:
        sign_on.save_group_role(row, changes, user=user_of(request))

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        sign_on.delete_group_role(obj, user=user_of(request))
