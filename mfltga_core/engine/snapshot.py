"""A run at one moment. Nothing in it changes when the run goes on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import Flags, Floats, Ints, KeepsReadOnly, read_only
from mfltga_core.engine.counters import COST, EVALUATIONS, TASK
from mfltga_core.engine.search import Search
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.problems.task import Task


@dataclass(frozen=True, eq=False)
class Curve(KeepsReadOnly):
    """Values against the run's total evaluations; each holds until the next."""

    evaluations: Floats
    values: Floats

    def at(self, evaluations: Floats) -> Floats:
        return self.values[np.searchsorted(self.evaluations, evaluations, side="right") - 1]


@dataclass(frozen=True, eq=False)
class TaskState(KeepsReadOnly):
    """One task's share of a snapshot. Values are in the problem's own terms."""

    task: Task
    generation: int
    evaluations: int
    fitness_calls: int
    evaluations_to_optimum: int | None
    total_to_optimum: int | None  # the run's, over all its tasks
    best: float
    genes: Ints  # of the best solution
    earlier_genes: Ints  # of the best before the latest generation
    imported: Flags  # which of `genes` came through another task
    curve: Curve  # the best value so far
    transfer: Curve  # running totals of mixed pairs, helpful ones and their gain, in columns
    rate: Curve | None  # the chance of transfer to this task, where it is learnt
    tree: LinkageTree | None
    members: Ints  # the decoded genes of those skilled in this task, best first
    member_values: Floats

    @property
    def optimum(self) -> float | None:
        return self.task.optimum if self.evaluations_to_optimum is None else self.task.goal

    @cached_property
    def linkage_score(self) -> float | None:
        """1 if the tree keeps the task's true groups together, and about 0.5 if it is random.

        None without a tree or a true structure.
        """
        return self.task.structure.score(self.tree) if self.tree and self.task.structure else None


@dataclass(frozen=True, eq=False)
class Snapshot:
    algorithm: str
    evaluations: int
    generation: int
    pair: int  # pairs crossed in this generation
    pairs: int
    finished: bool
    tasks: tuple[TaskState, ...]


def take_snapshot(searches: Sequence[Search]) -> Snapshot:
    spent = np.array([search.evaluations for search in searches])
    leader = max(searches, key=lambda search: (search.generation, search.steps_done))
    return Snapshot(
        leader.spec.algorithm,
        int(spent.sum()),
        leader.generation,
        leader.steps_done,
        leader.steps_planned,
        all(search.finished for search in searches),
        tuple(_task_state(s, task, spent) for s in searches for task in range(len(s.tasks))),
    )


def _task_state(search: Search, index: int, spent: Ints) -> TaskState:
    task, progress, population = search.tasks[index], search.progress, search.population
    counts = progress.counters

    def total(evaluations: Floats) -> Floats:
        """Separate searches spend side by side, each until it ends."""
        return np.asarray(np.minimum(evaluations[..., None], spent).sum(axis=-1))

    def curve(evaluations: Floats, values: Floats) -> Curve:
        return Curve(read_only(total(evaluations)), read_only(values))

    improvements = progress.improvements[progress.improvements[:, TASK] == index]
    transfers = np.vstack([progress.transfer_log, progress.transfer_row(search.generation)])
    by_task = transfers[:, 2:].reshape(len(transfers), len(search.tasks), -1)
    members = np.flatnonzero(population.skills == index)
    members = members[np.argsort(population.costs[members], kind="stable")]
    solved_at = solved_total = None
    if counts.solved_at[index] >= 0:
        solved_at = int(counts.solved_at[index])
        first = np.argmax(improvements[:, COST] <= counts.targets[index, 1])
        # Curves begin at 0 even where the first population is charged.
        moment = improvements[first, EVALUATIONS] or solved_at * len(search.tasks)
        solved_total = max(int(total(np.array(moment))), solved_at)
    return TaskState(
        task,
        search.generation,
        int(counts.evaluations[index]),
        int(counts.fitness_calls[index]),
        solved_at,
        solved_total,
        float(task.value(counts.best_costs[index])),
        read_only(counts.best_genes[index, : task.length].copy()),
        read_only(counts.earlier_genes[index, : task.length].copy()),
        read_only(counts.best_imported[index, : task.length].copy()),
        curve(improvements[:, EVALUATIONS], task.value(improvements[:, COST])),
        curve(transfers[:, 1], by_task[:, index]),
        curve(search.adaptive.log[:, 1], search.adaptive.log[:, 2 + index])
        if search.adaptive
        else None,
        search.tree(index),
        read_only(search.space.decode(index, population.genes[members])),
        read_only(task.value(population.costs[members])),
    )
