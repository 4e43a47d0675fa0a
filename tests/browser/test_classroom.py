import re
import sys
from contextlib import closing
from pathlib import Path

import pytest
from playwright.sync_api import expect

from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.live.saved_comparison import comparison_bytes
from mfltga_core.files.catalogue import find_problem
from tests.browser.driver import PATIENCE_MS, serve, wait_until
from tests.browser.proxy import Proxy

MANUAL = "".join(
    page.read_text("utf-8") for page in sorted(Path(__file__).parents[2].glob("docs/*.md"))
)


CONNECTED = "[data-test-connection-state=CONNECTED]"

# This server drops a disconnected tab's run at once, and then leaves a file to say so.
HASTY_SERVER = """
import pathlib, sys
from mfltga_core.cli import main
from mfltga_core.ui import visits
visits._RELEASE_CACHES_AFTER_SECONDS = 0
visits.release_free_memory = pathlib.Path("dropped").touch
sys.exit(main())
"""


def test_an_experiment_goes_on_through_a_cut_and_shows(new_tab, proxy, server_data):
    def stored_runs():
        return sum(file.read_bytes().count(b"\n") for file in server_data.rglob("*.jsonl"))

    tab = new_tab(proxy.address, offline=False).open("/experiments", ready="Start")
    stored_before = stored_runs()
    tab.fill("Seeds", 60).button("Start").click()
    # The browser fetches the results' scripts on demand, and never again if a cut makes that fail.
    for drawn in ".mf-board[data-frames]", "[data-testid=stDownloadButton]":
        tab.page.locator(drawn).first.wait_for(state="attached", timeout=PATIENCE_MS)
    proxy.cut()
    expect(tab.page.locator(CONNECTED)).to_have_count(0, timeout=PATIENCE_MS)
    wait_until(lambda: stored_runs() > stored_before + 60)
    proxy.up = True
    verdict = tab.page.locator(".st-key-verdict")
    expect(verdict).to_contain_text("Over 60 seeds", timeout=PATIENCE_MS)
    expect(tab.button("Start")).to_be_visible(timeout=PATIENCE_MS)


def test_a_run_comes_back_after_a_long_cut(new_tab, tmp_path):
    command = sys.executable, "-c", HASTY_SERVER
    with serve(command=command, cwd=tmp_path) as (address, _), closing(Proxy(address)) as proxy:
        tab = new_tab(proxy.address, offline=False).open("/?scenario=twins").press("Step", "Step")
        proxy.cut()
        wait_until((tmp_path / "dropped").exists)
        expect(tab.page.locator(CONNECTED)).to_have_count(0, timeout=PATIENCE_MS)
        proxy.up = True
        expect(tab.page.locator(CONNECTED)).to_be_attached(timeout=PATIENCE_MS)
        status = tab.settle().page.locator(".mf-status").first
        expect(status).to_contain_text("Generation 2 ", timeout=PATIENCE_MS)
        tab.press("Step")
        expect(status).to_contain_text("Generation 3 ", timeout=PATIENCE_MS)


# This server logs what it sees each time that it looks at a tab's connection.
WATCHFUL_SERVER = """
import sys
from mfltga_core.cli import main
from mfltga_core.ui import visits
watch = visits.Visit._watch
def logged_watch(visit, ended):
    is_connected = visit._is_connected
    def logged():
        with open("looks", "a") as file:
            print(answer := is_connected(), file=file)
        return answer
    visit._is_connected = logged
    watch(visit, ended)
visits.Visit._watch = logged_watch
sys.exit(main())
"""


def test_the_server_sees_that_an_idle_tab_has_reconnected(new_tab, tmp_path):
    looks = tmp_path / "looks"
    command = sys.executable, "-c", WATCHFUL_SERVER
    with serve(command=command, cwd=tmp_path) as (address, _), closing(Proxy(address)) as proxy:
        new_tab(proxy.address, offline=False).open("/experiments", ready="Start")
        proxy.cut()
        wait_until(lambda: looks.exists() and "False" in looks.read_text())
        proxy.up = True
        wait_until(lambda: "True" in looks.read_text())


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
