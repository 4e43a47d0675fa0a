"""The paper's run, 10eil51 with 10eil76: its speed against plain Python, memory and compiling."""

from __future__ import annotations

import multiprocessing
import os
import resource
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from numba.core import event

from benchmarks.report import instances_from_command_line, print_header, print_row, verdict
from mfltga_core import Run, start
from mfltga_core.algorithms.mfltga import paper
from mfltga_core.base.limits import MEGABYTE
from tests.oracle import crossover_arguments

SEEDS = range(1, 6)
PLAIN_PAIRS = 40  # for each seed, spread evenly over the run


@dataclass(frozen=True)
class Start:
    """What a fresh process needed for one whole run."""

    seconds: float  # from reading the files to the result
    compiled: int  # functions
    peak_bytes: int


def papers_run(paths: Sequence[Path], seed: int) -> Run:
    return start(*paths, population=100, budget=1_000_000, full_budget=True, seed=seed)


def measure_start(paths: Sequence[Path]) -> Start:
    began = time.perf_counter()
    # Every compilation runs passes, a kernel's too; loading from the cache runs none.
    with event.install_recorder("numba:run_pass") as passes:
        papers_run(paths, seed=1).finish()
    seconds = time.perf_counter() - began
    compiled = {(e.data["module"], e.data["qualname"]) for _, e in passes.buffer}
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Start(seconds, len(compiled), peak if sys.platform == "darwin" else 1024 * peak)


def in_new_process(paths: Sequence[Path]) -> Start:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure_start, paths).result()


def engine_rates(run: Run) -> tuple[float, float]:
    """Evaluations and fitness calls a second, with tree building and selection on the clock."""
    began = time.process_time()
    result = run.finish()
    seconds = time.process_time() - began
    return run.evaluations / seconds, sum(task.fitness_calls for task in result.tasks) / seconds


def plain_rate(run: Run) -> float:
    """Evaluations a second of the plain crossover alone, on the run's own parents and trees."""
    evaluations, seconds = 0, 0.0
    for sample in range(PLAIN_PAIRS):
        run.seek(sample * run.spec.budget // PLAIN_PAIRS)
        search = run.searches[0]
        task = search.pairing.tasks[search.steps_done]
        genomes = search.population.genes[search.pairing.parents[search.steps_done]]
        parents, masks, plain_task = crossover_arguments(
            search.space, task, genomes, search.trees[task]
        )
        began = time.process_time()
        paper.crossover(parents, masks, plain_task)
        evaluations += 2 * len(masks)
        seconds += time.process_time() - began
    return evaluations / seconds


def main() -> int:
    paths = list(instances_from_command_line(__doc__, ["10eil51", "10eil76"]))
    with TemporaryDirectory() as empty_cache:
        os.environ["NUMBA_CACHE_DIR"] = empty_cache
        first, second = in_new_process(paths), in_new_process(paths)
    print_header("Process", "Seconds", "Functions compiled", "Peak memory, MB")
    for label, used in ("First", first), ("Second", second):
        print_row(label, f"{used.seconds:.1f}", used.compiled, round(used.peak_bytes / MEGABYTE))

    papers_run(paths, seed=0).finish()  # load the machine code before any clock starts
    print_header("Seed", "Evaluations/s", "Fitness calls/s", "Plain evaluations/s", "Ratio")
    ratios = []
    for seed in SEEDS:
        run = papers_run(paths, seed)
        rates = *engine_rates(run), plain_rate(run)
        ratios.append(rates[0] / rates[2])
        print_row(seed, *(f"{rate:,.0f}" for rate in rates), f"{ratios[-1]:.0f}")

    ratio, peak = median(ratios), max(first.peak_bytes, second.peak_bytes) / MEGABYTE
    return verdict(
        [
            ("At least 100 times plain Python", f"{ratio:.0f}", ratio >= 100),
            ("Under 400 MB, compiling included", f"{peak:.0f} MB", peak < 400),
            (
                "Only the first process compiles",
                f"{first.compiled} functions, then {second.compiled}",
                first.compiled > 0 and second.compiled == 0,
            ),
        ]
    )


if __name__ == "__main__":
    raise SystemExit(main())
