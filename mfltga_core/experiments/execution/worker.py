"""Does one run of an experiment inside a worker process, and sums it up as a `Record`.

`executors.py` starts these processes. It sends each problem to a process only once, pickled, and
afterwards names it by an integer key. A *total* is the number of evaluations that a run has spent
on all its tasks together, and a task's *curve* gives its best value against that total.
"""

from __future__ import annotations

import functools
import pickle
import time
from collections.abc import Mapping, Sequence

import numpy as np

from mfltga_core.algorithms.build import build_run
from mfltga_core.base.errors import InputError, fitness_traceback
from mfltga_core.engine.snapshot import TaskState
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Outcome, Record
from mfltga_core.native.output import flush_output
from mfltga_core.problems.problem import Problem, graph_of
from mfltga_core.problems.task import Task

MAX_CACHED_PROBLEMS = 64
MAX_ERROR_LENGTH = 500  # A failed run's message is cut to this many characters.
_CURVE_POINTS = 64
_FIRST_CURVE_TOTAL = 100

_pickled_problems: dict[int, bytes] = {}  # What this process has been sent, by key.


class MissingProblemError(Exception):
    """A problem was named by its key alone, but was sent to a process that this one replaces."""


def pickle_problem(problem: Problem, for_another_machine: bool = False) -> bytes:
    """Pickle a whole problem, so that a worker need not read the file that it came from.

    With `for_another_machine`, a user's fitness function also takes along the modules it needs.
    """
    if for_another_machine and isinstance(problem, Task):
        problem = problem.for_another_machine()
    return pickle.dumps(graph_of(problem) or problem)


def run_job(
    job: Job, spec: RunSpec, problem_keys: Sequence[int], new_problems: Mapping[int, bytes]
) -> Record:
    """Do the run that `spec` describes, and label its record with `job`, its place in the plan.

    `problem_keys` has a key for each task. `new_problems` holds, by key, the pickled problems that
    this process has not been sent before.
    """
    _pickled_problems.update(new_problems)
    if any(key not in _pickled_problems for key in problem_keys):
        raise MissingProblemError
    try:
        problems = [_unpickle_problem(_pickled_problems[key]) for key in problem_keys]
        run = build_run(spec, problems)
        run.seek(spec.budget)
    except InputError as error:
        return Record(job=job, error=str(error)[:MAX_ERROR_LENGTH], trace=fitness_traceback(error))
    finally:
        flush_output()  # A worker ends by being killed, which would lose what is buffered.
    outcomes = tuple(_outcome(state, spec.budget) for state in run.snapshot().tasks)
    # Where one population solves three tasks or more, record which task helped which. The array
    # has a row for each receiving task, which becomes that task's `Outcome.received`.
    exchanges = run.searches[0].exchanges
    if len(exchanges) > 2:
        outcomes = tuple(
            outcome.model_copy(update={"received": tuple(map(tuple, row))})
            for outcome, row in zip(outcomes, exchanges.tolist(), strict=True)
        )
    return Record(job=job, seconds=round(run.seconds, 4), tasks=outcomes)


def run_in_spare_time(
    job: Job, spec: RunSpec, problem_keys: Sequence[int], new_problems: Mapping[int, bytes]
) -> Record:
    """Do as `run_job`, but leave the time spent waiting for a processor out of the seconds.

    Otherwise every low-priority run on a busy machine would look expensive.
    """
    wall_start = time.perf_counter()
    processor_start = time.process_time()
    record = run_job(job, spec, problem_keys, new_problems)
    processor_seconds = time.process_time() - processor_start
    wall_seconds = time.perf_counter() - wall_start
    working_share = min(processor_seconds / wall_seconds, 1)
    return record.model_copy(update={"seconds": record.seconds * working_share})


# A graph remembers its optimum, so reusing the object saves computing that for every run.
@functools.lru_cache(maxsize=MAX_CACHED_PROBLEMS)
def _unpickle_problem(pickled: bytes) -> Problem:
    try:
        problem: Problem = pickle.loads(pickled)
    except ModuleNotFoundError as error:
        raise InputError(f"The worker lacks the module {error.name}. Install it there.") from None
    return problem


def curve_totals(budget: int) -> list[int]:
    """Return the totals at which a stored curve is exact: 0, then a geometric series to the budget.

    To keep results small, only the last improvement up to each of these totals is stored.
    """
    series = np.geomspace(min(_FIRST_CURVE_TOTAL, budget), budget, _CURVE_POINTS)
    return [0, *series.round().astype(int).tolist()]


def _outcome(state: TaskState, budget: int) -> Outcome:
    """Reduce one task's final state to what is stored of it."""
    totals = state.curve.evaluations
    values = state.curve.values
    kept_points = np.unique(np.searchsorted(totals, curve_totals(budget), side="right") - 1)
    is_solved_at_last_point = state.total_to_optimum == totals[-1]
    return Outcome(
        best=state.best,
        evaluations=state.evaluations,
        fitness_calls=state.fitness_calls,
        evaluations_to_optimum=state.evaluations_to_optimum,
        curve=[(int(totals[point]), float(f"{values[point]:.7g}")) for point in kept_points],
        total_to_optimum=None if is_solved_at_last_point else state.total_to_optimum,
        genes=tuple(state.genes.tolist()) if state.task.is_code else (),
    )
