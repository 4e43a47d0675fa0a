import csv
import re

import psutil
from playwright.sync_api import expect

from mfltga_core import start
from tests.browser.driver import PATIENCE_MS, serve
from tests.experiments.test_runner import FIXTURE, workers_of


def test_start_cancel_go_on_download_and_open_a_run(new_tab, tmp_path):
    with serve(MFLTGA_DATA=tmp_path) as (address, server):
        tab = new_tab(address).open("/experiments", ready="Start")
        page = tab.page
        tab.fill("Seeds", 40).button("Start").click()
        expect(page.get_by_text(re.compile(r"runs · about .* left"))).to_be_visible(
            timeout=PATIENCE_MS
        )
        tab.button("Cancel").click()
        expect(page.get_by_text(re.compile(r"Only \d+ of the 80 runs are done"))).to_be_visible()
        expect(tab.button("Go on")).to_be_visible()
        assert not workers_of(psutil.Process(server.pid))

        tab.settle().button("Go on").click()
        expect(tab.button("Cancel")).to_be_visible()
        tab.go("Instances")
        expect(tab.panel("instance")).to_contain_text("kmeans-50")
        tab.go("Experiments")
        expect(tab.button("Start")).to_be_visible(timeout=PATIENCE_MS)
        expect(page.locator(".st-key-verdict")).to_contain_text("LTGA")
        rows = list(csv.DictReader(tab.settle().download("CSV").path().open(encoding="utf-8-sig")))
        assert [row["Runs"] for row in rows] == ["40"] * 4
        assert "\\begin{tabular}" in tab.download("LaTeX").path().read_text()
        tab.download("HTML report").save_as(tmp_path / "report.html")

        again = new_tab(address).open(page.url.removeprefix(address))
        assert again.pictures == tab.pictures

    report = new_tab(offline=True).page
    report.goto((tmp_path / "report.html").as_uri())
    expect(report.locator(".js-plotly-plot")).to_have_count(2)


def test_a_results_file_opens_with_its_sweep_and_a_run_goes_to_the_explorer(tab):
    tab.open("/experiments", ready="Start").upload("experiment-file", FIXTURE)
    expect(tab.panel("Result by population").locator(".errorbar")).to_have_count(4)
    tab.unfold("Open one run in the Explorer")
    tab.choose("Algorithm", "C-MFEA", last=True).press("Open in the Explorer", "Run to end")
    run = start("slide-18", "trap:k=3,m=4", algorithm="c-mfea", population=20, budget=2000)
    expect(tab.panel("best 0 c-mfea")).to_contain_text(f"{run.finish().tasks[0].best:,.1f}")


def test_the_paper_page_is_filled_on_first_opening(tab):
    tab.open("/paper")
    expect(tab.page.locator(".mf-table")).to_contain_text("Does not hold")
    assert len(tab.tab("Traps").pictures) == 3
    assert len(tab.tab("Convergence").pictures) == 9
    row = tab.tab("CluSPT").page.get_by_role("row").filter(has_text="10berlin52").first
    expect(row.locator(".mf-quoted").nth(1)).to_have_text("45,071.3")
