"""Checks that a task is still the one with which a run or an experiment was saved.

A file does not hold a user's fitness function, which may have been edited since. So the stored
solutions are scored again, and must get their stored costs. `engine/__init__.py` explains the
terms, and `checkpoint.py` says what a checkpoint holds.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from mfltga_core.base.arrays import GENE, Array, Floats, Ints
from mfltga_core.base.errors import InputError
from mfltga_core.engine.checkpoint import Checkpoint
from mfltga_core.engine.counters import COST, TASK, UNSOLVED
from mfltga_core.engine.evaluation import Evaluator, Journals
from mfltga_core.engine.search import Search
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.problems.task import Task

# A relative difference up to this size can come from adding the same terms in another order.
_RELATIVE_TOLERANCE = 1e-9


def costs_of(task: Task, genes: Ints) -> Floats:
    """Return the cost of each row of the task's own genes. No search counts these evaluations."""
    distinct, distinct_index = np.unique(np.asarray(genes, GENE), axis=0, return_inverse=True)
    costs, _parts = Evaluator(UnifiedSpace([task])).costs(0, distinct)
    return costs[distinct_index]


def first_difference(one: Floats, other: Floats) -> int | None:
    """Return the first index at which two arrays differ by more than rounding, or None."""
    with np.errstate(over="ignore"):
        is_close = np.isclose(one, other, rtol=_RELATIVE_TOLERANCE, atol=0)
    differing = np.flatnonzero(~is_close)
    return int(differing[0]) if len(differing) else None


def require_same_costs_twice(task: Task, genes: Ints, costs: Floats) -> None:
    """Raise an `InputError` unless rows that have just been scored get the same costs again."""
    again = costs_of(task, genes)
    row = first_difference(costs, again)
    if row is not None:
        raise InputError(
            f"The fitness of {task.name!r} is noisy: for the same genes it gave "
            f"{task.value(costs[row]):.12g} and then {task.value(again[row]):.12g}. Fix its random "
            "seed, so that it gives one value."
        )


def require_stored_costs(task: Task, genes: Ints, stored: Floats) -> None:
    """Raise an `InputError` unless the rows of genes still have their stored costs."""
    costs = costs_of(task, genes)
    row = first_difference(stored, costs)
    if row is None:
        return
    # A noisy function gets its own message, since it need not have been edited.
    require_same_costs_twice(task, genes[[row]], costs[[row]])
    old_value = task.value(stored[row])
    new_value = task.value(costs[row])
    change = f"a stored solution had {old_value:.12g} and now has {new_value:.12g}"
    if first_difference(stored, -costs) is None:
        change = "maximise is the other way round"
    raise InputError(f"The task {task.name!r} has changed since then: {change}.")


def audit_checkpoint(search: Search, checkpoint: Checkpoint) -> Checkpoint:
    """Check a checkpoint from a file against the tasks of a search that has just been started.

    Returns:
        The checkpoint, with each task judged anew as solved or not, because the user may have
        corrected its stated optimum.

    Raises:
        InputError: A task no longer gives the stored costs.
    """
    arrays = checkpoint.arrays
    solved_at = arrays["solved_at"].copy()
    for index, task in enumerate(search.tasks):
        is_member = arrays["skills"] == index  # marks the individuals that work on this task
        best_cost = arrays["best_costs"][index]
        members = search.space.decode(index, arrays["genes"][is_member])
        genes = np.vstack([arrays["best_genes"][index, : task.length], members])
        require_stored_costs(task, genes, np.append(best_cost, arrays["costs"][is_member]))
        if task.is_code:
            _require_same_first_population(search, checkpoint, index)
        was_solved = solved_at[index] >= 0
        is_solved = task.is_optimal(task.value(best_cost))
        if is_solved != was_solved:
            solved_at[index] = arrays["evaluations"][index] if is_solved else UNSOLVED
    return replace(checkpoint, arrays={**arrays, "solved_at": solved_at})


def audit_new_bests(search: Search, checkpoint: Checkpoint, journals: Journals) -> None:
    """Check each best solution that a replay from the checkpoint has taken from a journal."""
    now = search.progress.state()
    for index in journals:
        best_cost = now["best_costs"][[index]]
        if best_cost[0] != checkpoint.arrays["best_costs"][index]:
            task = search.tasks[index]
            require_stored_costs(task, now["best_genes"][[index], : task.length], best_cost)


def _require_same_first_population(search: Search, checkpoint: Checkpoint, index: int) -> None:
    """Raise an `InputError` unless the first population's best cost is what it was.

    The individuals of a converged population are so alike that an edit may affect none of them.
    The first population is random, and the seed makes it again.
    """
    stored = _first_best_cost(checkpoint.arrays, index)
    fresh = _first_best_cost(search.progress.state(), index)
    if first_difference(stored, fresh) is not None:
        name = search.tasks[index].name
        raise InputError(
            f"The task {name!r} has changed since then: maximise, initial or the function "
            "gives its first population another best value."
        )


def _first_best_cost(arrays: Mapping[str, Array], task: int) -> Floats:
    """Return the first cost in a task's record of improvements, as an array of one."""
    improvements = arrays["improvements"]
    costs: Floats = improvements[improvements[:, TASK] == task, COST]
    return costs[:1]
