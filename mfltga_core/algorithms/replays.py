"""One generation in full detail, for the app's Crossover page to show step by step.

A running search keeps no such detail. When asked, it replays the generation on a copy of itself
that starts from its latest checkpoint (the state saved as the generation began). There are two
kinds of search that can do so:

- A `CrossingSearch` crosses pairs of parents, as MF-LTGA does (see `mfltga/paper.py`).
- A `MixingSearch` improves one solution with genes from donors, as MF-GOMEA does (see
  `gomea/stages.py`).

Both go through *masks*: sets of genes that belong together, which are the nodes of a linkage tree.
A *cost* is what the search lowers, and a *value* is that cost as the task reports it to the user.
Genes here are the task's own, already decoded from the genome that all tasks share.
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
    """The source code of a crossover, and which lines to highlight, as indices into `lines`."""

    source: str  # Where a reader can find this code.
    lines: tuple[str, ...]
    labels: tuple[str, ...]  # The paper's number for each line, or "" if it has none.
    by_outcome: Mapping[int, tuple[int, ...]]  # The lines for a mask that had each outcome.
    improved: tuple[int, ...]  # The lines that run after the last mask, if any mask was kept.
    punished: tuple[int, ...]  # The lines that run after it if none was.


class PairState(NamedTuple):
    """The two individuals of a crossover, at one moment of it."""

    genes: Ints  # A row for each of the two.
    values: Floats
    swapped: Flags  # For each gene, whether it has changed sides since the crossover began.


@dataclass(frozen=True, eq=False)
class PairReplay:
    """The crossover of one pair of parents, mask by mask."""

    task_index: int
    task: Task  # The task on which the pair was crossed.
    tree: LinkageTree
    individuals: Ints  # The parents' rows in the population.
    skills: Ints  # The task that each parent belongs to, which the paper calls its skill factor.
    parents: PairState
    outcomes: Ints  # SKIPPED, UNDONE or KEPT, for each mask.
    child_values: Floats  # The two children's values for each mask, unless it was skipped.
    offspring: Ints  # The genes of the one individual that the pair left.
    offspring_value: float
    listing: Listing

    def mask(self, index: int) -> Ints:
        """Return the genes of the mask that was tried in this turn, counting from 0."""
        return self.tree.genes(self.tree.masks[index])

    def before(self, index: int) -> PairState:
        """Return the two just before mask `index`. One past the last mask gives the result."""
        state = self.parents
        for kept_mask in np.flatnonzero(self.outcomes[:index] == KEPT):
            state = self._swap(state, int(kept_mask))
        return state

    def children(self, index: int) -> PairState:
        """Return the two children that mask `index` made, whether or not they were kept."""
        return self._swap(self.before(index), index)

    def _swap(self, state: PairState, index: int) -> PairState:
        mask = self.mask(index)
        genes = state.genes.copy()
        genes[:, mask] = genes[::-1, mask]
        swapped = state.swapped.copy()
        swapped[mask] ^= True
        values = self.child_values[index]
        if self.outcomes[index] == SKIPPED:
            # The children are the parents again, in the same order or in reverse.
            is_same_order = np.array_equal(genes, state.genes)
            values = state.values if is_same_order else state.values[::-1]
        return PairState(genes, values, swapped)


@dataclass(frozen=True, eq=False)
class Generation:
    """Everything that happened in one generation of a `CrossingSearch`."""

    number: int
    population: Population  # As the generation began.
    trees: tuple[LinkageTree, ...]  # One for each task.
    pairing: Pairing
    # The candidates for the next generation: the offspring, then the pairing's backups and singles.
    intermediate: Population
    restarted: Ints  # The candidates that were replaced by random ones, after too many failures.
    ranks: Ints  # Each candidate's rank within its own task, from 1.
    survivors: Ints  # The candidate that fills each place of the next generation.


class CrossingSearch(Search):
    """A search whose generations cross pairs of parents, mask by mask."""

    # How each individual of the first population ranked on each task, with a row for each task.
    initial_ranks: Ints

    @abstractmethod
    def replay_pair(self, index: int) -> PairReplay:
        """Return what one pair of the present generation did, or is going to do."""

    @abstractmethod
    def replay_generation(self) -> Generation:
        """Return the present generation as it will be once it has ended."""


@dataclass(frozen=True, eq=False)
class Mixing:
    """One pass of mixing, which offers a solution a donor's genes for each mask of a tree."""

    tree: LinkageTree
    masks: Ints  # The tree's nodes, in the order in which they were tried.
    genes: Ints  # The solution's genes before the pass.
    cost: float  # Its cost before the pass.
    donors: Donors
    trials: Trials


@dataclass(frozen=True, eq=False)
class Stage:
    """One operation on the solution, such as a hill climb or a pass of mixing."""

    name: str  # As the screen shows it.
    evaluations: int  # How many the operation spent.
    cost: float  # The solution's cost afterwards.
    mixing: Mixing | None  # The details, if the operation was a pass of mixing.


class GenerationStages(NamedTuple):
    """Everything that happened in one generation of a `MixingSearch`."""

    task: int  # The task whose solution was improved.
    stages: list[Stage]
    # For each task, the sizes of the populations that it keeps (the levels of its pyramid).
    level_sizes: list[list[int]]


class MixingSearch(Search):
    """A search that takes one solution through a series of stages in each generation."""

    @abstractmethod
    def replay_stages(self) -> GenerationStages:
        """Return what the present generation did, or is going to do."""
