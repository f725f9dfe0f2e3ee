import os

from playwright.sync_api import expect

from tests.driver import Visitor, serving


def test_an_installed_copy_opens_the_dashboard_with_its_studies_and_theme(browser, need, tmp_path):
    command = need(
        os.environ.get("LIFETABLE_INSTALLED"), "LIFETABLE_INSTALLED does not name an installed command"
    )
    with serving([command, "app"], cwd=tmp_path) as (url, _):
        me = Visitor(browser, url, scheme="dark")
        expect(me.card("Double 2-year survivors")).to_contain_text("r 0.347")
        expect(me.page.get_by_test_id("stApp")).to_have_css("background-color", "rgb(18, 24, 23)")
        me.select("Population", "Barnacle")
        expect(me.card("Baseline")).to_contain_text("R0 1.283")
        me.context.close()
        assert not [request for request in me.requests if not request.startswith((url, "blob:", "data:"))]
