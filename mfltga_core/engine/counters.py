"""Counts what a search has spent, and records the best solution of each task so far.

This is kept apart from the algorithms so that a known optimum can stop a search but cannot steer
it. `Counters` is the part that compiled code writes to, and `Progress` wraps it for Python.
Functions marked `@inlined` or `@hot` are compiled (see `native/compiler.py`).
`engine/__init__.py` explains the terms.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import GENE, Array, Flags, Floats, Ints
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.pointers import Pointer, copy, row
from mfltga_core.problems.task import Task

# The columns of `Progress.improvements`: which task improved, at what total, and to what cost.
TASK, EVALUATIONS, COST = range(3)
# The columns of `Counters.transfers`: the pairs in which the task had a parent from another task,
# those of them that improved on its own parent, and the cost that they gained in all.
MIXED_PAIRS, HELPFUL_PAIRS, GAIN = range(3)
# The columns of `Counters.targets`: the least and the greatest cost that count as the optimum.
LEAST_OPTIMAL, GREATEST_OPTIMAL = range(2)

UNSOLVED = -1  # in `Counters.solved_at`

_MOST_LOG_ROWS = 512


class Counters(NamedTuple):
    """The arrays in which compiled code keeps count. All but the last two have a row for each task.

    Attributes:
        evaluations: Evaluations as the paper counts them. Budgets use these.
        fitness_calls: The costs that were really computed. See "Two counters" in docs/algorithm.md.
        solved_at: The task's evaluations when it reached its optimum, or `UNSOLVED`.
        best_costs: The least cost so far.
        best_genes: The task's own genes that gave it, padded to the length of the longest task.
        best_imported: Which of those genes came through another task.
        earlier_genes: What `best_genes` was before the latest generation's first step.
        transfers: Running totals of what the task has received from other tasks.
        targets: The range of costs in which the task counts as solved.
        recent: A buffer for new rows of `Progress.improvements`, which compiled code cannot grow.
        recent_count: One number, which says how many rows of that buffer are filled.
    """

    evaluations: Ints
    fitness_calls: Ints
    solved_at: Ints
    best_costs: Floats
    best_genes: Ints
    best_imported: Flags
    earlier_genes: Ints
    transfers: Floats
    targets: Floats
    recent: Floats
    recent_count: Ints


# Checkpoints, and so saved runs, hold the fields before `targets` under their names.
_SAVED_FIELDS = Counters._fields[: Counters._fields.index("targets")]


class Stop(NamedTuple):
    """The conditions on which a compiled loop stops and returns to Python."""

    evaluations: int  # Stop once this total is reached.
    budget: int  # Stop before a step that would pass this total.
    when_solved: bool  # Stop once every task has reached its optimum.


class Progress:
    """A search's counters, with the history of how they changed.

    Attributes:
        counters: The present counts and best solutions.
        improvements: A row for each time that a task's best cost fell.
        transfer_log: Rows of a generation, its total evaluations, and `Counters.transfers`
            flattened.
    """

    def __init__(self, tasks: Sequence[Task], capacity: int) -> None:
        """Start at zero, with room for `capacity` improvements between two calls of `collect`."""
        count = len(tasks)
        longest = max(task.length for task in tasks)
        self.counters = Counters(
            evaluations=np.zeros(count, np.int64),
            fitness_calls=np.zeros(count, np.int64),
            solved_at=np.full(count, UNSOLVED, np.int64),
            best_costs=np.full(count, np.inf),
            best_genes=np.zeros((count, longest), GENE),
            best_imported=np.zeros((count, longest), np.bool_),
            earlier_genes=np.zeros((count, longest), GENE),
            transfers=np.zeros((count, 3)),
            targets=np.array([task.solved_costs for task in tasks]),
            recent=np.zeros((capacity, 3)),
            recent_count=np.zeros(1, np.int64),
        )
        self.improvements: Floats = np.zeros((0, 3))
        self.transfer_log: Floats = np.zeros((1, 2 + self.counters.transfers.size))

    @property
    def evaluations(self) -> int:
        """The total over all the search's tasks."""
        return int(sum(self.counters.evaluations.tolist()))

    @property
    def all_solved(self) -> bool:
        return bool(min(self.counters.solved_at.tolist()) >= 0)

    def record_batch(self, task: int, costs: Floats, decoded: Ints) -> None:
        """Count new individuals that were scored outside a compiled loop, and note their best.

        `decoded` has a row of the task's own genes for each of the costs.
        """
        self.counters.fitness_calls[task] += len(costs)
        best = int(np.argmin(costs))
        genes = np.array(decoded[best], GENE)
        if costs[best] == np.inf and task not in self.improvements[:, TASK]:
            # An infinite cost beats nothing, but every task needs a first best solution.
            self.counters.best_genes[task, : len(genes)] = genes
            self.improvements = np.vstack([self.improvements, [task, 0, np.inf]])
        none_imported = np.zeros(len(genes), np.bool_)
        _record_from_python(self.counters, task, costs[best], genes, none_imported)
        self.collect()

    def count_calls_as_evaluations(self) -> None:
        """Count the first population's fitness calls as evaluations, as some algorithms do.

        Its best solution stays in `improvements` at 0 evaluations, so that every curve begins at 0.
        """
        counters = self.counters
        counters.evaluations[:] = counters.fitness_calls
        counters.solved_at[:] = np.where(counters.solved_at < 0, UNSOLVED, counters.evaluations)

    def collect(self) -> None:
        """Move the improvements that compiled code has buffered into `improvements`."""
        if count := self.counters.recent_count[0]:
            self.improvements = np.concatenate([self.improvements, self.counters.recent[:count]])
            self.counters.recent_count[0] = 0

    def mark_earlier_best(self) -> None:
        """Remember the best genes, so that pictures can show what the next generation changes."""
        self.counters.earlier_genes[:] = self.counters.best_genes

    def transfer_row(self, generation: int) -> Floats:
        """Return a row of `transfer_log` for the present moment."""
        return np.concatenate([[generation, self.evaluations], self.counters.transfers.ravel()])

    def log_generation(self, generation: int) -> None:
        self.transfer_log = extended_log(self.transfer_log, self.transfer_row(generation))

    def state(self) -> dict[str, Array]:
        """Return the arrays that a checkpoint must hold. None of them is written to afterwards."""
        counts = {name: getattr(self.counters, name).copy() for name in _SAVED_FIELDS}
        return {**counts, "improvements": self.improvements, "transfer_log": self.transfer_log}

    def restore(self, state: Mapping[str, Array]) -> None:
        for name in _SAVED_FIELDS:
            getattr(self.counters, name)[:] = state[name]
        self.improvements = state["improvements"]
        self.transfer_log = state["transfer_log"]
        self.counters.recent_count[0] = 0


