"""When multitasking, adaptive transfer and the shared tree help MF-LTGA, on pairs of traps."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from statistics import fmean
from typing import Any, NamedTuple

from benchmarks.report import print_header, print_row
from mfltga_core import start

# Nothing was tuned on these.
LTGA_SEEDS = range(2001, 2031)
PAIRS: dict[str, Callable[[int], tuple[int, int]]] = {  # the second trap's scatter and optimum
    "Identical": lambda seed: (seed, seed),
    "Same optimum, other blocks": lambda seed: (seed + 500, seed),
    "Same blocks, other optimum": lambda seed: (seed, seed + 500),
    "Unrelated": lambda seed: (seed + 500, seed + 500),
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
) -> None:
    """Prints each option's cost over solving the tasks apart."""
    print_header("Pair", "Apart", *options)
    for pair in PAIRS:
        apart = cost(m, pair, seeds, algorithm=single, **common)
        costs = [cost(m, pair, seeds, algorithm=multi, **common, **o) for o in options.values()]
        cells = [f"{apart.spent:,.0f}", *(f"{each.spent / apart.spent:.2f}" for each in costs)]
        notes = [
            f" ({each.unsolved} unsolved)" if each.unsolved else "" for each in (apart, *costs)
        ]
        print_row(pair, *map(str.__add__, cells, notes))


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    table(10, LTGA_SEEDS, "ltga", "mfltga", LTGA_OPTIONS, population=256)
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
