"""What every algorithm offers: stepping by evaluations, checkpoints and snapshots."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import starmap
from typing import Any, ClassVar, Self

import numpy as np

from mfltga_core.base.arrays import Array, Flags, Floats, Ints
from mfltga_core.base.errors import FitnessError, InputError
from mfltga_core.engine.adaptive import TransferRates
from mfltga_core.engine.counters import TASK, Progress, Stop
from mfltga_core.engine.evaluation import Evaluator
from mfltga_core.engine.population import Population, factorial_ranks, skill_factors
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.engine.spec import RunSpec
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.problems.task import Task

NO_LIMIT = 2**62


@dataclass(frozen=True, eq=False)
class Checkpoint:
    """A search as a generation begins. Whatever follows can be replayed from it."""

    generation: int
    evaluations: int
    generator: Mapping[str, Any]
    arrays: Mapping[str, Array]

    @property
    def nbytes(self) -> int:
        overhead = 2_000 + 200 * len(self.arrays)  # Python's objects outweigh a tiny population
        return overhead + sum(array.nbytes for array in self.arrays.values())


def require(sound: object, part: str) -> None:
    if not sound:
        raise InputError(f"It is damaged: the saved state fails the check of its {part}.")


class Search(ABC):
    """One population on one or more tasks. A step is the least that the algorithm can do."""

    first_rate: ClassVar[float] = 1.0  # of adaptive transfer
    most_improvements: ClassVar[int] = 0  # in one `_advance`, beyond two for each individual

    growing: ClassVar[tuple[str, ...]] = ("improvements", "transfer_log", "rate_log")  # gain rows

    population: Population
    checkpoint: Checkpoint  # the latest
    steps_done = 0  # within the generation
    steps_planned = 1

    def __init__(self, tasks: Sequence[Task], spec: RunSpec, budget: int, stream: int) -> None:
        """`stream` tells apart the searches that make up one single-task run."""
        self.tasks, self.spec, self.budget = tuple(tasks), spec, budget
        adapts = spec.transfer == "adaptive" and len(tasks) > 1
        self.adaptive = TransferRates(len(tasks), self.first_rate) if adapts else None
        fixed = 1 if spec.transfer in (None, "adaptive") else spec.transfer
        self._fixed_transfer = np.full(len(tasks), fixed, float)
        self.shares_tree = spec.shared_tree and spec.linkage == "learnt" and len(tasks) > 1
        self.mutation = spec.mutation or 0.0
        self.rng = np.random.default_rng([spec.seed, stream])
        self.space = UnifiedSpace(tasks)
        self.evaluator = Evaluator(self.space)
        self.progress = Progress(
            tasks, capacity=2 * spec.population + 1024 + self.most_improvements
        )
        # By receiver and giver: offers, and those that gained. A replay counts them again.
        self.exchanges = np.zeros((len(tasks), len(tasks), 2), np.int64)
        self.generation = 0
        self.error: FitnessError | None = None

    @abstractmethod
    def start(self) -> None:
        """Make generation 0."""

    @abstractmethod
    def _advance(self, evaluations: int) -> None:
        """Take steps until the total reaches `evaluations` or a new checkpoint is made."""

    @abstractmethod
    def _resume(self, arrays: Mapping[str, Array]) -> None:
        """Take up the algorithm's own state from a checkpoint."""

    @abstractmethod
    def _check_own(self, arrays: Mapping[str, Array]) -> None:
        """`require` the algorithm's own values to be in range. Shapes and types already fit."""

    @property
    def step_evaluations(self) -> int:
        """The evaluations that the next step needs at the least."""
        return 1

    @property
    def generation_evaluations(self) -> int:
        """Roughly what this generation takes, for pacing a show."""
        return self.step_evaluations * self.steps_planned

    @property
    def transfer(self) -> Floats:
        """The chance of transfer to each task, at present."""
        return self.adaptive.rates if self.adaptive else self._fixed_transfer

    def tree(self, task: int) -> LinkageTree | None:
        return None

    def kinship(self) -> tuple[Floats, Floats] | None:
        """How far each task takes each other's structure, and its solutions, if it learns that."""
        return None

    def task_population(self, task: int) -> Ints:
        """The decoded genes from which a task learns its tree (Algorithm 3, lines 2 and 3)."""
        genes = self.population.genes
        selected = genes[self.population.skills == task]
        # One individual shows no linkage, so then everyone counts.
        return self.space.decode(task, selected if len(selected) >= 2 else genes)

    @property
    def generation_end(self) -> int:
        """A total that takes `advance` to the end of this generation and no further."""
        return self.budget

    @property
    def evaluations(self) -> int:
        return self.progress.evaluations

    @property
    def finished(self) -> bool:
        solved = self.progress.all_solved and not self.spec.full_budget
        return (
            solved
            or self.error is not None
            or self.evaluations + self.step_evaluations > self.budget
        )

    def advance(self, evaluations: int) -> None:
        """Go towards a total of `evaluations`, but no further than the next checkpoint."""
        try:
            self._advance(evaluations)
        except FitnessError as error:
            self.error = error
        self.progress.collect()

    def restore(self, checkpoint: Checkpoint) -> None:
        self.checkpoint, self.generation, self.error = checkpoint, checkpoint.generation, None
        self.rng.bit_generator.state = dict(checkpoint.generator)
        self.progress.restore(checkpoint.arrays)
        if self.adaptive:
            self.adaptive.restore(checkpoint.arrays)
        self._resume(checkpoint.arrays)

    def advance_or_raise(self, evaluations: int) -> None:
        self.advance(evaluations)
        if self.error:
            raise self.error

    def replica(self) -> Self:
        """A copy at its latest checkpoint, which neither the budget nor an optimum stops."""
        replica = type(self)(self.tasks, self.spec.changed(full_budget=True), NO_LIMIT, stream=0)
        replica.restore(self.checkpoint)
        return replica

    def check(self, checkpoint: Checkpoint) -> None:
        """Refuse a checkpoint from a file unless it is safe: compiled code checks no bounds."""
        arrays = checkpoint.arrays
        require(arrays.keys() == self.checkpoint.arrays.keys(), "arrays")
        for name, own in self.checkpoint.arrays.items():
            given, fixed = arrays[name], int(name in self.growing)
            require(given.dtype == own.dtype and given.ndim == own.ndim, name)
            require(given.shape[fixed:] == own.shape[fixed:] and not np.isnan(given).any(), name)
        try:
            type(self.rng.bit_generator)(0).state = dict(checkpoint.generator)
        except (KeyError, OverflowError, TypeError, ValueError):
            require(False, "random generator")
        self._check_progress(checkpoint)
        self._check_own(arrays)

    def _check_progress(self, checkpoint: Checkpoint) -> None:
        arrays = checkpoint.arrays
        spent = arrays["evaluations"].tolist()
        require(min(spent) >= 0 and sum(spent) == checkpoint.evaluations <= self.budget, "counts")
        require(arrays["best_costs"].min() > -np.inf, "best_costs")
        require(all(len(arrays[name]) for name in self.growing if name in arrays), "logs")
        improved = np.unique(arrays["improvements"][:, TASK])
        require(np.array_equal(improved, range(len(self.tasks))), "improvements")
        for name in ("best_genes", "earlier_genes"):
            for task, padded in zip(self.tasks, arrays[name], strict=True):
                genes = padded[: task.length]
                require(((genes >= 0) & (genes < task.cardinalities)).all(), name)

    def _check_population(self, genes: Ints, skills: Ints) -> None:
        require(((genes >= 0) & (genes < self.space.cardinalities)).all(), "genes")
        require(np.array_equal(np.unique(skills), range(len(self.tasks))), "skills")

    def _save_checkpoint(self, arrays: Mapping[str, Array]) -> None:
        """The arrays are shared, not copied: they must never be written to again."""
        self.evaluator.begin(self.generation)
        generator = self.rng.bit_generator.state
        arrays = {
            **self.progress.state(),
            **(self.adaptive.state() if self.adaptive else {}),
            **arrays,
        }
        self.checkpoint = Checkpoint(self.generation, self.evaluations, generator, arrays)

    def _count_exchanges(self, receivers: Ints, givers: Ints, gained: Flags) -> None:
        cells = receivers * len(self.tasks) + givers
        np.add.at(
            self.exchanges.reshape(-1, 2), cells, np.column_stack([np.ones_like(givers), gained])
        )

    def _stop(self, evaluations: int) -> Stop:
        return Stop(evaluations, self.budget, not self.spec.full_budget)

    def _require_budget(self, needed: int) -> None:
        if needed > self.budget:
            total = needed * len(self.spec.tasks) // len(self.tasks)
            raise InputError(
                f"The first population alone takes {self.spec.algorithm} {total:,} evaluations. "
                "Raise the budget."
            )

    def _evaluate_new(self, task: int, genes: Ints) -> tuple[Floats, Floats]:
        costs, parts = self.evaluator.costs(task, genes)
        self.progress.record_batch(task, costs, self.space.decode(task, genes))
        return costs, parts

    def _initial_population(self, readings: Sequence[Ints]) -> tuple[Population, Ints]:
        """Evaluate everyone on every task, given their unified genes for each.

        Returns them with their factorial ranks, by task.
        """
        size = len(readings[0])
        owners = self._bring_in_known(readings)
        costs, parts = zip(*starmap(self._evaluate_new, enumerate(readings)), strict=True)
        one_group, everyone = np.zeros(size, np.int64), np.arange(size)
        ranks = np.array([factorial_ranks(on_task, one_group, self.rng) for on_task in costs])
        theirs = np.equal.outer(np.arange(len(self.tasks)), owners)  # a known solution stays
        skills = skill_factors(np.where(theirs, 0, ranks), self.rng)
        self.progress.mark_earlier_best()
        population = Population(
            np.array(readings)[skills, everyone],
            skills,
            np.array(costs)[skills, everyone],
            np.array(parts)[skills, everyone],
            np.zeros(size, np.int64),
            np.zeros((size, self.evaluator.most_genes), np.bool_),
        )
        return population, ranks

    def _bring_in_known(self, readings: Sequence[Ints]) -> Ints:
        """Write the tasks' known solutions over the first individuals. Gives each one's task."""
        known = [(index, genes) for index, task in enumerate(self.tasks) for genes in task.initial]
        owners = np.full(len(readings[0]), -1)
        if len(known) > len(owners):
            raise InputError(
                f"{len(known):,} initial solutions do not fit a population of {len(owners):,}."
            )
        for row, (task, genes) in enumerate(known):
            owners[row], readings[task][row, self.space.positions[task]] = task, genes
        return owners
