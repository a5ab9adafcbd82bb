import re

from django.urls import reverse
from playwright.sync_api import expect

from lines.models import AdjacencyRule, Sku


def test_two_people_edit_one_rule_and_both_edits_stay(visit, centre):
    rule = AdjacencyRule.objects.create(centre=centre, name="Mixed", kind="group", skus=["a", "b"])
    first, second = visit("planner"), visit("administrator")
    for page in (first, second):
        page.get_by_role("heading", name=centre.name).wait_for()
        page.goto(reverse("admin:lines_adjacencyrule_change", args=[rule.pk]))
    first.locator("#id_skus").fill("a\nb\nc")
    second.locator("#id_separation").fill("3")
    for page in (first, second):
        page.get_by_role("button", name="Save", exact=True).click()
        expect(page.get_by_text("was changed successfully")).to_be_visible()
    rule.refresh_from_db()
    assert (rule.skus, rule.separation) == (["a", "b", "c"], 3)


def test_twelve_hundred_skus_are_deleted_at_once_but_only_those_that_were_shown(centre, visit):
    codes = [*(f"old-{number}" for number in range(1200)), "kept"]
    Sku.objects.bulk_create(Sku(centre=centre, code=code) for code in codes)
    page = visit("planner")

    def ask(count):
        page.goto(reverse("admin:lines_sku_changelist") + "?q=old")
        page.locator("#action-toggle").check()
        page.get_by_text(re.compile(f"Select all {count}")).click()
        page.locator("select[name=action]").select_option("delete_selected")
        page.locator("button[name=index]").click()
        expect(page.get_by_text("This cannot be undone")).to_be_visible()

    ask("1,?200")
    centre.skus.create(code="old-but-unseen")
    page.get_by_role("button", name="Yes").click()
    expect(page.get_by_text("nothing was deleted")).to_be_visible()
    assert centre.skus.count() == 1202

    ask("1,?201")
    page.get_by_role("button", name="Yes").click()
    expect(page.get_by_text("Successfully deleted 1201 SKUs")).to_be_visible()
    assert [sku.code for sku in centre.skus.all()] == ["kept"]
