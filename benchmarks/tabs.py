"""Ten tabs playing at once, and the server's memory over ten minutes of play."""

from __future__ import annotations

import argparse
import time
from statistics import median

import psutil
from playwright.sync_api import Browser, sync_playwright

from benchmarks.report import print_header, print_row, verdict
from mfltga_core import start
from mfltga_core.figures import words
from tests.browser.driver import Tab, launch, serve

TASKS, BUDGET, TABS = ("trap:k=4,m=10,shuffle=1", "kmeans-100"), 400_000, 10
_MOST_SECONDS = 600  # for the ten to finish


def open_tab(browser: Browser, address: str, seed: int) -> Tab:
    link = f"/?task1={TASKS[0]}&task2={TASKS[1]}&budget={BUDGET}&seed={seed}"
    return Tab(browser, address, (1024, 768)).open(link)


def agrees(tab: Tab, seed: int) -> bool:
    """Each task's best value and both its counts, for MT and for ST."""
    runs = [
        start(*TASKS, algorithm=a, budget=BUDGET, seed=seed).finish() for a in ("mfltga", "ltga")
    ]
    alone = [run.tasks[task] for task in range(2) for run in runs]
    expected = [[words.number(n) for n in (t.best, t.evaluations, t.fitness_calls)] for t in alone]
    rows = [row.split("\t") for row in tab.page.locator(".mf-table tbody tr").all_inner_texts()]
    return [[row[2], row[5], row[6]] for row in rows] == expected and not tab.faults


def play_together(browser: Browser, address: str) -> int:
    tabs = [open_tab(browser, address, seed) for seed in range(1, TABS + 1)]
    for tab in tabs:
        tab.button("Play").dispatch_event("click")
    began = time.monotonic()
    while any(tab.button("Pause").count() for tab in tabs):
        if time.monotonic() - began > _MOST_SECONDS:
            break
        time.sleep(1)
    print(f"{TABS} tabs played to their end in {time.monotonic() - began:.0f} s.")
    agreed = sum(agrees(tab, seed) for seed, tab in enumerate(tabs, start=1))
    for tab in tabs:
        tab.context.close()
    return agreed


def megabytes_by_minute(tab: Tab, server: psutil.Process, minutes: int) -> list[float]:
    """Whenever the run ends, another seed starts."""
    levels, seed = [], 1
    for _ in range(minutes):
        samples, end = [], time.monotonic() + 60
        while time.monotonic() < end:
            if tab.button("Play").count():
                seed += 1
                tab.fill("Seed", seed).button("Play").click()
            samples.append(server.memory_info().rss / 1e6)
            time.sleep(1)
        levels.append(median(samples))
    return levels


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with sync_playwright() as playwright:
        browser = launch(playwright)
        with serve(many_seeds=True) as (address, server):
            agreed = play_together(browser, address)
            print(
                f"The server then held {psutil.Process(server.pid).memory_info().rss / 1e6:.0f} MB."
            )
        with serve(many_seeds=True) as (address, server):
            tab = open_tab(browser, address, 1)
            levels = megabytes_by_minute(tab, psutil.Process(server.pid), 10)
    print_header("Minute", *map(str, range(1, len(levels) + 1)))
    print_row("MB", *(f"{level:.0f}" for level in levels))
    growth = levels[-1] / levels[1]
    return verdict(
        [
            ("Every tab gets its seed's result", f"{agreed} of {TABS}", agreed == TABS),
            ("Last minute's memory over the second's: 1.05", f"{growth:.3f}", growth <= 1.05),
        ]
    )


if __name__ == "__main__":
    raise SystemExit(main())
