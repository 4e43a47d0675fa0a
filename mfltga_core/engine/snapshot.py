"""A snapshot is a read-only view of a run at one moment. It stays the same when the run goes on.

Figures and results are made from snapshots. `engine/__init__.py` explains the terms.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import PENALTY, Flags, Floats, Ints, KeepsReadOnly, read_only
from mfltga_core.base.reprs import best_of_task, short_list
from mfltga_core.engine.counters import COST, EVALUATIONS, GREATEST_OPTIMAL, TASK
from mfltga_core.engine.search import Search
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.problems.task import Task

# A row of a log holds a generation, the search's evaluations then, and after those its data.
_LOG_EVALUATIONS = 1
_LOG_DATA = 2


@dataclass(frozen=True, eq=False)
class Curve(KeepsReadOnly):
    """A quantity over the course of a run. Each value holds until the next one.

    Attributes:
        evaluations: The run's total evaluations at each change, in rising order.
        values: The quantity from each of those totals on.

    Examples:
        >>> from mfltga_core import start
        >>> trap = start("trap:k=5,m=10").step().tasks[0]
        >>> float(trap.curve.evaluations[0]), float(trap.curve.values[-1]) == trap.best
        (0.0, True)
    """

    evaluations: Floats
    values: Floats

    def at(self, evaluations: Floats) -> Floats:
        """Return the value at each of these totals. This is not part of the public interface."""
        return self.values[np.searchsorted(self.evaluations, evaluations, side="right") - 1]

    def __repr__(self) -> str:
        points = "1 point" if len(self.values) == 1 else f"{len(self.values):,} points"
        return f"<Curve: {points}, the last at {self.evaluations[-1]:,.0f} evaluations>"


@dataclass(frozen=True, eq=False)
class TaskState(KeepsReadOnly):
    """What a snapshot shows of one task. `Snapshot.tasks` holds one for each.

    Values are in the problem's own terms, so the best is the greatest if it is maximised. Fields
    that are not listed here serve the app's figures, and may change.

    Attributes:
        best: The best value so far.
        genes: The solution that gives it.
        evaluations: The evaluations spent on this task, as budgets count them.
        fitness_calls: How many of this task's costs were really computed. "Two counters" in
            docs/algorithm.md explains the difference.
        evaluations_to_optimum: This task's evaluations when it reached its optimum, or None.
        curve: The best value so far, against the run's total evaluations.
        members: The genes of the individuals that work on this task, as the generation began. There
            is one row for each, and the best comes first.
        member_values: The values of those individuals.

    Examples:
        >>> from mfltga_core import start
        >>> trap = start("trap:k=5,m=10", population=100).step().tasks[0]
        >>> trap.evaluations, trap.members.shape
        (9800, (100, 50))
    """

    task: Task
    generation: int  # of this task's search
    evaluations: int
    fitness_calls: int
    evaluations_to_optimum: int | None
    total_to_optimum: int | None  # the whole run's evaluations when this task reached its optimum
    best: float
    genes: Ints
    earlier_genes: Ints  # the best solution before the latest generation
    imported: Flags  # which of `genes` came through another task
    curve: Curve
    transfer: Curve  # what the task has received, with the columns of `Counters.transfers`
    rate: Curve | None  # the chance of transfer to this task, if the search learns that
    tree: LinkageTree | None  # None if the algorithm has no linkage tree
    members: Ints
    member_values: Floats

    @property
    def optimum(self) -> float | None:
        """The best possible value, or None if that is unknown."""
        # A bound on the value is known to be the optimum once a solution has attained it.
        return self.task.optimum if self.evaluations_to_optimum is None else self.task.goal

    @cached_property
    def linkage_score(self) -> float | None:
        """How well the linkage tree keeps together the genes that truly belong together.

        It is 1 for the true tree and about 0.5 for a random one. It is None if the algorithm has no
        tree, or if the task's true groups of genes are unknown.
        """
        return self.task.structure.score(self.tree) if self.tree and self.task.structure else None

    def __repr__(self) -> str:
        return f"<TaskState: {_best_in_words(self)}, {self.evaluations:,} evaluations>"


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A run at one moment. `Run.snapshot`, `Run.step` and `Run.step_pair` return one.

    It never changes, and its NumPy arrays are read-only.

    Attributes:
        algorithm: The algorithm's name, as given to `start`.
        evaluations: The total spent on all tasks.
        generation: The generation, from 0. If each task has its own population, it is that of the
            task that is furthest on.
        pair: How many pairs of parents have been crossed in this generation.
        pairs: How many pairs this generation has.
        finished: Whether the budget is spent or every known optimum is reached.
        tasks: A `TaskState` for each task, in the order given to `start`.

    Examples:
        >>> from mfltga_core import start
        >>> snapshot = start("trap:k=5,m=10", population=100).step_pair()
        >>> snapshot.generation, snapshot.pair, snapshot.pairs
        (0, 1, 50)
    """

    algorithm: str
    evaluations: int
    generation: int
    pair: int
    pairs: int
    finished: bool
    tasks: tuple[TaskState, ...]

    def __repr__(self) -> str:
        moment = f"generation {self.generation:,}, {self.evaluations:,} evaluations"
        tasks = short_list([_best_in_words(state) for state in self.tasks])
        return f"<Snapshot of {self.algorithm} at {moment}: {tasks}>"


