"""Whether stored solutions still have their stored costs, which they lose if a task is edited."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mfltga_core.base.arrays import GENE, Floats, Ints
from mfltga_core.base.errors import InputError
from mfltga_core.engine.counters import COST, TASK
from mfltga_core.engine.evaluation import Evaluator
from mfltga_core.engine.search import Checkpoint, Search
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.problems.task import Task


def costs_of(task: Task, genes: Ints) -> Floats:
    """Of rows of the task's own genes, outside any search."""
    distinct, places = np.unique(np.asarray(genes, GENE), axis=0, return_inverse=True)
    return Evaluator(UnifiedSpace([task])).costs(0, distinct)[0][places]


def first_difference(one: Floats, other: Floats) -> int | None:
    """Beyond what another order of summing explains."""
    with np.errstate(over="ignore"):
        return next(map(int, np.flatnonzero(~np.isclose(one, other, 1e-9, 0))), None)


def require_steady(task: Task, genes: Ints, costs: Floats) -> None:
    again = costs_of(task, genes)
    if (row := first_difference(costs, again)) is not None:
        raise InputError(
            f"The fitness of {task.name!r} is noisy: for the same genes it gave "
            f"{task.value(costs[row]):.12g} and then {task.value(again[row]):.12g}. Fix its random "
            "seed, so that it gives one value."
        )


def require_costs(task: Task, genes: Ints, stored: Floats) -> None:
    costs = costs_of(task, genes)
    if (row := first_difference(stored, costs)) is None:
        return
    require_steady(task, genes[[row]], costs[[row]])
    was, now = task.value(stored[row]), task.value(costs[row])
    change = f"a stored solution had {was:.12g} and now has {now:.12g}"
    if first_difference(stored, -costs) is None:
        change = "maximise is the other way round"
    raise InputError(f"The task {task.name!r} has changed since then: {change}.")


def audited(search: Search, checkpoint: Checkpoint) -> Checkpoint:
    """Refuses other costs. What is solved is judged anew, since an optimum may be corrected."""
    arrays, solved_at = checkpoint.arrays, checkpoint.arrays["solved_at"].copy()
    for index, task in enumerate(search.tasks):
        own, best = arrays["skills"] == index, arrays["best_costs"][index]
        members = search.space.decode(index, arrays["genes"][own])
        genes = np.vstack([arrays["best_genes"][index, : task.length], members])
        require_costs(task, genes, np.append(best, arrays["costs"][own]))
        if task.is_code:
            _require_same_start(search, checkpoint, index)
        if task.is_optimal(task.value(best)) != (solved_at[index] >= 0):
            solved_at[index] = -1 if solved_at[index] >= 0 else arrays["evaluations"][index]
    return replace(checkpoint, arrays={**arrays, "solved_at": solved_at})


def _require_same_start(search: Search, checkpoint: Checkpoint, index: int) -> None:
    """A converged population can hide an edit, which the seed's first one still shows."""
    task, logs = search.tasks[index], (checkpoint.arrays, search.progress.state())
    was, now = (
        log["improvements"][log["improvements"][:, TASK] == index][:1, COST] for log in logs
    )
    if first_difference(was, now) is not None:
        raise InputError(
            f"The task {task.name!r} has changed since then: maximise, initial or the function "
            "gives its first population another best value."
        )
