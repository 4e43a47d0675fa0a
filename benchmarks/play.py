"""Play's frames a second on two 100-vertex graphs, beside the same figures in st.plotly_chart."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.report import print_header, print_row, verdict
from mfltga_core.locations import app_folder
from tests.browser.driver import PATIENCE_MS, Tab, free_port, launch, running, serve

RUN = "/?task1=kmeans-100&task2=grid-100"
SECONDS, ROUNDS = 30, 2
TIMERS = (0.05, 0.2, 0.4)  # st.plotly_chart gets the best of these

# A frame counts when the browser paints a convergence plot that has moved on.
_COUNT_FRAMES = """seconds => new Promise(resolve => {
    const end = performance.now() + 1000 * seconds, seen = new Set();
    (function look() {
        const heads = document.querySelector('.js-plotly-plot')?._fullData?.at(-1);
        if (heads) seen.add(document.querySelector('.mf-panel')?.dataset.digest ?? String(heads.x));
        performance.now() < end ? requestAnimationFrame(look) : resolve((seen.size - 1) / seconds);
    })();
})"""


def frames_a_second(tab: Tab) -> float:
    tab.page.locator(".js-plotly-plot").nth(4).wait_for(timeout=PATIENCE_MS)
    tab.page.wait_for_timeout(1000)
    rate = tab.page.evaluate(_COUNT_FRAMES, SECONDS)
    tab.context.close()
    return rate


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    port, script = free_port(), Path(__file__).with_name("plain_charts.py")
    line = [sys.executable, "-m", "streamlit", "run", str(script), "--server.headless=true"]
    line += ["--server.address=127.0.0.1", f"--server.port={port}"]
    print_header(
        "Round", "Play", *(f"st.plotly_chart every {timer} s" for timer in TIMERS), "Ratio"
    )
    ratios = []
    # From the app's folder, it gets the app's Streamlit settings.
    with (
        sync_playwright() as playwright,
        serve() as (app, _),
        running(line, port, app_folder()) as (plain, _),
    ):
        browser = launch(playwright)
        for number in range(1, ROUNDS + 1):
            tab = Tab(browser, app).open(RUN)
            tab.button("Play").click()
            ours, theirs = frames_a_second(tab), []
            for timer in TIMERS:
                tab = Tab(browser, plain)
                tab.page.goto(f"{plain}{RUN}&every={timer}")
                theirs.append(frames_a_second(tab))
            ratios.append(ours / max(theirs))
            print_row(number, *(f"{figure:.1f}" for figure in (ours, *theirs, ratios[-1])))
    return verdict([("4 times the frames", f"{median(ratios):.1f}", median(ratios) >= 4)])


if __name__ == "__main__":
    raise SystemExit(main())
