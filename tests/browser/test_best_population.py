from playwright.sync_api import expect

from tests.browser.driver import PATIENCE_MS, serve

SMALL_TRAPS = "/?task1=trap:k=4,m=5&task2=trap:k=4,m=5&population=40&budget=30000&tab=why"


def test_the_ladder_finds_the_best_populations_and_a_click_loads_one(new_tab, tmp_path):
    with serve(many_seeds=True, MFLTGA_DATA=tmp_path) as (address, _):
        tab = new_tab(address).open(SMALL_TRAPS)
        tab.button("Find each side's best population").click()
        finding = tab.page.locator("[data-key='best population']")
        expect(finding).to_contain_text("The best population is", timeout=PATIENCE_MS)
        said = finding.inner_text()
        points = tab.settle().panel("populations").locator(".point")
        expect(points).to_have_count(14)
        points.last.scroll_into_view_if_needed()
        points.last.click(force=True)
        expect(tab.field("Population")).to_have_value("160")
        expect(tab.settle().button("Try around 160")).to_be_visible()
        assert finding.inner_text() == said
        tab.page.goto("about:blank")  # The page must not outlive its server.
