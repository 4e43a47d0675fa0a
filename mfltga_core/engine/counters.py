"""Counting and best-so-far records, kept apart from the search so that they cannot steer it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import GENE, Array, Flags, Floats, Ints
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.pointers import Pointer, copy, row
from mfltga_core.problems.task import Task

# The columns of `Progress.improvements`.
TASK, EVALUATIONS, COST = range(3)
# What `Counters.transfers` sums for each receiving task, and `Progress.transfer_log` logs.
MIXED_PAIRS, HELPFUL_PAIRS, GAIN = range(3)

_LOG_ROWS = 512


class Counters(NamedTuple):
    """What compiled code writes to: one entry or row for each task, but for the last two."""

    evaluations: Ints  # as the paper counts them; budgets use these
    fitness_calls: Ints  # costs actually computed
    solved_at: Ints  # the task's evaluations when it reached its optimum, or -1
    best_costs: Floats
    best_genes: Ints  # decoded
    best_imported: Flags  # which of those genes came through another task
    earlier_genes: Ints  # the best genes before the latest generation's first step
    transfers: Floats
    targets: Floats  # the least and the greatest cost at which a task is solved
    recent: Floats  # improvements that `Progress` has not collected yet
    recent_count: Ints


_SAVED = Counters._fields[: Counters._fields.index("targets")]


class Stop(NamedTuple):
    """When compiled code hands control back."""

    evaluations: int  # once this total is reached
    budget: int  # before this total would be passed
    when_solved: bool


class Progress:
    """A search's counters, with their history."""

    def __init__(self, tasks: Sequence[Task], capacity: int) -> None:
        """`capacity` bounds the improvements between two calls of `collect`."""
        count, length = len(tasks), max(task.length for task in tasks)
        self.counters = Counters(
            np.zeros(count, np.int64),
            np.zeros(count, np.int64),
            np.full(count, -1, np.int64),
            np.full(count, np.inf),
            np.zeros((count, length), GENE),
            np.zeros((count, length), np.bool_),
            np.zeros((count, length), GENE),
            np.zeros((count, 3)),
            np.array([task.solved_costs for task in tasks]),
            np.zeros((capacity, 3)),
            np.zeros(1, np.int64),
        )
        self.improvements: Floats = np.zeros((0, 3))
        # A row is the generation, the total evaluations, then `Counters.transfers` flattened.
        self.transfer_log: Floats = np.zeros((1, 2 + self.counters.transfers.size))

    @property
    def evaluations(self) -> int:
        return int(sum(self.counters.evaluations.tolist()))

    @property
    def all_solved(self) -> bool:
        return bool(min(self.counters.solved_at.tolist()) >= 0)

    def record_batch(self, task: int, costs: Floats, decoded: Ints) -> None:
        """Account for new individuals that were evaluated outside a compiled loop."""
        self.counters.fitness_calls[task] += len(costs)
        best = int(np.argmin(costs))
        genes = np.array(decoded[best], GENE)
        if costs[best] == np.inf and task not in self.improvements[:, TASK]:
            self.counters.best_genes[task, : len(genes)] = genes  # it beats nothing, but is a start
            self.improvements = np.vstack([self.improvements, [task, 0, np.inf]])
        _record_one(self.counters, task, costs[best], genes, np.zeros(len(genes), np.bool_))
        self.collect()

    def charge_calls(self) -> None:
        """Count the first population as evaluations too. Its best stays at 0 on the curves."""
        counts = self.counters
        counts.evaluations[:] = counts.fitness_calls
        counts.solved_at[:] = np.where(counts.solved_at < 0, -1, counts.evaluations)

    def collect(self) -> None:
        if count := self.counters.recent_count[0]:
            self.improvements = np.concatenate([self.improvements, self.counters.recent[:count]])
            self.counters.recent_count[0] = 0

    def mark_earlier_best(self) -> None:
        self.counters.earlier_genes[:] = self.counters.best_genes

    def transfer_row(self, generation: int) -> Floats:
        return np.concatenate([[generation, self.evaluations], self.counters.transfers.ravel()])

    def log_generation(self, generation: int) -> None:
        self.transfer_log = extended_log(self.transfer_log, self.transfer_row(generation))

    def state(self) -> dict[str, Array]:
        counts = {name: getattr(self.counters, name).copy() for name in _SAVED}
        return {**counts, "improvements": self.improvements, "transfer_log": self.transfer_log}

    def restore(self, state: Mapping[str, Array]) -> None:
        for name in _SAVED:
            getattr(self.counters, name)[:] = state[name]
        self.improvements, self.transfer_log = state["improvements"], state["transfer_log"]
        self.counters.recent_count[0] = 0


def extended_log(log: Floats, entry: Floats) -> Floats:
    """Rows begin with their generation. A long log drops every other one, and then grows slower."""
    if len(log) >= 2 and entry[0] - log[-1, 0] < log[1, 0]:
        return log
    log = np.concatenate([log, entry[None]])
    return log[::2].copy() if len(log) > _LOG_ROWS else log


@inlined
def total_evaluations(counters: Counters) -> int:
    total = 0
    for evaluations in counters.evaluations:
        total += evaluations
    return total


@inlined
def must_stop(stop: Stop, counters: Counters, evaluation_cost: int) -> bool:
    unsolved, spent = 0, total_evaluations(counters)
    for solved_at in counters.solved_at:
        unsolved += solved_at < 0
    solved = stop.when_solved and unsolved == 0
    return solved or spent >= stop.evaluations or spent + evaluation_cost > stop.budget


@inlined
def record(
    counters: Counters, task: int, cost: float, genes: Pointer, imported: Pointer, length: int
) -> None:
    """Note a solution if it is the task's best so far."""
    if cost < counters.best_costs[task]:
        counters.best_costs[task] = cost
        copy(genes, row(counters.best_genes, task), length)
        copy(imported, row(counters.best_imported, task), length)
        if cost < counters.targets[task, 0]:  # the optimum was stated wrongly
            counters.solved_at[task] = -1
        elif cost <= counters.targets[task, 1] and counters.solved_at[task] < 0:
            counters.solved_at[task] = counters.evaluations[task]
        slot = min(counters.recent_count[0], len(counters.recent) - 1)
        entry = row(counters.recent, slot)
        entry[TASK], entry[EVALUATIONS], entry[COST] = task, total_evaluations(counters), cost
        counters.recent_count[0] = slot + 1


@hot
def _record_one(counters: Counters, task: int, cost: float, genes: Ints, imported: Flags) -> None:
    record(counters, task, cost, genes, imported, len(genes))
