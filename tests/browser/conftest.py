import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Tab, chromium_path, launch, serve
from tests.browser.proxy import Proxy


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("The browser tests need chromium or google-chrome on the PATH")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server_data(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="session")
def address(browser, server_data):
    with serve(MFLTGA_DATA=server_data) as (address, _):
        yield address


@pytest.fixture
def proxy(address):
    made = Proxy(address)
    yield made
    made.close()


@pytest.fixture(scope="session")
def spare_tabs():
    """A page that has had the app's scripts before opens it in half the time."""
    return []


@pytest.fixture
def new_tab(browser, address, spare_tabs):
    """Every tab must end without a traceback, a script error or a request to another host."""
    tabs = []

    def make(address=address, size=(1440, 900), **settings):
        tab = spare_tabs.pop() if spare_tabs and not settings else Tab(browser, address, **settings)
        tab.address = address
        tab.page.set_viewport_size({"width": size[0], "height": size[1]})
        tabs.append((tab, not settings))
        return tab

    yield make
    faults = []
    for tab, plain in reversed(tabs):
        faults += tab.faults + tab.page.get_by_test_id("stException").all_inner_texts()
        if plain and not faults:
            tab.page.evaluate("() => { try { localStorage.clear() } catch {} }")
            tab.page.goto("about:blank")
            tab.page.mouse.move(0, 0)
            spare_tabs.append(tab)
        else:
            tab.context.close()
    assert not faults


@pytest.fixture
def tab(new_tab):
    return new_tab()
