import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.live.saved_comparison import comparison_bytes
from mfltga_core.files.catalogue import find_problem
from tests.browser.driver import PATIENCE_MS

MANUAL = "".join(
    page.read_text("utf-8") for page in sorted(Path(__file__).parents[2].glob("docs/*.md"))
)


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
    spec = RunSpec.checked(tasks=("large-500", "kmeans-100"), budget=4_000_000, full_budget=True)
    comparison = Comparison(spec, [find_problem(task) for task in spec.tasks])
    comparison.approach(Goal(spec.budget, 50))
    (tmp_path / "long.mfltga").write_bytes(comparison_bytes(comparison))
    tab.open().unfold("Save and share").upload("saved-run", tmp_path / "long.mfltga")
    status = tab.page.locator(".mf-status").first
    expect(status).to_contain_text("Generation 50 ", timeout=PATIENCE_MS)
    frames = tab.settle().frames
    tab.button("Back").click()
    expect(status).to_contain_text("Generation 49 ", timeout=PATIENCE_MS)
    assert tab.frames > frames + 1


@pytest.mark.parametrize("link", re.findall(r"\]\(http://127.0.0.1:8501(.*?)\)", MANUAL))
def test_the_manuals_links_open_and_move(tab, link):
    before = tab.open(link).pictures
    expect(tab.page.get_by_role("alert")).to_have_count(0)
    assert tab.press("Step" if tab.button("Step").count() else "3").pictures != before
