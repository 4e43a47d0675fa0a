"""A close look at the current generation, by running it again from its checkpoint."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.mfltga.crossover import KEPT, SKIPPED
from mfltga_core.algorithms.mfltga.search import MFLTGA, Generation
from mfltga_core.base.arrays import Flags, Floats, Ints
from mfltga_core.engine.search import NO_LIMIT
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.problems.task import Task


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


def replay_pair(search: MFLTGA, index: int) -> PairReplay:
    """What pair `index` of the search's generation did, or will do."""
    twin = search.twin()
    pairing, matings, trees, population = twin.pairing, twin.matings, twin.trees, twin.population
    for _ in range(index + 1):
        twin.advance(twin.evaluations + 1)
    if twin.error:
        raise twin.error
    which = int(pairing.tasks[index])
    task, masks = twin.tasks[which], len(trees[which].masks)
    genes = twin.space.decode(which, twin.pair.unified)
    return PairReplay(
        which,
        task,
        trees[which],
        pairing.parents[index],
        population.skills[pairing.parents[index]],
        Couple(genes, task.value(matings.parent_costs[index]), np.zeros(task.length, np.bool_)),
        twin.pair.outcomes[:masks],
        task.value(twin.pair.child_costs[:masks]),
        twin.space.decode(which, matings.offspring.genes[index]),
        float(task.value(matings.offspring.costs[index])),
    )


def replay_generation(search: MFLTGA) -> Generation:
    """The search's generation, run to its end."""
    twin = search.twin()
    twin.advance(NO_LIMIT)
    if twin.error:
        raise twin.error
    assert twin.completed is not None
    return twin.completed
