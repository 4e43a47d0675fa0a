"""How soon the opening verdict stands, and what the background seeds cost Play."""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.report import print_header, print_row, verdict
from mfltga_core.experiments.live.study import SEEDS
from mfltga_core.experiments.scenarios import DEFAULT_SCENARIO, SCENARIOS
from tests.browser.driver import PATIENCE_MS, Tab, launch, serve

ROUNDS, PLAY_SECONDS = 5, 10
LONG = "/?task1=kmeans-100&task2=grid-100&budget=5000000&full_budget=true&at=150000"


def experiment_seconds() -> float:
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.toml"
        plan.write_text(
            f"tasks = [{list(SCENARIOS[DEFAULT_SCENARIO].spec.tasks)}]\nruns = {SEEDS}\n"
        )
        line = [sys.executable, "-m", "mfltga_core.cli", "experiment", plan, "--out", folder]
        began = time.monotonic()
        subprocess.run(line, check=True, capture_output=True)
        return time.monotonic() - began


def opening_seconds(browser) -> float:
    """From the moment that a new server answers."""
    with serve(many_seeds=True) as (address, _):
        tab = Tab(browser, address)
        began = time.monotonic()
        tab.page.goto(address)
        tab.page.get_by_text(f"Over {SEEDS} seeds").wait_for(timeout=PATIENCE_MS)
        seconds = time.monotonic() - began
        tab.context.close()
    return seconds


def frames_a_second(browser, address: str, background: bool) -> float:
    tab = Tab(browser, address)
    tab.page.goto(address + LONG)
    switch = tab.page.locator("[data-key=study] button")
    # In one step, since costly seeds soon stop by themselves, to ask.
    switch.evaluate("button => button.innerText === 'Stop' && button.click()", timeout=PATIENCE_MS)
    tab.settle()
    if background:
        switch.click()
    tab.page.wait_for_timeout(2500)
    tab.button("Play").click()
    before = tab.frames
    tab.page.wait_for_timeout(1000 * PLAY_SECONDS)
    frames = tab.frames - before
    assert tab.button("Stop").is_visible() == background
    tab.context.close()
    return frames / PLAY_SECONDS


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print_header("Verdict, s", "Experiment, s", "Frames/s alone", "Frames/s with the seeds")
    rows = []
    with sync_playwright() as playwright:
        browser = launch(playwright)
        for _ in range(ROUNDS):
            row = [opening_seconds(browser), experiment_seconds()]
            with serve(many_seeds=True) as (address, _server):
                row += [frames_a_second(browser, address, busy) for busy in (False, True)]
            print_row(*(f"{figure:.1f}" for figure in row))
            rows.append(row)
    seconds = median(row[0] for row in rows)
    slower, kept = (median(row[a] / row[b] for row in rows) for a, b in ((0, 1), (3, 2)))
    return verdict(
        [
            ("The verdict within 15 s", f"{seconds:.1f}", seconds <= 15),
            ("At most 1.5 times the experiment", f"{slower:.2f}", slower <= 1.5),
            ("Play keeps 80% of its frames", f"{kept:.0%}", kept >= 0.8),
        ]
    )


if __name__ == "__main__":
    raise SystemExit(main())
