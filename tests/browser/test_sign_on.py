from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.conftest import PHONE
from tests.provider import providing


def sign_on(page, account):
    page.get_by_role("link", name="Continue with your company account").click()
    page.get_by_label("Account").fill(account)
    page.get_by_role("button", name="Go on").click()


def test_an_administrator_maps_a_group_and_its_member_signs_on_and_out(settings, centre, visit):
    with providing(settings) as provider:
        provider.accounts["s1"] = {"preferred_username": "u1", "groups": ["DBN planners"]}
        page = visit(None, viewport=PHONE, hosts=[provider.url])
        page.goto(wanted := f"/centres/{centre.pk}/new-wave/")
        sign_on(page, "nobody")
        expect(page.get_by_role("alert")).to_contain_text("Your provider did not sign you in")
        sign_on(page, "s1")
        expect(page.get_by_role("alert")).to_contain_text("Your provider sent DBN planners")
        assert Axe().run(page).response["violations"] == []
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]

        set_up = visit("administrator")  # with a password, as ever
        set_up.get_by_role("link", name="Set-up").click()
        set_up.get_by_role("link", name="Sign-on groups", exact=True).click()
        set_up.locator(".object-tools .addlink").click()
        set_up.get_by_label("Group:").fill("DBN planners")
        set_up.get_by_label("Role:").select_option("planner")
        set_up.get_by_role("button", name="Save", exact=True).click()
        expect(set_up.get_by_text("was added successfully")).to_be_visible()

        page.goto(wanted)
        sign_on(page, "s1")
        page.wait_for_url(f"**{wanted}")
        page.locator(".account summary").click()
        expect(page.get_by_role("link", name="API tokens")).to_be_visible()
        expect(page.get_by_role("link", name="Change password")).to_have_count(0)

        page.get_by_role("button", name="Sign out").click()
        sign_on(page, "s1")
        expect(page.locator(".account summary")).to_have_text("u1")
        assert [asked.get("prompt") for asked in provider.asked] == [None, None, None, "login"]
