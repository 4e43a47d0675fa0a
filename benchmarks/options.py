"""When multitasking, adaptive transfer and the shared tree help, on pairs of traps."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from statistics import fmean, median
from typing import Any, NamedTuple
from unittest.mock import patch

from benchmarks.report import print_header, print_row, verdict
from mfltga_core import start
from mfltga_core.algorithms.gomea.iteration import Iteration

# Nothing was tuned on these.
GOMEA_SEEDS, LTGA_SEEDS = range(2001, 2101), range(2001, 2031)
PAIRS: dict[str, Callable[[int], tuple[int, int]]] = {  # the second trap's scatter and optimum
    "Identical": lambda seed: (seed, seed),
    "Same optimum, other blocks": lambda seed: (seed + 500, seed),
    "Same blocks, other optimum": lambda seed: (seed, seed + 500),
    "Unrelated": lambda seed: (seed + 500, seed + 500),
}
GOMEA_OPTIONS = {
    "Adaptive transfer": {},
    "Transfer off": {"transfer": 0},
    "Transfer 1": {"transfer": 1},
    "Shared tree": {"shared_tree": True},
}
LTGA_OPTIONS = {
    "Transfer 1": {},
    "Transfer off": {"transfer": 0},
    "Adaptive transfer": {"transfer": "adaptive"},
    "Shared tree": {"shared_tree": True},
}


class Cost(NamedTuple):
    spent: float  # on both tasks until both were solved or the budget ran out, as a mean
    unsolved: int


def trap(m: int, shuffle: int, target: int) -> str:
    return f"trap:k=5,m={m},shuffle={shuffle},target={target}"


def cost(m: int, pair: str, seeds: range, **settings: Any) -> Cost:
    runs = [
        start(trap(m, seed, seed), trap(m, *PAIRS[pair](seed)), seed=seed, **settings)
        .finish()
        .tasks
        for seed in seeds
    ]
    unsolved = sum(any(task.evaluations_to_optimum is None for task in run) for run in runs)
    return Cost(fmean(sum(task.evaluations for task in run) for run in runs), unsolved)


def table(
    m: int, seeds: range, single: str, multi: str, options: dict[str, dict[str, Any]], **common: int
) -> dict[str, float]:
    """Prints each option's cost over solving the tasks apart. Returns the first option's."""
    print_header("Pair", "Apart", *options)
    firsts = {}
    for pair in PAIRS:
        apart = cost(m, pair, seeds, algorithm=single, **common)
        costs = [cost(m, pair, seeds, algorithm=multi, **common, **o) for o in options.values()]
        cells = [f"{apart.spent:,.0f}", *(f"{each.spent / apart.spent:.2f}" for each in costs)]
        notes = [
            f" ({each.unsolved} unsolved)" if each.unsolved else "" for each in (apart, *costs)
        ]
        print_row(pair, *map(str.__add__, cells, notes))
        firsts[pair] = costs[0].spent / apart.spent
    return firsts


def calls_alone() -> float:
    runs = (start(trap(30, seed, seed), algorithm="mf-gomea", seed=seed) for seed in GOMEA_SEEDS)
    return median(run.finish().tasks[0].fitness_calls for run in runs)


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    calls = calls_alone()
    with patch.object(Iteration, "shake", return_value=None):
        print(f"Median calls on one trap: {calls:,.0f}, and {calls_alone():,.0f} without shaking.")
    ratios = table(30, GOMEA_SEEDS, "gomea", "mf-gomea", GOMEA_OPTIONS, budget=100_000)
    table(10, LTGA_SEEDS, "ltga", "mfltga", LTGA_OPTIONS, population=256)
    limits = dict(zip(PAIRS, (0.7, 0.7, 1.1, 1.1), strict=True))
    return verdict(
        [
            ("MF-GOMEA, one trap: 25,000 calls", f"{calls:,.0f}", calls <= 25_000),
            *((f"{p}: {limits[p]}", f"{r:.2f}", r <= limits[p]) for p, r in ratios.items()),
        ]
    )


if __name__ == "__main__":
    raise SystemExit(main())
