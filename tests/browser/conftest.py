import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Tab, chromium_path, launch, serve


@pytest.fixture(scope="package")
def browser():
    if chromium_path() is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("The browser tests need chromium or google-chrome on the PATH")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="package")
def address(browser, tmp_path_factory):
    with serve(MFLTGA_DATA=tmp_path_factory.mktemp("data")) as (address, _):
        yield address


@pytest.fixture
def new_tab(browser, address):
    """Every tab must end without a traceback, a script error or a request to another host."""
    tabs = []

    def make(address=address, **settings):
        tabs.append(Tab(browser, address, **settings))
        return tabs[-1]

    yield make
    faults = []
    for tab in tabs:
        faults += tab.faults + tab.page.get_by_test_id("stException").all_inner_texts()
        tab.context.close()
    assert not faults


@pytest.fixture
def tab(new_tab):
    return new_tab()
