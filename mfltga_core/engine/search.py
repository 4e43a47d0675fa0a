"""`Search` is the base class of every algorithm: one population at work on one or more tasks.

It provides what they share: the random generator, the counters, stepping by evaluations, and
checkpoints. An algorithm fills in the four abstract methods, as tests/toys/guessing.py shows.
`engine/__init__.py` explains the terms, and `population.py` explains skills and ranks.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, Self

import numpy as np

from mfltga_core.base.arrays import Array, Flags, Floats, Ints
from mfltga_core.base.errors import FitnessError, InputError
from mfltga_core.engine.adaptive import TransferRates
from mfltga_core.engine.checkpoint import (
    Checkpoint,
    check_generator,
    check_layout,
    check_progress,
    require_intact,
)
from mfltga_core.engine.counters import Progress, Stop
from mfltga_core.engine.evaluation import Evaluator
from mfltga_core.engine.population import Population, assign_first_skills, insert_known_solutions
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.engine.spec import RunSpec
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.problems.task import Task

NO_LIMIT = 2**62  # more evaluations or generations than any run has, yet within an int64

# The buffer of improvements has room for two for each individual, and this many more.
_SPARE_IMPROVEMENTS = 1024


class Search(ABC):
    """One population on one or more tasks. Methods refer to a task by its index in `tasks`.

    Attributes:
        population: The individuals as the present generation began.
        checkpoint: The latest checkpoint.
        steps_done: The steps taken so far in this generation.
        steps_planned: The steps that this generation has in all.
        budget: The evaluations that this search may spend, which is its share of the run's.
        adaptive: The learnt transfer rates, or None if the rate is fixed.
        shares_tree: Whether all the tasks use one linkage tree.
        progress: The counters, and the best solutions so far.
        exchanges: `exchanges[receiver, giver]` counts how often one task was offered another's
            genes, and how often that improved a solution. A replay counts them again.
        error: The failure of a user's fitness function, if one has ended the search.
    """

    # Where adaptive transfer starts.
    initial_transfer_rate: ClassVar[float] = 1.0
    # An algorithm raises this if one `_advance` can improve more than twice for each individual.
    extra_improvement_capacity: ClassVar[int] = 0
    # The arrays of a checkpoint whose number of rows changes as the search goes on.
    growing_arrays: ClassVar[tuple[str, ...]] = ("improvements", "transfer_log", "rate_log")

    population: Population
    checkpoint: Checkpoint
    steps_done = 0
    steps_planned = 1

    def __init__(self, tasks: Sequence[Task], spec: RunSpec, budget: int, stream: int) -> None:
        """Set up the search. `stream` gives each search of one run its own random numbers."""
        self.tasks = tuple(tasks)
        self.spec = spec
        self.budget = budget
        is_multitask = len(tasks) > 1
        adapts_transfer = spec.transfer == "adaptive" and is_multitask
        self.adaptive = (
            TransferRates(len(tasks), self.initial_transfer_rate) if adapts_transfer else None
        )
        fixed_rate = 1 if spec.transfer in (None, "adaptive") else spec.transfer
        self._fixed_transfer = np.full(len(tasks), fixed_rate, float)
        self.shares_tree = spec.shared_tree and spec.linkage == "learnt" and is_multitask
        self.mutation = spec.mutation or 0.0
        self.rng = np.random.default_rng([spec.seed, stream])
        self.space = UnifiedSpace(tasks)
        self.evaluator = Evaluator(self.space)
        capacity = 2 * spec.population + _SPARE_IMPROVEMENTS + self.extra_improvement_capacity
        self.progress = Progress(tasks, capacity)
        self.exchanges = np.zeros((len(tasks), len(tasks), 2), np.int64)
        self.generation = 0
        self.error: FitnessError | None = None

    @abstractmethod
    def start(self) -> None:
        """Make generation 0, and save its checkpoint."""

    @abstractmethod
    def _advance(self, evaluations: int) -> None:
        """Take steps until the total reaches `evaluations` or a new checkpoint is saved."""

    @abstractmethod
    def _resume(self, arrays: Mapping[str, Array]) -> None:
        """Restore the algorithm's own state from the arrays of a checkpoint."""

    @abstractmethod
    def _check_own(self, arrays: Mapping[str, Array]) -> None:
        """Check the range of the algorithm's own arrays from a file, with `require_intact`.

        Their shapes and types have been checked already.
        """

    @property
    def step_evaluations(self) -> int:
        """The evaluations that the next step needs at the least."""
        return 1

    @property
    def generation_evaluations(self) -> int:
        """Roughly the evaluations that this generation takes. The app sets its pace by them."""
        return self.step_evaluations * self.steps_planned

    @property
    def transfer(self) -> Floats:
        """The present chance of transfer to each task."""
        return self.adaptive.rates if self.adaptive else self._fixed_transfer

    def tree(self, task: int) -> LinkageTree | None:
        """Return a task's present linkage tree, or None if the algorithm has none."""
        return None

    def transfer_weights(self) -> tuple[Floats, Floats] | None:
        """Return how much each task takes from each other one, if the algorithm learns that.

        Both tables are indexed by [receiver, giver] and run from 0 to 1. The first is for knowledge
        of which genes belong together, and the second is for solutions.
        """
        return None

    def task_population(self, task: int) -> Ints:
        """Return the decoded genes of the individuals from which a task learns its linkage tree.

        This is lines 2 and 3 of the paper's Algorithm 3.
        """
        genes = self.population.genes
        selected = genes[self.population.skills == task]
        # One individual shows no linkage, so then everyone counts.
        return self.space.decode(task, selected if len(selected) >= 2 else genes)

    @property
    def generation_end(self) -> int:
        """A total that takes `advance` to the end of this generation and no further."""
        # The budget will do for an algorithm that saves a checkpoint in every generation.
        return self.budget

    @property
    def evaluations(self) -> int:
        """The total spent on all the search's tasks."""
        return self.progress.evaluations

    @property
    def finished(self) -> bool:
        """Whether all tasks are solved, a fitness has failed, or the budget allows no step."""
        stops_as_solved = self.progress.all_solved and not self.spec.full_budget
        return (
            stops_as_solved
            or self.error is not None
            or self.evaluations + self.step_evaluations > self.budget
        )

    def advance(self, evaluations: int) -> None:
        """Go towards a total of `evaluations`, but no further than the next checkpoint.

        If a fitness fails, the exception is kept in `error` and is not raised.
        """
        try:
            self._advance(evaluations)
        except FitnessError as error:
            self.error = error
        self.progress.collect()

    def advance_or_raise(self, evaluations: int) -> None:
        """Do as `advance` does, but raise the failure of a fitness."""
        self.advance(evaluations)
        if self.error:
            raise self.error

    def restore(self, checkpoint: Checkpoint) -> None:
        """Put the search in the state that a checkpoint holds."""
        self.checkpoint = checkpoint
        self.generation = checkpoint.generation
        self.error = None
        self.rng.bit_generator.state = dict(checkpoint.generator)
        self.progress.restore(checkpoint.arrays)
        if self.adaptive:
            self.adaptive.restore(checkpoint.arrays)
        self._resume(checkpoint.arrays)

    def replica(self) -> Self:
        """Return a copy at the latest checkpoint, which neither the budget nor an optimum stops."""
        replica = type(self)(self.tasks, self.spec.changed(full_budget=True), NO_LIMIT, stream=0)
        replica.restore(self.checkpoint)
        return replica

    def check(self, checkpoint: Checkpoint) -> None:
        """Refuse a checkpoint from a file unless it is safe: compiled code checks no bounds."""
        check_layout(checkpoint, model=self.checkpoint, may_grow=self.growing_arrays)
        check_generator(checkpoint, self.rng)
        check_progress(checkpoint, self.tasks, self.budget, may_grow=self.growing_arrays)
        self._check_own(checkpoint.arrays)

    # The remaining methods are for algorithms to call.

    def _check_population(self, genes: Ints, skills: Ints) -> None:
        """Require genes from a file to be in range, and every task to have an individual."""
        require_intact(((genes >= 0) & (genes < self.space.cardinalities)).all(), "genes")
        require_intact(np.array_equal(np.unique(skills), range(len(self.tasks))), "skills")

    def _save_checkpoint(self, arrays: Mapping[str, Array]) -> None:
        """Make a checkpoint of the algorithm's own arrays, together with what all searches have.

        The arrays are shared and not copied, so they must never be written to again.
        """
        self.evaluator.begin(self.generation)
        generator = self.rng.bit_generator.state
        adaptive_arrays = self.adaptive.state() if self.adaptive else {}
        all_arrays = {**self.progress.state(), **adaptive_arrays, **arrays}
        self.checkpoint = Checkpoint(self.generation, self.evaluations, generator, all_arrays)

    def _count_exchanges(self, receivers: Ints, givers: Ints, gained: Flags) -> None:
        """Add some offers of genes to `exchanges`. Each argument has an entry for each offer."""
        cells = receivers * len(self.tasks) + givers
        increments = np.column_stack([np.ones_like(givers), gained])
        np.add.at(self.exchanges.reshape(-1, 2), cells, increments)

    def _stop_conditions(self, evaluations: int) -> Stop:
        """Return the conditions that stop a compiled loop which is heading for this total."""
        return Stop(evaluations, self.budget, when_solved=not self.spec.full_budget)

    def _require_budget(self, needed: int) -> None:
        """Raise an `InputError` if the first population needs more evaluations than there are."""
        if needed > self.budget:
            needed_by_run = needed * len(self.spec.tasks) // len(self.tasks)
            raise InputError(
                f"The first population alone takes {self.spec.algorithm} {needed_by_run:,} "
                "evaluations. Raise the budget."
            )

    def _evaluate_new(self, task: int, genes: Ints) -> tuple[Floats, Floats]:
        """Score and count new individuals. Return their costs, and the parts of each cost."""
        costs, parts = self.evaluator.costs(task, genes)
        self.progress.record_batch(task, costs, self.space.decode(task, genes))
        return costs, parts

    def _initial_population(self, genes_by_task: Sequence[Ints]) -> tuple[Population, Ints]:
        """Score every individual on every task, and give each the task on which it ranks best.

        Args:
            genes_by_task: For each task, a row of unified genes for each individual. Most
                algorithms give the same array for every task.

        Returns:
            The population, and a row of its factorial ranks for each task.
        """
        owners = insert_known_solutions(self.space, genes_by_task)
        scored = [self._evaluate_new(task, genes) for task, genes in enumerate(genes_by_task)]
        costs_by_task, parts_by_task = zip(*scored, strict=True)
        skills, ranks = assign_first_skills(costs_by_task, owners, self.rng)
        self.progress.mark_earlier_best()
        size = len(skills)
        everyone = np.arange(size)
        population = Population(
            genes=np.array(genes_by_task)[skills, everyone],
            skills=skills,
            costs=np.array(costs_by_task)[skills, everyone],
            parts=np.array(parts_by_task)[skills, everyone],
            punishments=np.zeros(size, np.int64),
            imported=np.zeros((size, self.evaluator.most_genes), np.bool_),
        )
        return population, ranks
