"""C-MFEA and E-MFEA as a `Search`, through which the engine steps, saves and rewinds a run.

These are the multitask genetic algorithms that the paper compares with. Their generations are in
`breeding.py`, which also defines skill, unified and decoded. This file makes the first population,
and turns a checkpoint (the saved state at the start of a generation) into the arrays that
`breed` works on. `engine/search.py` describes the methods that are overridden here.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from mfltga_core.algorithms.mfea.breeding import (
    GENERATION,
    NO_FAILURE,
    PAIRS_DONE,
    BreedingPool,
    BreedingRules,
    breed,
)
from mfltga_core.algorithms.mfea.strings import StringLayout
from mfltga_core.algorithms.mfea.trees import ForestLayout, encode_task_of_all
from mfltga_core.base.arrays import GENE, Array, Ints
from mfltga_core.base.errors import InputError
from mfltga_core.engine.checkpoint import require_intact
from mfltga_core.engine.population import Population
from mfltga_core.engine.search import Search
from mfltga_core.native.random import random_source

# A generation is so quick that a checkpoint after each would take most of the time.
_EVALUATIONS_BETWEEN_CHECKPOINTS = 5_000


class CMFEA(Search):
    """The search whose individuals are strings of genes. On one task it is a plain GA.

    A step makes one pair of children. Every cost counts as an evaluation, the first ones too.
    """

    # Any evaluation between two checkpoints may find a new best, which must be recorded.
    extra_improvement_capacity = _EVALUATIONS_BETWEEN_CHECKPOINTS

    def start(self) -> None:
        trees, genes_by_task = self._random_individuals()
        self._require_budget(self.spec.population * len(self.tasks))
        population, _ = self._initial_population(genes_by_task)
        self.progress.count_calls_as_evaluations()
        self._resume({**population._asdict(), "trees": trees})

    def _random_individuals(self) -> tuple[Ints, list[Ints]]:
        """Return a population's trees, and for each task the unified genes that it is to read."""
        genes = self.space.random_genes(self.spec.population, self.rng)
        no_trees = genes[:, :0]
        return no_trees, [genes] * len(self.tasks)

    @cached_property
    def forest(self) -> ForestLayout:
        """The layout of E-MFEA's trees. Here it is a placeholder, which compiled code needs."""
        return ForestLayout.from_cluster_sizes([np.ones(1, np.int64)])

    def _resume(self, arrays: Mapping[str, Array]) -> None:
        self.population = Population(*(arrays[name] for name in Population._fields))
        self._save_checkpoint({**self.population._asdict(), "trees": arrays["trees"]})
        self.steps_done = 0
        self.steps_planned = self.spec.population // 2
        self._pool = self._new_pool(arrays["trees"])

    def _new_pool(self, trees: Ints) -> BreedingPool:
        """Copy the population into arrays that also have a row for each child of a generation."""
        row_count = self.spec.population + 2 * self.steps_planned
        sources = np.arange(row_count) % self.spec.population  # The children start as filler.
        members = self.population.take(sources)
        decoded = np.zeros((row_count, self.evaluator.most_genes), GENE)
        for index, task in enumerate(self.tasks):
            is_own = members.skills == index
            decoded[is_own, : task.length] = self.space.decode(index, members.genes[is_own])
        selection_scratch = row_count + 2 * len(self.tasks)
        evaluation_scratch = decoded.shape[1] + 1
        return BreedingPool(
            members=members,
            trees=np.array(trees[sources], order="C"),
            decoded=decoded,
            rows=np.arange(row_count, dtype=np.int32),
            position=np.array([self.generation, 0]),
            scratch=np.zeros(selection_scratch + evaluation_scratch, np.int32),
        )

    def _advance(self, evaluations: int) -> None:
        pool = self._pool
        size = self.spec.population
        if self.generation == self.checkpoint.generation and self.steps_done == 0:
            self.progress.mark_earlier_best()
        generations_per_checkpoint = max(_EVALUATIONS_BETWEEN_CHECKPOINTS // size, 1)
        next_checkpoint_at = self.checkpoint.generation + generations_per_checkpoint

        failed_task = breed(
            self.evaluator.tables,
            self._rules,
            pool,
            next_checkpoint_at,
            self._stop_conditions(evaluations),
            random_source(self.rng),
            self.progress.counters,
        )

        self.generation = int(pool.position[GENERATION])
        self.steps_done = int(pool.position[PAIRS_DONE])
        parent_rows = pool.rows[:size]
        self.population = pool.members.take(parent_rows)
        if failed_task != NO_FAILURE:
            raise self.evaluator.failure(failed_task)
        if self.generation == next_checkpoint_at:
            self.progress.collect()
            self._resume({**self.population._asdict(), "trees": pool.trees[parent_rows]})

    @cached_property
    def _rules(self) -> BreedingRules:
        return BreedingRules(
            population_size=self.spec.population,
            transfer_rate=float(self.transfer[0]),
            mutation_rate=float(self.mutation),
            strings=StringLayout.from_space(self.space),
            forest=self.forest,
        )

    @property
    def step_evaluations(self) -> int:
        return 2

    @property
    def generation_end(self) -> int:
        return self.evaluations + 2 * (self.steps_planned - self.steps_done)

    def _check_own(self, arrays: Mapping[str, Array]) -> None:
        self._check_population(arrays["genes"], arrays["skills"])


class EMFEA(CMFEA):
    """The same search for problems on graphs, with the trees of `trees.py` as its individuals."""

    @cached_property
    def forest(self) -> ForestLayout:
        """The layout of the individuals' trees, which follows from the tasks' clusters."""
        cluster_sizes = []
        for task in self.tasks:
            if not (task.prufer_sizes and task.graph and task.graph.is_complete):
                raise InputError(
                    f"E-MFEA needs complete graphs with the cayley encoding, and {task.name} is "
                    "not one."
                )
            cluster_sizes.append(np.array(task.prufer_sizes))
        return ForestLayout.from_cluster_sizes(cluster_sizes)

    def _random_individuals(self) -> tuple[Ints, list[Ints]]:
        trees = self.forest.random_individuals(self.spec.population, self.rng)
        genes_by_task = []
        for index, task in enumerate(self.tasks):
            own_genes = np.zeros((len(trees), task.length), GENE)
            encode_task_of_all(self.forest, index, trees, own_genes)
            unified_genes = np.zeros((len(trees), self.space.length), GENE)
            unified_genes[:, self.space.positions[index]] = own_genes
            genes_by_task.append(unified_genes)
        return trees, genes_by_task

    def _check_own(self, arrays: Mapping[str, Array]) -> None:
        super()._check_own(arrays)
        require_intact(self.forest.are_valid(arrays["trees"]), "trees")
