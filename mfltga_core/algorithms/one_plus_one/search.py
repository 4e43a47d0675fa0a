"""The (1+1) evolutionary algorithm as a `Search`, which the engine steps, saves and rewinds.

The algorithm itself is in `walk.py`. This file chooses the first parent, and divides the children
into generations, each of which begins with a checkpoint: the saved state from which a run can go
on. `engine/search.py` describes the methods that are overridden here.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from mfltga_core.algorithms.one_plus_one.walk import ONLY_TASK, Walker, walk
from mfltga_core.base.arrays import Array, Ints
from mfltga_core.engine.checkpoint import require_intact
from mfltga_core.engine.population import Population
from mfltga_core.engine.search import Search
from mfltga_core.native.random import random_source

# A checkpoint takes as long as hundreds of children, so a generation has many. Their number has no
# effect on which children are tried.
_CHILDREN_PER_GENERATION = 1_000


class OnePlusOne(Search):
    """A search of one task, with a population of one. A step evaluates one child."""

    steps_planned = _CHILDREN_PER_GENERATION
    # Every child may be a new best, which must be recorded.
    extra_improvement_capacity = _CHILDREN_PER_GENERATION

    def start(self) -> None:
        """Start from the best solution that the user gave, or else from a random one."""
        candidate_count = max(len(self.tasks[ONLY_TASK].initial), 1)
        self._require_budget(candidate_count)
        genes = self.space.random_genes(candidate_count, self.rng)
        candidates, _ = self._initial_population([genes])
        self.progress.count_calls_as_evaluations()
        best = candidates.take(candidates.costs.argmin(axis=0, keepdims=True))
        self._resume(best._asdict())

    def _resume(self, arrays: Mapping[str, Array]) -> None:
        self._begin_generation(Population(*(arrays[name] for name in Population._fields)))
        self._walker = Walker.starting_at(self.population, self._free_genes)
        self._compiled_rng = random_source(self.rng)

    def _begin_generation(self, parent: Population) -> None:
        self.population = parent
        self.steps_done = 0
        self._save_checkpoint(parent._asdict())

    def _advance(self, evaluations: int) -> None:
        if self.finished or self.evaluations >= evaluations:
            return
        if self.steps_done == 0:
            self.progress.mark_earlier_best()
        walker = self._walker
        stop = self._stop_conditions(min(evaluations, self.generation_end))

        has_succeeded = walk(
            self.evaluator.tables, walker, stop, self._compiled_rng, self.progress.counters
        )

        self.steps_done = self.evaluations - self.checkpoint.evaluations
        if not has_succeeded:
            raise self.evaluator.failure(ONLY_TASK)
        if self.steps_done == self.steps_planned:
            self.generation += 1
            self.progress.collect()
            parent = self.population._replace(
                genes=np.array([walker.genes]),
                costs=walker.cost.copy(),
                parts=np.array([walker.parts]),
            )
            self._begin_generation(parent)

    @cached_property
    def _free_genes(self) -> Ints:
        """The indices of the genes that have more than one value, and so can mutate."""
        return np.flatnonzero(self.tasks[ONLY_TASK].cardinalities > 1)

    @property
    def generation_end(self) -> int:
        return self.checkpoint.evaluations + self.steps_planned

    @property
    def finished(self) -> bool:
        """Whether the search is over. It is so at once if the task has only one solution."""
        return len(self._free_genes) == 0 or super().finished

    def _check_own(self, arrays: Mapping[str, Array]) -> None:
        self._check_population(arrays["genes"], arrays["skills"])
        require_intact(arrays["costs"].min() > -np.inf, "costs")