def extended_log(log: Floats, entry: Floats) -> Floats:
    """Return a log with one more row if one is due. Each row begins with its generation.

    A log that gets too long drops every other row, and takes new rows half as often from then on.
    """
    if len(log) >= 2:
        spacing = log[1, 0]  # The first row is generation 0, so the second gives the spacing.
        if entry[0] - log[-1, 0] < spacing:
            return log
    log = np.concatenate([log, entry[None]])
    return log[::2].copy() if len(log) > _MOST_LOG_ROWS else log


@inlined
def total_evaluations(counters: Counters) -> int:
    total = 0
    for evaluations in counters.evaluations:
        total += evaluations
    return total


@inlined
def must_stop(stop: Stop, counters: Counters, evaluation_cost: int) -> bool:
    """Say whether to stop before a step that would spend `evaluation_cost` evaluations."""
    spent = total_evaluations(counters)
    unsolved = 0
    for solved_at in counters.solved_at:
        unsolved += solved_at < 0
    is_done = stop.when_solved and unsolved == 0
    return is_done or spent >= stop.evaluations or spent + evaluation_cost > stop.budget


@inlined
def record(
    counters: Counters, task: int, cost: float, genes: Pointer, imported: Pointer, length: int
) -> None:
    """Note a solution if it is the task's best so far.

    It has `length` genes, and `imported` says which of them came through another task.
    """
    if cost < counters.best_costs[task]:
        counters.best_costs[task] = cost
        copy(genes, row(counters.best_genes, task), length)
        copy(imported, row(counters.best_imported, task), length)
        if cost < counters.targets[task, LEAST_OPTIMAL]:  # The optimum was stated wrongly.
            counters.solved_at[task] = UNSOLVED
        elif cost <= counters.targets[task, GREATEST_OPTIMAL] and counters.solved_at[task] < 0:
            counters.solved_at[task] = counters.evaluations[task]
        # If the buffer is full, its last row is overwritten.
        slot = min(counters.recent_count[0], len(counters.recent) - 1)
        entry = row(counters.recent, slot)
        entry[TASK] = task
        entry[EVALUATIONS] = total_evaluations(counters)
        entry[COST] = cost
        counters.recent_count[0] = slot + 1


@hot
def _record_from_python(
    counters: Counters, task: int, cost: float, genes: Ints, imported: Flags
) -> None:
    record(counters, task, cost, genes, imported, len(genes))
