"""What the overview of MF-LTGA shows: one generation, as far as it has come, and its counts.

Every individual works on one task, and a pair of parents is crossed on the task of its first
parent. The pair is *mixed* if the second parent works on another task. The genes that the offspring
takes from that parent have *crossed* between the tasks. `overview.py` draws all this.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from mfltga_core.algorithms.replays import Generation
from mfltga_core.base.arrays import Flags, Ints
from mfltga_core.engine.space import UnifiedSpace


class OverviewStage(IntEnum):
    """The stages of a generation, in their order."""

    POPULATION = 0
    TASKS = 1
    TREES = 2
    PAIRS = 3
    CROSSOVER = 4
    SELECTION = 5


@dataclass(frozen=True, eq=False)
class OverviewMoment:
    """A generation at the moment when its first `pairs_crossed` pairs have been crossed."""

    generation: Generation
    space: UnifiedSpace  # It turns the genome that all tasks share into each task's own genes.
    pairs_crossed: int
    stage: OverviewStage | None  # The stage at work, or None once the run has ended.

    @property
    def task_count(self) -> int:
        return len(self.generation.trees)

    @cached_property
    def mate_tasks(self) -> Ints:
        """The task of each pair's second parent."""
        return self.generation.population.skills[self.generation.pairing.parents[:, 1]]

    @property
    def mixed_count(self) -> int:
        """How many of all the generation's pairs are mixed."""
        return len(self.generation.pairing.backups)

    def member_count(self, task: int) -> int:
        """Return how many individuals work on a task."""
        return int(np.sum(self.generation.population.skills == task))

    def pairs_of(self, task: int) -> Ints:
        """Return the indices of the pairs that are crossed on a task, sooner or later."""
        return np.flatnonzero(self.generation.pairing.tasks == task)

    def mixed_pairs_crossed(self, task: int) -> Ints:
        """Return the indices of the mixed pairs that have been crossed on a task so far."""
        pairs = self.pairs_of(task)
        is_crossed_and_mixed = (pairs < self.pairs_crossed) & (self.mate_tasks[pairs] != task)
        return np.asarray(pairs[is_crossed_and_mixed])

    def genes_from_mate(self, task: int, pairs: Ints) -> Flags:
        """Say, for each of these pairs and each gene, whether only the second parent had its value.

        An offspring that is replaced by a random individual, after many failures, has no such gene.
        """
        generation = self.generation
        first_rows, mate_rows = generation.pairing.parents[pairs].T
        first_parents = self.space.decode(task, generation.population.genes[first_rows])
        mates = self.space.decode(task, generation.population.genes[mate_rows])
        offspring = self.space.decode(task, generation.intermediate.genes[pairs])
        is_kept = ~np.isin(pairs, generation.restarted)
        return np.asarray((offspring == mates) & (offspring != first_parents) & is_kept[:, None])

    @cached_property
    def genes_received(self) -> list[int]:
        """For each task, how many genes its offspring have taken from other tasks so far."""
        return [
            int(self.genes_from_mate(task, self.mixed_pairs_crossed(task)).sum())
            for task in range(self.task_count)
        ]
