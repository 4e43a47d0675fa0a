"""One run of an experiment, in whichever process gets it."""

from __future__ import annotations

import functools
import pickle
import time
from collections.abc import Mapping, Sequence

import numpy as np

from mfltga_core.algorithms.build import build_run
from mfltga_core.base.errors import InputError, fitness_trace
from mfltga_core.engine.snapshot import TaskState
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Outcome, Record
from mfltga_core.problems.problem import Problem, graph_of
from mfltga_core.problems.task import Task

MOST_PARCELS = 64
_CURVE_POINTS = 64

_parcels: dict[int, bytes] = {}  # the problems that this process has been sent


def packed(problem: Problem, travels: bool = False) -> bytes:
    """The whole problem, so that a worker needs none of the user's files."""
    if travels and isinstance(problem, Task):
        problem = problem.for_another_machine()
    return pickle.dumps(graph_of(problem) or problem)


def run_job(job: Job, spec: RunSpec, slots: Sequence[int], new: Mapping[int, bytes]) -> Record:
    _parcels.update(new)
    try:
        run = build_run(spec, [_unpacked(_parcels[slot]) for slot in slots])
        run.seek(spec.budget)
    except InputError as error:
        return Record(job=job, error=str(error)[:500], trace=fitness_trace(error))
    outcomes = tuple(_outcome(state, spec.budget) for state in run.snapshot().tasks)
    if len(exchanges := run.searches[0].exchanges) > 2:
        outcomes = tuple(
            outcome.model_copy(update={"received": tuple(map(tuple, row))})
            for outcome, row in zip(outcomes, exchanges.tolist(), strict=True)
        )
    return Record(job=job, seconds=round(run.seconds, 4), tasks=outcomes)


def run_in_spare_time(
    job: Job, spec: RunSpec, slots: Sequence[int], new: Mapping[int, bytes]
) -> Record:
    """Its seconds leave out the wait for a processor, or on a busy machine any run looks costly."""
    began, used = time.perf_counter(), time.process_time()
    record = run_job(job, spec, slots, new)
    share = min((time.process_time() - used) / (time.perf_counter() - began), 1)
    return record.model_copy(update={"seconds": record.seconds * share})


@functools.lru_cache(maxsize=MOST_PARCELS)  # a graph keeps its optimum
def _unpacked(problem: bytes) -> Problem:
    try:
        made: Problem = pickle.loads(problem)
    except ModuleNotFoundError as error:
        raise InputError(f"The worker lacks the module {error.name}. Install it there.") from None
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
        total_to_optimum=None if state.total_to_optimum == totals[-1] else state.total_to_optimum,
        genes=tuple(state.genes.tolist()) if state.task.is_code else (),
    )
