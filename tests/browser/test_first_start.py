"""The first start on a computer, when nothing has been compiled yet."""

from playwright.sync_api import expect

from tests.browser.driver import PATIENCE_MS, serve


def wait_for_progress(tab, percent):
    tab.page.wait_for_function(
        "least => document.querySelector('[role=progressbar]')?.ariaValueNow >= least",
        arg=percent,
        timeout=PATIENCE_MS,
    )


def test_the_first_start_explains_the_app_shows_progress_and_follows_the_link(new_tab, tmp_path):
    with serve(NUMBA_CACHE_DIR=tmp_path) as (address, _):
        tab = new_tab(address)
        welcome = tab.page.locator(".st-key-welcome")
        tab.page.goto(f"{address}/?scenario=related&seed=4")
        expect(welcome).to_contain_text("linkage tree", timeout=PATIENCE_MS)
        wait_for_progress(tab, 20)
        tab.page.reload()  # A second visit joins the compilation that is under way.
        wait_for_progress(tab, 60)
        expect(tab.panel("convergence")).to_be_visible(timeout=PATIENCE_MS)
        expect(tab.settle().field("Seed")).to_have_value("4")
        expect(welcome).to_have_count(0)
        tab.page.goto("about:blank")
