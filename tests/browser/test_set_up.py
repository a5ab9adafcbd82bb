from django.urls import reverse
from playwright.sync_api import expect

from lines.models import AdjacencyRule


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
