"""Our engines beside the gomea library on one trap, back to back, as medians over seeds."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable
from statistics import median
from typing import Any, NamedTuple

import gomea
import numpy as np

from benchmarks.report import print_header, print_row, verdict
from mfltga_core import FunctionTask, start

K, M, POPULATION = 5, 30, 256
SEEDS, PYTHON_SEEDS = range(1, 32), range(1, 16)


class Timed(NamedTuple):
    seconds: float
    calls: float
    solved: bool

    @property
    def rate(self) -> float:
        return self.calls / self.seconds


def python_trap(bits: Any) -> float:
    ones = np.asarray(bits).reshape(M, K).sum(axis=1)
    return float(np.where(ones == K, K, K - 1 - ones).sum())


class PythonTrap(gomea.fitness.BBOFitnessFunctionDiscrete):
    def objective_function(self, _objective: int, variables: Any) -> float:
        return python_trap(variables)


def theirs(fitness: Any, seed: int) -> Timed:
    """It has one generator for the process, and does not keep its arguments alive."""
    linkage = gomea.linkage.LinkageTree()
    optimiser = gomea.DiscreteGOMEA(
        fitness=fitness,
        linkage_model=linkage,
        max_number_of_populations=1,
        base_population_size=POPULATION,
        max_number_of_evaluations=1_000_000,
        random_seed=seed,
    )
    began = time.perf_counter()
    result = optimiser.run()
    seconds = time.perf_counter() - began
    return Timed(seconds, result["evaluations"][-1], result["best_obj_val"][-1] == K * M)


def ours(task: Any, algorithm: str, seed: int) -> Timed:
    """The time includes setting up the run, which gomea's does not."""
    began = time.perf_counter()
    result = start(task, algorithm=algorithm, population=POPULATION, seed=seed).finish().tasks[0]
    return Timed(time.perf_counter() - began, result.fitness_calls, result.best == K * M)


def race(entrants: dict[str, Callable[[int], Timed]], seeds: range) -> list[list[Timed]]:
    for run in entrants.values():
        run(0)  # warm up
    columns = list(
        map(list, zip(*([run(s) for run in entrants.values()] for s in seeds), strict=True))
    )
    for name, runs in zip(entrants, columns, strict=True):
        calls, rate = median(r.calls for r in runs), median(r.rate for r in runs)
        solved = f"{sum(r.solved for r in runs)} of {len(runs)}"
        print_row(
            name, solved, f"{calls:,.0f}", f"{median(r.seconds for r in runs):.4f}", f"{rate:,.0f}"
        )
    return columns


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    trap, plain = (
        f"trap:k={K},m={M}",
        FunctionTask(python_trap, K * M, maximise=True, optimum=K * M),
    )
    print_header("Engine", "Solved", "Fitness calls", "Seconds", "Calls a second")
    compiled = {
        "gomea": lambda s: theirs(gomea.fitness.DeceptiveTrapFunctionBBO(K * M, trap_size=K), s),
        "Our LTGA": lambda seed: ours(trap, "ltga", seed),
        "Our MF-GOMEA": lambda seed: ours(trap, "mf-gomea", seed),
    }
    peer, ltga, _ = race(compiled, SEEDS)
    in_python = {
        "gomea, Python fitness": lambda s: theirs(PythonTrap(K * M, value_to_reach=K * M), s),
        "Our LTGA, Python fitness": lambda seed: ours(plain, "ltga", seed),
    }
    python_peer, python_ltga = race(in_python, PYTHON_SEEDS)
    rate = median(a.rate / b.rate for a, b in zip(ltga, peer, strict=True))
    speed = median(b.seconds / a.seconds for a, b in zip(ltga, peer, strict=True))
    level = median(a.rate / b.rate for a, b in zip(python_ltga, python_peer, strict=True))
    return verdict(
        [
            ("LTGA's calls a second: 10 times gomea's", f"{rate:.1f}", rate >= 10),
            ("gomea's time to the optimum: 6 times LTGA's", f"{speed:.1f}", speed >= 6),
            ("Calls a second with a Python fitness: level", f"{level:.2f}", level >= 1),
        ]
    )


if __name__ == "__main__":
    raise SystemExit(main())