def is_feasible(value: float) -> bool:
    """Say whether a value is a real amount, and not the mark of an infeasible solution."""
    return abs(value) < PENALTY


def describe_best(name: str, best: float, *, is_solved: bool) -> str:
    """Name a task with its best value, or say that it has none."""
    if not is_feasible(best):
        return f"{name!r} no feasible solution found"
    return best_of_task(name, best, is_solved=is_solved)


def _best_in_words(state: TaskState) -> str:
    is_solved = state.evaluations_to_optimum is not None
    return describe_best(state.task.name, state.best, is_solved=is_solved)


def take_snapshot(searches: Sequence[Search]) -> Snapshot:
    """Return a snapshot of the run that these searches make up."""
    spent = np.array([search.evaluations for search in searches])
    furthest = max(searches, key=lambda search: (search.generation, search.steps_done))
    states = [
        _task_state(search, index, spent)
        for search in searches
        for index in range(len(search.tasks))
    ]
    return Snapshot(
        algorithm=furthest.spec.algorithm,
        evaluations=int(spent.sum()),
        generation=furthest.generation,
        pair=furthest.steps_done,
        pairs=furthest.steps_planned,
        finished=all(search.finished for search in searches),
        tasks=tuple(states),
    )


def _task_state(search: Search, index: int, spent: Ints) -> TaskState:
    """Describe one task of a search. `spent` has the evaluations of each of the run's searches."""
    task = search.tasks[index]
    counters = search.progress.counters
    all_improvements = search.progress.improvements
    improvements = all_improvements[all_improvements[:, TASK] == index]
    population = search.population
    members = np.flatnonzero(population.skills == index)
    members = members[np.argsort(population.costs[members], kind="stable")]
    is_solved = counters.solved_at[index] >= 0
    return TaskState(
        task=task,
        generation=search.generation,
        evaluations=int(counters.evaluations[index]),
        fitness_calls=int(counters.fitness_calls[index]),
        evaluations_to_optimum=int(counters.solved_at[index]) if is_solved else None,
        total_to_optimum=_solved_total(search, index, improvements, spent) if is_solved else None,
        best=float(task.value(counters.best_costs[index])),
        genes=read_only(counters.best_genes[index, : task.length].copy()),
        earlier_genes=read_only(counters.earlier_genes[index, : task.length].copy()),
        imported=read_only(counters.best_imported[index, : task.length].copy()),
        curve=_curve(improvements[:, EVALUATIONS], task.value(improvements[:, COST]), spent),
        transfer=_transfer_curve(search, index, spent),
        rate=_rate_curve(search, index, spent),
        tree=search.tree(index),
        members=read_only(search.space.decode(index, population.genes[members])),
        member_values=read_only(task.value(population.costs[members])),
    )


def _run_totals(evaluations: Floats, spent: Ints) -> Floats:
    """Convert one search's evaluations to what the whole run had spent at those moments.

    Separate searches spend side by side, so each had spent as much, unless it had already ended.
    """
    return np.asarray(np.minimum(evaluations[..., None], spent).sum(axis=-1))


def _curve(evaluations: Floats, values: Floats, spent: Ints) -> Curve:
    return Curve(read_only(_run_totals(evaluations, spent)), read_only(values))


def _solved_total(search: Search, index: int, improvements: Floats, spent: Ints) -> int:
    """Return the whole run's evaluations when a task reached its optimum."""
    counters = search.progress.counters
    solved_at = int(counters.solved_at[index])
    first_optimal = np.argmax(improvements[:, COST] <= counters.targets[index, GREATEST_OPTIMAL])
    # The first population's best is recorded at 0, even if the algorithm counts its evaluations.
    search_total = improvements[first_optimal, EVALUATIONS] or solved_at * len(search.tasks)
    return max(int(_run_totals(np.array(search_total), spent)), solved_at)


def _transfer_curve(search: Search, index: int, spent: Ints) -> Curve:
    progress = search.progress
    log = np.vstack([progress.transfer_log, progress.transfer_row(search.generation)])
    by_task = log[:, _LOG_DATA:].reshape(len(log), len(search.tasks), -1)
    return _curve(log[:, _LOG_EVALUATIONS], by_task[:, index], spent)


def _rate_curve(search: Search, index: int, spent: Ints) -> Curve | None:
    if not search.adaptive:
        return None
    log = search.adaptive.log
    return _curve(log[:, _LOG_EVALUATIONS], log[:, _LOG_DATA + index], spent)
