"""How often LTGA with the entry encoding finds the exact optimum of non-Euclidean instances."""

from __future__ import annotations

from benchmarks.report import instances_from_command_line, print_header, print_row, verdict
from mfltga_core import start
from mfltga_core.problems.graphs.optimum import exact_optimum

SEEDS = range(1, 21)


def main() -> int:
    graphs = [g for g in instances_from_command_line(__doc__).values() if exact_optimum(g)]
    settings = {"algorithm": "ltga", "encoding": "entry", "population": 100, "budget": 100_000}
    print_header("Instance", "Clusters", "Runs solved")
    solved = 0
    for graph in graphs:
        results = [start(graph, seed=seed, **settings).finish().tasks[0] for seed in SEEDS]
        count = sum(result.evaluations_to_optimum is not None for result in results)
        print_row(graph.name, len(graph.clusters), f"{count} of {len(SEEDS)}")
        solved += count
    runs = len(graphs) * len(SEEDS)
    return verdict([("95% of runs solved", f"{solved} of {runs}", solved >= 0.95 * runs > 0)])


if __name__ == "__main__":
    raise SystemExit(main())
