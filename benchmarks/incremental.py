"""Whole runs on 100-vertex graphs, recomputing the clusters that a mask touches or all of them."""

from __future__ import annotations

import argparse
from dataclasses import replace
from functools import cached_property
from statistics import median

from benchmarks.report import print_header, print_row, verdict
from mfltga_core import start
from mfltga_core.files.catalogue import find_problem
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer
from mfltga_core.problems.cluspt.cayley import CLUSTERS, CayleyCluSPT, cost_of_part

SEEDS = range(1, 8)


def _whole_cost(
    _part: int, genes: Pointer, table: Pointer, weights: Pointer, work: Pointer, _reals: Pointer
) -> float:
    cost = 0.0
    for part in range(table[CLUSTERS] + 1):
        cost += cost_of_part(part, genes, table, weights, work)
    return cost


class InFull(CayleyCluSPT):
    """The same code for each cluster, but as one part."""

    @cached_property
    def kernel(self) -> Kernel:
        in_parts = CayleyCluSPT(self.graph).kernel
        return replace(in_parts, cost=_whole_cost, parts=1, links=None)


def seconds_per_call(task: CayleyCluSPT, seed: int) -> float:
    """Rounding breaks ties differently in the two, so their runs part ways."""
    result = start(task, task, seed=seed, full_budget=True).finish()
    return result.seconds / sum(each.fitness_calls for each in result.tasks)


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    print_header("Graph", "Clusters", "In full, ns a call", "Incrementally", "Ratio")
    ratios = []
    for graph in map(find_problem, ["kmeans-100", "grid-100"]):
        times = [
            [seconds_per_call(kind(graph), s) for kind in (InFull, CayleyCluSPT)] for s in SEEDS
        ]
        ratios.append(median(full / partly for full, partly in times))
        typical = (f"{1e9 * median(column):.0f}" for column in zip(*times, strict=True))
        print_row(graph.name, len(graph.clusters), *typical, f"{ratios[-1]:.2f}")
    return verdict([("3 times as fast on both", f"{min(ratios):.2f}", min(ratios) >= 3)])


if __name__ == "__main__":
    raise SystemExit(main())
