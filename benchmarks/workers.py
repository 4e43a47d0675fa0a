"""An experiment's throughput with one worker and with two, beside two independent processes."""

from __future__ import annotations

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median

from benchmarks.report import print_header, print_row, verdict
from mfltga_core import experiment, start

PAIR, RUNS, ROUNDS = ("kmeans-100", "grid-100"), 60, 3


def pooled(workers: int) -> float:
    began = time.perf_counter()
    experiment(PAIR, algorithms=["mfltga"], runs=RUNS, workers=workers, full_budget=True)
    return time.perf_counter() - began


def solve(seeds: range) -> None:
    for seed in seeds:
        start(*PAIR, seed=seed, full_budget=True).finish()


def independent(processes: int) -> float:
    began = time.perf_counter()
    with ProcessPoolExecutor(processes, get_context("spawn")) as pool:
        list(pool.map(solve, [range(1 + i, 1 + RUNS, processes) for i in range(processes)]))
    return time.perf_counter() - began


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    solve(range(1))  # so that nothing compiles later
    rounds = [(pooled(1) / pooled(2), independent(1) / independent(2)) for _ in range(ROUNDS)]
    print_header("Round", "Two workers over one", "Two independent processes over one")
    for number, ratios in enumerate(rounds, start=1):
        print_row(number, *(f"{ratio:.2f}" for ratio in ratios))
    ours, machine = map(median, zip(*rounds, strict=True))
    measured = f"{ours:.2f}, beside {machine:.2f}"
    return verdict([("1.6, or what the machine gives", measured, ours >= min(1.6, machine))])


if __name__ == "__main__":
    raise SystemExit(main())
