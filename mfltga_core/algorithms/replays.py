"""A generation as it happened, in the two forms that the Crossover page can show.

A search gets them by running a replica of itself from its latest checkpoint.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.records import KEPT, SKIPPED, Donors, Pairing, Trials
from mfltga_core.base.arrays import Flags, Floats, Ints
from mfltga_core.engine.population import Population
from mfltga_core.engine.search import Search
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.problems.task import Task


@dataclass(frozen=True)
class Listing:
    """A crossover's code. The lines to light are given by their places in `lines`."""

    source: str  # where a reader finds it
    lines: tuple[str, ...]
    labels: tuple[str, ...]  # the paper's number for each line, if it has one
    by_outcome: Mapping[int, tuple[int, ...]]  # of a mask
    improved: tuple[int, ...]  # after the last mask, if any was kept
    punished: tuple[int, ...]  # and if none was


class Couple(NamedTuple):
    """Two individuals in the middle of a crossover."""

    genes: Ints  # decoded, a row for each
    values: Floats
    swapped: Flags  # the genes that have changed sides


@dataclass(frozen=True, eq=False)
class PairReplay:
    task_index: int
    task: Task
    tree: LinkageTree
    individuals: Ints  # the parents' places in the population
    skills: Ints
    parents: Couple
    outcomes: Ints  # for each mask
    child_values: Floats  # for each mask that was not skipped
    offspring: Ints  # as the engine stored it, decoded
    offspring_value: float
    listing: Listing

    def mask(self, index: int) -> Ints:
        return self.tree.genes(self.tree.masks[index])

    def before(self, index: int) -> Couple:
        """The two as mask `index` finds them. After the last mask, they are the result."""
        couple = self.parents
        for kept in np.flatnonzero(self.outcomes[:index] == KEPT):
            couple = self._swapped(couple, int(kept))
        return couple

    def children(self, index: int) -> Couple:
        return self._swapped(self.before(index), index)

    def _swapped(self, couple: Couple, index: int) -> Couple:
        mask, genes, swapped = self.mask(index), couple.genes.copy(), couple.swapped.copy()
        genes[:, mask] = genes[::-1, mask]
        swapped[mask] ^= True
        values = self.child_values[index]
        if self.outcomes[index] == SKIPPED:
            values = couple.values if np.array_equal(genes, couple.genes) else couple.values[::-1]
        return Couple(genes, values, swapped)


@dataclass(frozen=True, eq=False)
class Generation:
    """Everything that happened in one generation."""

    number: int
    population: Population
    trees: tuple[LinkageTree, ...]
    pairing: Pairing
    intermediate: Population  # the offspring, then the backups, then the singles
    restarted: Ints  # rows of the intermediate population
    ranks: Ints  # within each task
    survivors: Ints  # the row that fills each place of the next generation


class CrossingSearch(Search):
    """Its generations cross pairs of parents, mask by mask."""

    initial_ranks: Ints  # the first population's factorial ranks, a row for each task

    @abstractmethod
    def replay_pair(self, index: int) -> PairReplay:
        """What a pair of this generation did, or will do."""

    @abstractmethod
    def replay_generation(self) -> Generation: ...


@dataclass(frozen=True, eq=False)
class Mixing:
    """A pass of optimal mixing, as it happened."""

    tree: LinkageTree
    masks: Ints
    genes: Ints  # as the pass found them
    cost: float
    donors: Donors
    trials: Trials


@dataclass(frozen=True, eq=False)
class Stage:
    name: str
    evaluations: int
    cost: float  # afterwards
    mixing: Mixing | None


class Stages(NamedTuple):
    task: int
    stages: list[Stage]
    level_sizes: list[list[int]]  # of each task's pyramid, as the generation began


class MixingSearch(Search):
    """Each of its generations takes one solution through stages that mix it with donors."""

    @abstractmethod
    def replay_stages(self) -> Stages:
        """What this generation did, or will do."""
