"""Evaluations to the optimum of deceptive traps, against Table 2 of the paper."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from statistics import fmean, geometric_mean
from typing import Literal

from benchmarks.report import print_header, print_row, verdict
from mfltga_core import start
from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.paper.published_tables import PublishedTrap, published_traps

SEEDS = range(1, 11)
BUDGET = 1_000_000


@dataclass(frozen=True)
class Outcome:
    solved: int  # runs in which every task reached the optimum
    evaluations: float  # the mean for one task, over those runs

    @property
    def cells(self) -> tuple[str, int]:
        return f"{self.evaluations:,.0f}", self.solved


@cache
def measure(row: PublishedTrap, scattered: bool = False, **changes: float) -> Outcome:
    """LTGA solves the trap alone; MF-LTGA solves two copies of it."""
    copies = 2 if row.algorithm == "mfltga" else 1
    settings = {"algorithm": row.algorithm, "population": row.population, "budget": BUDGET}
    means = []
    for seed in SEEDS:
        trap = f"trap:k={row.k},m={row.m}" + (f",shuffle={seed}" if scattered else "")
        run = start(*[trap] * copies, seed=seed, **settings | changes)
        counts = [task.evaluations_to_optimum for task in run.finish().tasks]
        reached = [count for count in counts if count is not None]
        if len(reached) == copies:
            means.append(fmean(reached))
    return Outcome(len(means), fmean(means) if means else float("nan"))


def compare(algorithm: Literal["ltga", "mfltga"]) -> Iterator[tuple[str, str, bool]]:
    label, rows = ALGORITHMS[algorithm].label, published_traps(algorithm)
    print_header("k", "m", "Paper", label, "Solved", "Scattered bits", "Solved")
    adjacent, scattered = [], []
    for row in rows:
        adjacent.append(measure(row))
        scattered.append(measure(row, scattered=True))
        paper = f"{row.mean_evaluations:,.0f}"
        print_row(row.k, row.m, paper, *adjacent[-1].cells, *scattered[-1].cells)

    runs = len(rows) * len(SEEDS)
    for bits, outcomes in ("adjacent", adjacent), ("scattered", scattered):
        solved = sum(outcome.solved for outcome in outcomes)
        yield f"{label}, {bits} bits: 98% solved", f"{solved} of {runs}", solved >= 0.98 * runs

    ours = geometric_mean(outcome.evaluations for outcome in adjacent)
    ratio = ours / geometric_mean(row.mean_evaluations for row in rows)
    yield f"{label} over the paper: 0.7 to 1.4", f"{ratio:.3f}", 0.7 <= ratio <= 1.4
    ratio = geometric_mean(outcome.evaluations for outcome in scattered) / ours
    yield f"{label}, scattered over adjacent: 0.85 to 1.15", f"{ratio:.3f}", 0.85 <= ratio <= 1.15


def print_controls() -> None:
    """Sharing a population also halves each task's. The controls tell that from transfer."""
    single, multitask = published_traps("ltga"), published_traps("mfltga")
    variants = {
        "LTGA": [measure(row) for row in single],
        "MF-LTGA": [measure(row) for row in multitask],
        "MF-LTGA, transfer off": [measure(row, transfer=0) for row in multitask],
        "LTGA, half population": [measure(row, population=row.population // 2) for row in single],
    }
    baseline = geometric_mean(outcome.evaluations for outcome in variants["LTGA"])
    print_header("Variant", "Evaluations over LTGA's", "Runs solved")
    for label, outcomes in variants.items():
        ratio = geometric_mean(outcome.evaluations for outcome in outcomes) / baseline
        solved = sum(outcome.solved for outcome in outcomes)
        print_row(label, f"{ratio:.2f}", f"{solved} of {len(outcomes) * len(SEEDS)}")


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    targets = [*compare("ltga"), *compare("mfltga")]
    print_controls()
    return verdict(targets)


if __name__ == "__main__":
    raise SystemExit(main())
