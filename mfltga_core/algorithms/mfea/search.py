"""C-MFEA and E-MFEA. With one task, C-MFEA is a plain genetic algorithm."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from mfltga_core.algorithms.mfea.breeding import GENERATION, PAIR, Pool, Rules, breed
from mfltga_core.algorithms.mfea.strings import Strings
from mfltga_core.algorithms.mfea.trees import Forest, restrict_all
from mfltga_core.base.arrays import GENE, Array, Ints
from mfltga_core.base.errors import InputError
from mfltga_core.engine.population import Population
from mfltga_core.engine.search import Search, require
from mfltga_core.native.random import random_source

# A generation is so quick that a checkpoint after each would take most of the time.
_EVALUATIONS_BETWEEN_CHECKPOINTS = 5_000


class CMFEA(Search):
    """A step is one pair of children. Every cost counts as an evaluation, the first ones too."""

    most_improvements = _EVALUATIONS_BETWEEN_CHECKPOINTS

    def start(self) -> None:
        trees, readings = self._random_individuals()
        self._require_budget(self.spec.population * len(self.tasks))
        population, _ = self._initial_population(readings)
        self.progress.charge_calls()
        self._resume({**population._asdict(), "trees": trees})

    def _random_individuals(self) -> tuple[Ints, list[Ints]]:
        """Their trees, and their unified genes as each task reads them."""
        genes = self.space.random_genes(self.spec.population, self.rng)
        return genes[:, :0], [genes] * len(self.tasks)

    @cached_property
    def forest(self) -> Forest:
        return Forest.of([np.ones(1, np.int64)])

    def _resume(self, arrays: Mapping[str, Array]) -> None:
        size = self.spec.population
        self.population = Population(*(arrays[name] for name in Population._fields))
        self._save_checkpoint({**self.population._asdict(), "trees": arrays["trees"]})
        self.steps_done, self.steps_planned = 0, size // 2
        rows = np.arange(size + 2 * self.steps_planned) % size
        members = self.population.take(rows)
        decoded = np.zeros((len(rows), self.evaluator.most_genes), GENE)
        for index, task in enumerate(self.tasks):
            own = members.skills == index
            decoded[own, : task.length] = self.space.decode(index, members.genes[own])
        scratch = np.zeros(len(rows) + 2 * len(self.tasks) + decoded.shape[1] + 1, np.int32)
        slots, clock = np.arange(len(rows), dtype=np.int32), np.array([self.generation, 0])
        trees = np.array(arrays["trees"][rows], order="C")
        self._pool = Pool(members, trees, decoded, slots, clock, scratch)

    def _advance(self, evaluations: int) -> None:
        pool, size = self._pool, self.spec.population
        if self.generation == self.checkpoint.generation and self.steps_done == 0:
            self.progress.mark_earlier_best()
        last = self.checkpoint.generation + max(_EVALUATIONS_BETWEEN_CHECKPOINTS // size, 1)
        tables, stop, counters = (
            self.evaluator.tables,
            self._stop(evaluations),
            self.progress.counters,
        )
        failed = breed(tables, self._rules, pool, last, stop, random_source(self.rng), counters)
        self.generation, self.steps_done = int(pool.clock[GENERATION]), int(pool.clock[PAIR])
        self.population = pool.members.take(pool.slots[:size])
        if failed >= 0:
            raise self.evaluator.failure(failed)
        if self.generation == last:
            self.progress.collect()
            self._resume({**self.population._asdict(), "trees": pool.trees[pool.slots[:size]]})

    @cached_property
    def _rules(self) -> Rules:
        rates = float(self.transfer[0]), float(self.mutation)
        return Rules(self.spec.population, *rates, Strings.of(self.space), self.forest)

    @property
    def step_evaluations(self) -> int:
        return 2

    @property
    def generation_end(self) -> int:
        return self.evaluations + 2 * (self.steps_planned - self.steps_done)

    def _check_own(self, arrays: Mapping[str, Array]) -> None:
        self._check_population(arrays["genes"], arrays["skills"])


class EMFEA(CMFEA):
    """The same generations, with trees as individuals in place of strings."""

    @cached_property
    def forest(self) -> Forest:
        sizes = []
        for task in self.tasks:
            if not (task.prufer_sizes and task.graph and task.graph.is_complete):
                raise InputError(
                    f"E-MFEA needs complete graphs with the cayley encoding, and {task.name} is "
                    "not one."
                )
            sizes.append(np.array(task.prufer_sizes))
        return Forest.of(sizes)

    def _random_individuals(self) -> tuple[Ints, list[Ints]]:
        trees, readings = self.forest.random(self.spec.population, self.rng), []
        for index, task in enumerate(self.tasks):
            genes = np.zeros((len(trees), task.length), GENE)
            restrict_all(self.forest, index, trees, genes)
            readings.append(np.zeros((len(trees), self.space.length), GENE))
            readings[-1][:, self.space.positions[index]] = genes
        return trees, readings

    def _check_own(self, arrays: Mapping[str, Array]) -> None:
        super()._check_own(arrays)
        require(self.forest.holds(arrays["trees"]), "trees")
