import pytest
from playwright.sync_api import expect

from tests.browser.driver import serve


def explore(tab):
    tab.fill("Seed", 4).press("Step", "Step pair", "Side by side").tab("Transfer")


def look_closely(tab):
    tab.press("Step").go("Crossover").press("Mask by mask", "Next pair", "Next kept", "Step")


def learn(tab):
    tab.open("/lessons?lesson=linkage&step=2").press("Step")


@pytest.mark.parametrize("walk", [explore, look_closely, learn])
def test_a_link_shows_the_same_moment_after_a_server_restart(new_tab, walk):
    first = new_tab().open()
    walk(first)
    link = first.page.url.removeprefix(first.address)
    with serve() as (address, _):
        second = new_tab(address).open(link)
        assert (second.status, second.pictures) == (first.status, first.pictures)
        expect(second.page.get_by_test_id("stTopNavLink").first).to_contain_text("Explorer")
        second.page.goto("about:blank")


@pytest.mark.parametrize("other_page", ["Lessons", "Crossover"])
def test_back_after_a_reload_on_another_page_shows_the_run_in_the_address(tab, other_page):
    tab.open("/?scenario=twins&seed=4").press("Step", "ST")
    status, pictures, link = tab.status, tab.pictures, tab.page.url
    tab.go(other_page).fill("Seed", 7).page.reload()
    expect(tab.field("Seed")).to_have_value("7")
    tab.settle().page.go_back()
    expect(tab.field("Seed")).to_have_value("4")
    assert (tab.settle().status, tab.pictures, tab.page.url) == (status, pictures, link)


def test_back_without_a_reload_keeps_the_tabs_run(tab):
    tab.open("/?scenario=twins&seed=4").go("Crossover").fill("Seed", 7).page.go_back()
    expect(tab.panel("convergence")).to_be_visible()
    expect(tab.settle().field("Seed")).to_have_value("7")


def test_nonsense_in_a_link_gets_a_message_and_a_working_page(tab):
    tab.open("/crossover?task1=**<i>www.example.test</i>**")
    expect(tab.page.get_by_role("alert")).to_contain_text("'**<i>www")
    assert tab.page.get_by_role("alert").locator("a, i, strong").count() == 0
    before = tab.status
    assert tab.press("Step").status != before


def test_a_change_of_page_loses_nothing_on_a_slow_connection(proxy, new_tab):
    tab = new_tab(proxy.address, offline=False).open("/?scenario=mixed")
    tab.fill("Blocks m", 6).press("Step", "Step pair", "ST")
    status, pictures = tab.status, tab.pictures
    proxy.lag = 0.5
    tab.go("Crossover").press("Whole generation")
    expect(tab.page.get_by_role("table")).to_contain_text("Scalar fitness")
    tab.go("Lessons").go("Explorer")
    assert (tab.status, tab.pictures) == (status, pictures)
    expect(tab.field("Blocks m")).to_have_value("6")


def step_just_after(tab, leave):
    """As when Play or the background seeds ask for more while the user is leaving the page."""
    tab.button("Step").evaluate(f"step => {{ {leave}; step.click() }}")


def test_a_board_asks_nothing_once_another_page_is_chosen(tab):
    status = tab.open().go("Lessons").go("Explorer").status
    # Without the redraw, a page that was cleared would stay so.
    tab.page.evaluate("clearInterval(window.mfltgaBlankWatch)")
    step_just_after(tab, "document.querySelector('a[href$=lessons]').click()")
    expect(tab.settle().panel("score")).to_be_visible()
    assert tab.go("Explorer").status == status


def test_a_page_that_a_late_request_cleared_is_drawn_again(tab):
    tab.open().go("Lessons").go("Explorer")
    unnoticed = "link.removeAttribute('data-testid'), link.click()"
    step_just_after(tab, f"const link = document.querySelector('a[href$=lessons]'); {unnoticed}")
    expect(tab.settle().panel("score")).to_be_visible()
    assert tab.page.url.startswith(f"{tab.address}/lessons")
