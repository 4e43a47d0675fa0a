"""One run of an experiment, in whichever process gets it."""

from __future__ import annotations

import functools
import pickle
from collections.abc import Sequence

import numpy as np

from mfltga_core.algorithms.build import build_run
from mfltga_core.engine.snapshot import TaskState
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Outcome, Record
from mfltga_core.problems.problem import Problem, graph_of

_CURVE_POINTS = 64


def packed(problem: Problem) -> bytes:
    """The whole problem, so that a worker needs none of the user's files."""
    return pickle.dumps(graph_of(problem) or problem)


def run_job(job: Job, spec: RunSpec, problems: Sequence[bytes]) -> Record:
    run = build_run(spec, [_unpacked(problem) for problem in problems])
    run.seek(spec.budget)
    outcomes = tuple(_outcome(state, spec.budget) for state in run.snapshot().tasks)
    return Record(job=job, seconds=round(run.seconds, 4), tasks=outcomes)


@functools.lru_cache(maxsize=64)  # a graph keeps its optimum
def _unpacked(problem: bytes) -> Problem:
    made: Problem = pickle.loads(problem)
    return made


def curve_moments(budget: int) -> list[int]:
    """The totals at which a stored curve is exact."""
    return [0, *np.geomspace(min(100, budget), budget, _CURVE_POINTS).round().astype(int).tolist()]


def _outcome(state: TaskState, budget: int) -> Outcome:
    totals, values = state.curve.evaluations, state.curve.values
    kept = np.unique(np.searchsorted(totals, curve_moments(budget), side="right") - 1)
    return Outcome(
        best=state.best,
        evaluations=state.evaluations,
        fitness_calls=state.fitness_calls,
        evaluations_to_optimum=state.evaluations_to_optimum,
        curve=[(int(totals[i]), float(f"{values[i]:.7g}")) for i in kept],
    )
