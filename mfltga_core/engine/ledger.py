"""Counting and best-so-far records, kept apart from the search so that they cannot steer it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.arrays import GENE, Array, Flags, Floats, Ints
from mfltga_core.compiled import Pointer, hot, inlined
from mfltga_core.engine.evaluation import copy, row
from mfltga_core.problems.task import Task

# The columns of `Ledger.improvements`.
TASK, EVALUATIONS, COST = range(3)
# What `Counts.transfers` sums for each receiving task, and `Ledger.transfer_log` keeps over time.
MIXED_PAIRS, HELPFUL_PAIRS, GAIN = range(3)

_LOG_ROWS = 512


class Counts(NamedTuple):
    """One entry or row for each task."""

    evaluations: Ints  # as the paper counts them; budgets use these
    fitness_calls: Ints  # costs actually computed
    solved_at: Ints  # the task's evaluations when it reached its optimum, or -1
    best_costs: Floats
    best_genes: Ints  # decoded
    best_imported: Flags  # which of those genes came through another task
    earlier_genes: Ints  # the best genes before the latest generation's first step
    transfers: Floats


class Book(NamedTuple):
    """What compiled code writes to."""

    counts: Counts
    targets: Floats
    recent: Floats  # improvements that the ledger has not collected yet
    recent_count: Ints


class Stop(NamedTuple):
    """When compiled code hands control back."""

    evaluations: int  # once this total is reached
    budget: int  # before this total would be passed
    when_solved: bool


class Ledger:
    def __init__(self, tasks: Sequence[Task], capacity: int) -> None:
        """`capacity` bounds the improvements between two calls of `collect`."""
        count, length = len(tasks), max(task.length for task in tasks)
        self.counts = Counts(
            np.zeros(count, np.int64),
            np.zeros(count, np.int64),
            np.full(count, -1, np.int64),
            np.full(count, np.inf),
            np.zeros((count, length), GENE),
            np.zeros((count, length), np.bool_),
            np.zeros((count, length), GENE),
            np.zeros((count, 3)),
        )
        targets = np.array([task.target for task in tasks])
        self.book = Book(self.counts, targets, np.zeros((capacity, 3)), np.zeros(1, np.int64))
        self.improvements: Floats = np.zeros((0, 3))
        # A row is the generation, the total evaluations, then `Counts.transfers` flattened.
        self.transfer_log: Floats = np.zeros((1, 2 + self.counts.transfers.size))

    @property
    def evaluations(self) -> int:
        return int(self.counts.evaluations.sum())

    @property
    def all_solved(self) -> bool:
        return bool(self.counts.solved_at.min() >= 0)

    def record_batch(self, task: int, costs: Floats, decoded: Ints) -> None:
        """Account for new individuals that were evaluated outside a compiled loop."""
        self.counts.fitness_calls[task] += len(costs)
        best = int(np.argmin(costs))
        genes = np.array(decoded[best], GENE)
        _record_one(self.book, task, costs[best], genes, np.zeros(len(genes), np.bool_))
        self.collect()

    def charge_calls(self) -> None:
        """Count the first population as evaluations too. Its best stays at 0 on the curves."""
        counts = self.counts
        counts.evaluations[:] = counts.fitness_calls
        counts.solved_at[:] = np.where(counts.solved_at < 0, -1, counts.evaluations)

    def collect(self) -> None:
        if count := self.book.recent_count[0]:
            self.improvements = np.concatenate([self.improvements, self.book.recent[:count]])
            self.book.recent_count[0] = 0

    def mark_earlier_best(self) -> None:
        self.counts.earlier_genes[:] = self.counts.best_genes

    def transfer_row(self, generation: int) -> Floats:
        return np.append([generation, self.evaluations], self.counts.transfers)

    def log_generation(self, generation: int) -> None:
        self.transfer_log = extended_log(self.transfer_log, self.transfer_row(generation))

    def state(self) -> dict[str, Array]:
        counts = {name: values.copy() for name, values in self.counts._asdict().items()}
        return {**counts, "improvements": self.improvements, "transfer_log": self.transfer_log}

    def restore(self, state: Mapping[str, Array]) -> None:
        for name, values in self.counts._asdict().items():
            values[:] = state[name]
        self.improvements, self.transfer_log = state["improvements"], state["transfer_log"]
        self.book.recent_count[0] = 0


def extended_log(log: Floats, entry: Floats) -> Floats:
    """Rows begin with their generation. A long log drops every other one, and then grows slower."""
    if len(log) >= 2 and entry[0] - log[-1, 0] < log[1, 0]:
        return log
    log = np.vstack([log, entry])
    return log[::2].copy() if len(log) > _LOG_ROWS else log


@inlined
def total_evaluations(book: Book) -> int:
    total = 0
    for evaluations in book.counts.evaluations:
        total += evaluations
    return total


@inlined
def must_stop(stop: Stop, book: Book, price: int) -> bool:
    unsolved, spent = 0, total_evaluations(book)
    for solved_at in book.counts.solved_at:
        unsolved += solved_at < 0
    solved = stop.when_solved and unsolved == 0
    return solved or spent >= stop.evaluations or spent + price > stop.budget


@inlined
def record(
    book: Book, task: int, cost: float, genes: Pointer, imported: Pointer, length: int
) -> None:
    """Note a solution if it is the task's best so far."""
    counts = book.counts
    if cost < counts.best_costs[task]:
        counts.best_costs[task] = cost
        copy(genes, row(counts.best_genes, task), length)
        copy(imported, row(counts.best_imported, task), length)
        if cost <= book.targets[task] and counts.solved_at[task] < 0:
            counts.solved_at[task] = counts.evaluations[task]
        slot = min(book.recent_count[0], len(book.recent) - 1)
        entry = row(book.recent, slot)
        entry[TASK], entry[EVALUATIONS], entry[COST] = task, total_evaluations(book), cost
        book.recent_count[0] = slot + 1


@hot
def _record_one(book: Book, task: int, cost: float, genes: Ints, imported: Flags) -> None:
    record(book, task, cost, genes, imported, len(genes))
