"""Ten tabs playing at once, closed tabs' memory, and the server's over some minutes of play."""

from __future__ import annotations

import argparse
import functools
import time
from statistics import median

import psutil
from playwright.sync_api import Browser, sync_playwright

from benchmarks.report import verdict
from mfltga_core import experiment, start
from mfltga_core.experiments.live.study import SEEDS
from mfltga_core.figures import words
from tests.browser.driver import Tab, launch, serve

TASKS, BUDGET, TABS = ("trap:k=4,m=10,shuffle=1", "kmeans-100"), 400_000, 10
LARGE = "/?task1=trap:k=5,m=400&task2=large-500&population=1000"
_MOST_SECONDS = 600  # for the ten to finish


def open_tab(browser: Browser, address: str, seed: int) -> Tab:
    link = f"/?task1={TASKS[0]}&task2={TASKS[1]}&budget={BUDGET}&seed={seed}"
    return Tab(browser, address, (1024, 768)).open(link)


def agrees(tab: Tab, seed: int) -> bool:
    """Each task's best value and both its counts, for MT and for ST."""
    tab.page.get_by_text(f"Over {SEEDS} seeds").wait_for(timeout=1000 * _MOST_SECONDS)
    runs = [
        start(*TASKS, algorithm=a, budget=BUDGET, seed=seed).finish() for a in ("mfltga", "ltga")
    ]
    alone = [run.tasks[task] for task in range(2) for run in runs]
    expected = [[words.number(n) for n in (t.best, t.evaluations, t.fitness_calls)] for t in alone]
    rows = [row.split("\t") for row in tab.page.locator(".mf-table tbody tr").all_inner_texts()]
    return (
        [[row[2], row[5], row[6]] for row in rows] == expected
        and verdict_alone() in tab.text
        and not tab.faults
    )


@functools.cache
def verdict_alone() -> str:
    (sentence,) = experiment(list(TASKS), runs=SEEDS, budget=BUDGET).findings
    return sentence.replace("MF-LTGA", "MT").replace("LTGA", "ST")


def megabytes_around_large_tabs(
    browser: Browser, address: str, server: psutil.Process
) -> list[float]:
    """After one small tab, with twelve large ones just closed, and 15 seconds later."""
    levels = []
    for link, count in ("/", 1), (LARGE, 12):
        for seed in range(count):
            Tab(browser, address, (1024, 768)).open(
                f"{link}&seed={seed}" if seed else link
            ).context.close()
        levels.append(server.memory_info().rss / 1e6)
    time.sleep(15)
    return [*levels, server.memory_info().rss / 1e6]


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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=10, help="of play in one tab; 0 for none")
    minutes, targets = parser.parse_args().minutes, []
    with sync_playwright() as playwright:
        browser = launch(playwright)
        with serve() as (address, server):
            first, _, last = levels = megabytes_around_large_tabs(
                browser, address, psutil.Process(server.pid)
            )
        print("MB before, just after and later:", *(f"{level:.0f}" for level in levels), flush=True)
        targets.append(
            ("Memory after twelve large tabs: 1.2", f"{last / first:.2f}", last <= 1.2 * first)
        )
        with serve(many_seeds=True) as (address, _):
            agreed = play_together(browser, address)
        targets.append(("Every tab gets its own result", f"{agreed} of {TABS}", agreed == TABS))
        if minutes > 2:
            with serve(many_seeds=True) as (address, server):
                levels = megabytes_by_minute(
                    open_tab(browser, address, 1), psutil.Process(server.pid), minutes
                )
            growth = levels[-1] / levels[1]
            targets.append(
                ("Last minute's memory over the second's: 1.05", f"{growth:.3f}", growth <= 1.05)
            )
    return verdict(targets)


if __name__ == "__main__":
    raise SystemExit(main())
