"""Time and memory at 100, 1,000 and 3,000 vertices, each size in a process of its own."""

from __future__ import annotations

import argparse
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor

from benchmarks.report import print_header, print_row, verdict
from mfltga_core.boards.explorer.presenter import DisplayOptions, Explorer
from mfltga_core.boards.message import describe
from mfltga_core.boards.player import Player
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison
from mfltga_core.problems.graphs.generator import generate

SIZES = {100: 10, 1_000: 32, 3_000: 100}  # vertices and clusters


def measure(vertices: int) -> tuple[float, ...]:
    """Seconds to open, step and draw the Explorer on two copies of a graph, and the peak in MB."""
    spec = RunSpec.checked(tasks=["a", "b"], budget=10_000_000)
    warm_up = generate("warm-up", 30, 3, "grid", 1)
    Comparison(spec, [warm_up] * 2).multitask_search.advance(1)
    graph = generate("graph", vertices, SIZES[vertices], "grid", 1)
    marks = [time.perf_counter()]
    comparison = Comparison(spec, [graph] * 2)
    marks.append(time.perf_counter())
    comparison.approach(comparison.next_generation())
    marks.append(time.perf_counter())
    describe(Explorer(Player(comparison), DisplayOptions()).scene())
    marks.append(time.perf_counter())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    return *(later - marks[place] for place, later in enumerate(marks[1:])), peak


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        rows = list(pool.map(measure, SIZES))
    print_header(
        "Vertices", "Open, s", "Step, s", "Draw, s", "Step over the first row's", "Peak, MB"
    )
    for vertices, (*seconds, peak) in zip(SIZES, rows, strict=True):
        ratio = f"{seconds[1] / rows[0][1]:.0f}"
        print_row(f"{vertices:,}", *(f"{each:.2f}" for each in seconds), ratio, f"{peak:.0f}")
    return verdict([("3,000 vertices under 2 GB", f"{rows[-1][-1]:.0f} MB", rows[-1][-1] < 2000)])


if __name__ == "__main__":
    raise SystemExit(main())
