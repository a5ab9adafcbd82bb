from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest
from django.template.loader import render_to_string

from lines.admin.base import CentreAdmin, user_of
from lines.files.formats.sheets import trim
from lines.models import AdjacencyRule, RuleKind
from lines.services.centres import rules, skus
from lines.services.centres.edits import Changes
from optimisation import InputError
from optimisation.rules import ATTRIBUTES

GROUPS_SHOWN = 100


class LinesField(forms.CharField):
    """A list, typed one entry a line."""

    widget = forms.Textarea(attrs={"rows": 4, "cols": 40})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        entries = map(trim, super().clean(value).splitlines())
        return list(dict.fromkeys(filter(None, entries)))

    def has_changed(self, initial: Any, data: Any) -> bool:
        shown, typed = self.prepare_value(initial) or "", data or ""
        return shown.splitlines() != typed.splitlines()


class RuleForm(forms.ModelForm):
    attributes = forms.MultipleChoiceField(
        choices=[(name, name.title()) for name in ATTRIBUTES],
        widget=forms.CheckboxSelectMultiple,
        required=False,
        label="Shared attributes",
        help_text="SKUs that agree in all of these stay apart. With look-alike colours, ticking "
        "Style keeps them apart within a style only.",
    )
    colours = LinesField(required=False, help_text="One a line, such as Navy and Black.")
    skus = LinesField(required=False, label="SKUs", help_text="One code a line.")

    def clean_colours(self) -> list[str]:
        parts = (
            part.strip() for entry in self.cleaned_data["colours"] for part in entry.split(",")
        )
        return list(filter(None, parts))


@admin.register(AdjacencyRule)
class AdjacencyRuleAdmin(CentreAdmin):
    form = RuleForm
    list_display = ["name", "centre", "scope", "kind", "separation", "enabled"]
    list_select_related = ["centre", "line"]
    readonly_fields = ["catches"]
    fieldsets = [
        (None, {"fields": ["name", "centre", "line", "enabled", "separation"]}),
        ("What stays apart", {"fields": ["kind", "attributes", "colours", "skus", "catches"]}),
    ]

    class Media:
        js = ["pickweb/js/rule-form.js"]

    @admin.display(description="Scope")
    def scope(self, rule: AdjacencyRule) -> str:
        return f"Line {rule.line.code}" if rule.line else "Every line"

    @admin.display(description="SKUs it catches")
    def catches(self, rule: AdjacencyRule) -> str:
        try:
            groups = rules.caught_by(rule) if rule.pk else None
        except InputError:  # the form is being shown again, with its errors
            groups = None
        if groups is None:
            return 'Choose "Save and continue editing" to see them.'
        sampled = rule.kind != RuleKind.GROUP and skus.count(rule.centre) > rules.NEWEST_SKUS
        context = {
            "groups": groups[:GROUPS_SHOWN],
            "by_colour": rule.kind == RuleKind.COLOURS,
            "newest": rules.NEWEST_SKUS if sampled else None,
            "group_count": len(groups),
            "sku_count": sum(len(group.skus) for group in groups),
        }
        return render_to_string("admin/rule_catches.html", context)

    def store(self, request: HttpRequest, row: Any, changes: Changes | None) -> None:
        rule = rules.save_rule(row, changes, user=user_of(request))
        if unknown := rules.unmatched(rule):
            listed = "; ".join(f"“{entry}”" for entry in unknown[:10])
            advice = "Check the spelling, and put one on each line."
            self.message_user(
                request, f"No SKU matches {listed} so far. {advice}", messages.WARNING
            )

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        rules.delete_rule(obj, user=user_of(request))
