"""Tree costs on the paper's 52 CluSPT instances, against its Tables 4 to 6 and the optimum."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import fmean, median

from benchmarks.report import instances_from_command_line, print_header, print_row, verdict
from mfltga_core import start
from mfltga_core.experiments.published_tables import published_cluspt
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.graphs.optimum import exact_optimum

SEEDS = range(1, 4)
POPULATION = 100
BUDGET = 1_000_000
_TIE = 1e-9  # sums of the same distances differ in their last bits


def average_costs(graphs: Sequence[ClusteredGraph], algorithm: str) -> list[float]:
    """Each graph's mean best cost, with the graphs solved two by two in the order given."""
    averages: list[float] = []
    for first in range(0, len(graphs), 2):
        pair = graphs[first : first + 2]
        settings = {"algorithm": algorithm, "population": POPULATION, "budget": BUDGET}
        results = [start(*pair, seed=seed, **settings).finish() for seed in SEEDS]
        averages += [fmean(result.tasks[task].best for result in results) for task in (0, 1)]
    return averages


def optimum_of(graph: ClusteredGraph) -> float:
    optimum = exact_optimum(graph)
    if optimum is None:
        raise SystemExit(f"{graph.name} is not the published instance: its optimum is unknown.")
    return optimum.cost


def count_below(costs: Sequence[float], others: Sequence[float]) -> int:
    return sum(cost < other * (1 - _TIE) for cost, other in zip(costs, others, strict=True))


def main() -> int:
    names = [row.instance for row in published_cluspt("mfltga")]
    graphs = list(instances_from_command_line(__doc__, names).values())
    optima = [optimum_of(graph) for graph in graphs]
    costs = {
        "MF-LTGA": average_costs(graphs, "mfltga"),
        "LTGA": average_costs(graphs, "ltga"),
        "MF-LTGA, paper": [row.average for row in published_cluspt("mfltga")],
        "LTGA, paper": [row.average for row in published_cluspt("ltga")],
    }
    print_header("Instance", "Optimum", *costs)
    for name, *row in zip(names, optima, *costs.values(), strict=True):
        print_row(name, *(f"{cost:,.1f}" for cost in row))

    gaps = {
        label: [cost / optimum - 1 for cost, optimum in zip(column, optima, strict=True)]
        for label, column in costs.items()
    }
    print_header("Average of", "Median gap", "Worst gap", "Worst instance")
    for label, column in gaps.items():
        worst, name = max(zip(column, names, strict=True))
        print_row(label, f"{median(column):.2%}", f"{worst:.2%}", name)

    print_header("Source", "MF-LTGA ahead", "LTGA ahead")
    for source, suffix in ("Ours", ""), ("Paper", ", paper"):
        multitask, single = costs["MF-LTGA" + suffix], costs["LTGA" + suffix]
        print_row(source, count_below(multitask, single), count_below(single, multitask))

    below, gap = count_below(costs["MF-LTGA"], costs["MF-LTGA, paper"]), median(gaps["MF-LTGA"])
    return verdict(
        [
            ("MF-LTGA below the paper on all", f"{below} of {len(names)}", below == len(names)),
            ("MF-LTGA's median gap: at most 0.3%", f"{gap:.3%}", gap <= 0.003),
        ]
    )


if __name__ == "__main__":
    raise SystemExit(main())
