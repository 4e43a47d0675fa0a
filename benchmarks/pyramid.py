"""GOMEA beside P3 and its first revision, and MF-GOMEA beside GOMEA."""

from __future__ import annotations

import argparse
import csv
import re
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np

from benchmarks.report import print_header, print_row, verdict
from mfltga_core import load_instance, start
from mfltga_core.experiments.ready import variants_of

FIRST_SEED, BUDGET = 3001, 5_000_000  # tuning used other seeds, and so other generated instances
NK, GLASS = "nk:n=60,k=4,seed={0}", "glass:side=10,seed={0}"
TRAP, GRAPH = "trap:k=5,m=20,shuffle={0},target={0}", "graph:n=60,clusters=8,seed={0}"
# Each with its seeds, the ratio to reach, and the budget for a task when its optimum is withheld.
GROUPS = {
    "8 NK variants": (variants_of(NK.format(0), 8, 0.1), 8, 0.5, 10_000),
    "2 NK variants": (variants_of(NK.format(0), 2, 0.1), 30, 0.8, 10_000),
    "4 trap variants": (variants_of(TRAP.format(0), 4, 0.1), 15, None, 1500),
    "4 glass variants": (variants_of(GLASS.format(0), 4, 0.1), 15, None, 2500),
    "4 CluSPT variants": (variants_of(GRAPH.format(0), 4, 0.1), 15, None, 1500),
    "6 unrelated glasses": ([GLASS.format(n) for n in range(6)], 15, 1.1, 2500),
    "A glass and an NK": ([GLASS.format(0), "nk:n=40,k=4,seed=0"], 40, 1.1, 4000),
    "Two unrelated traps": ([TRAP.format(0), TRAP.format(1)], 40, 1.1, 1500),
}
TOGETHER = [{"revision": 1}, {"transfer": 0}, {}]


def reseeded(spec: str, seed: int) -> str:
    return re.sub(r"(seed|shuffle|target)=(\d+)", lambda m: f"{m[1]}={10 * seed + int(m[2])}", spec)


def alone(folder: Path):
    optima = {row["file"]: row["maximum"] for row in csv.DictReader((folder / "optima.csv").open())}
    print_header(
        "Problem", "P3's calls", "Ours over P3's", "Revision 1's", "Time over revision 1's"
    )
    ratios, times = [], []
    for row in csv.DictReader((folder / "p3_calls.csv").open()):
        name, calls, seconds = row["problem"], {1: [], 2: []}, {1: [], 2: []}
        for seed in range(FIRST_SEED, FIRST_SEED + 21):
            if name in optima:
                task = load_instance(folder / name, optimum=float(optima[name]))
            else:
                *shape, _, k, m = name.split()
                task = f"trap:{k},{m},shuffle={seed},target={seed},shape={(shape or ['plain'])[0]}"
            for revision in calls:
                result = start(
                    task, algorithm="gomea", seed=seed, budget=BUDGET, revision=revision
                ).finish()
                calls[revision].append(result.tasks[0].fitness_calls)
                seconds[revision].append(result.seconds)
        ratios.append([median(calls[revision]) / float(row["p3"]) for revision in (2, 1)])
        times.append(median(seconds[2]) / median(seconds[1]))
        print_row(name, f"{int(row['p3']):,}", *(f"{n:.2f}" for n in (*ratios[-1], times[-1])))
    (mean, earlier), time = map(geometric_mean, zip(*ratios, strict=True)), geometric_mean(times)
    print_row("Geometric mean", "", *(f"{n:.2f}" for n in (mean, earlier, time)))
    worst = max(ratio for ratio, _ in ratios)
    leading = median(spent(["pbo:f=2,n=100"], "gomea", FIRST_SEED + n) for n in range(21))
    return [
        ("Calls over P3's: 0.45", f"{mean:.2f}", mean <= 0.45),
        ("The worst: 1.0", f"{worst:.2f}", worst <= 1),
        ("Time over revision 1's: 0.4", f"{time:.2f}", time <= 0.4),
        ("LeadingOnes: 3,000", f"{leading:,.0f}", leading <= 3000),
    ]


def spent(tasks, algorithm: str, seed: int, **settings) -> int:
    result = start(*tasks, algorithm=algorithm, seed=seed, budget=BUDGET, **settings).finish()
    return sum(task.fitness_calls for task in result.tasks)


def gap(specs, algorithm: str, seed: int, each: int) -> float:
    """With `full_budget` no optimum has any effect, just as if none were known."""
    run = start(*specs, algorithm=algorithm, seed=seed, budget=each * len(specs), full_budget=True)
    return float(np.mean([abs(task.best / task.optimum - 1) for task in run.finish().tasks]))


def together():
    print_header(
        "Tasks",
        "Seeds",
        "Revision 1",
        "Solved tasks rest",
        "And transfer",
        "Gap apart",
        "Gap together",
    )
    for name, (specs, count, limit, each) in GROUPS.items():
        ratios, gaps = [], []
        for seed in range(FIRST_SEED, FIRST_SEED + count):
            tasks = [reseeded(spec, seed) for spec in specs]
            apart = {
                revision: spent(tasks, "gomea", seed, revision=revision) for revision in (1, 2)
            }
            ratios.append(
                [
                    spent(tasks, "mf-gomea", seed, **own) / apart[own.get("revision", 2)]
                    for own in TOGETHER
                ]
            )
            gaps.append([gap(tasks, algorithm, seed, each) for algorithm in ("gomea", "mf-gomea")])
        means = list(map(geometric_mean, zip(*ratios, strict=True)))
        print_row(
            name, count, *(f"{n:.2f}" for n in means), *(f"{g:.2%}" for g in np.mean(gaps, axis=0))
        )
        if limit:
            yield f"{name}: {limit}", f"{means[-1]:.2f}", means[-1] <= limit


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with optima.csv, p3_calls.csv, maxcut and cnf")
    parser.add_argument("--only", choices=["alone", "together"])
    given = parser.parse_args()
    targets = [] if given.only == "together" else alone(given.folder)
    return verdict([*targets, *(() if given.only == "alone" else together())])


if __name__ == "__main__":
    raise SystemExit(main())
