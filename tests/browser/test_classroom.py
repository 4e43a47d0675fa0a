import pytest
from playwright.sync_api import expect

from mfltga_core import save, start
from tests.browser.driver import PATIENCE_MS
from tests.browser.proxy import Proxy


@pytest.fixture
def proxy(address):
    made = Proxy(address)
    yield made
    made.close()


def test_an_experiment_goes_on_through_a_cut_and_shows(new_tab, proxy):
    tab = new_tab(proxy.address, offline=False).open("/experiments", ready="Start")
    tab.fill("Seeds", 60).button("Start").click()
    expect(tab.button("Cancel")).to_be_visible()
    proxy.cut()
    tab.page.wait_for_timeout(4000)
    proxy.up = True
    expect(tab.page.locator(".mf-finding")).to_contain_text("Over 60 seeds", timeout=PATIENCE_MS)
    expect(tab.button("Start")).to_be_visible(timeout=PATIENCE_MS)


def test_a_run_comes_back_after_a_long_cut(new_tab, proxy):
    tab = new_tab(proxy.address, offline=False).open("/?scenario=twins").press("Step", "Step")
    proxy.cut()
    tab.page.wait_for_timeout(11_000)  # long enough for the server to drop the run
    proxy.up = True
    expect(tab.page.locator("[data-test-connection-state=CONNECTED]")).to_be_attached(
        timeout=PATIENCE_MS
    )
    assert "Generation 2 " in tab.settle().status
    assert "Generation 3 " in tab.press("Step").status


def test_an_oversized_link_is_refused_and_the_page_works(tab):
    tab.open("/?task1=trap:k=5,m=1000&task2=nk:n=5000,k=8&population=10000")
    expect(tab.page.get_by_role("alert")).to_contain_text("They allow up to 2,000")
    assert "Generation 1 " in tab.press("Step").status


def test_back_in_an_opened_run_shows_its_progress(tab, tmp_path):
    run = start("large-500", "kmeans-100", budget=8_000_000, full_budget=True)
    run.seek(6_000_000)
    save(run, tmp_path / "long.mfltga")
    tab.open().unfold("Save and share").upload("saved-run", tmp_path / "long.mfltga")
    generation, frames = run.snapshot().generation, tab.frames
    expect(tab.page.locator(".mf-status").first).to_contain_text(
        f"Generation {generation} ", timeout=PATIENCE_MS
    )
    tab.press("Back", "Back")
    assert f"Generation {generation - 1} " in tab.status and tab.frames > frames + 4
