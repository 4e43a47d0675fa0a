"""Each task's pyramid of populations, which takes the place of a population size."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Array, Flags, Floats, Ints
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.engine.spec import RunSpec
from mfltga_core.engine.trees import task_tree
from mfltga_core.linkage.shared import shared_trees
from mfltga_core.linkage.tree import LinkageTree

ELITE = -1  # the level of each task's best solution, which is row `task`
_MOST_IN_A_LEVEL = 1000  # bounds a long run's memory; the oldest makes room


class Members(NamedTuple):
    """A row for each. The arrays are replaced, never written to, so checkpoints can share them."""

    genes: Ints  # unified
    skills: Ints
    costs: Floats
    imported: Flags
    levels: Ints
    serials: Ints  # rises with every new row


class Pyramid:
    def __init__(
        self, space: UnifiedSpace, arrays: Mapping[str, Array], spec: RunSpec, shared_tree: bool
    ) -> None:
        self.space, self._spec, self._shared = space, spec, shared_tree
        self.members = Members(*(arrays[name] for name in Members._fields))
        self._trees: dict[tuple[int, int], tuple[list[int], LinkageTree]] = {}

    def rows(self, task: int, level: int) -> Ints:
        return np.flatnonzero((self.members.skills == task) & (self.members.levels == level))

    def foreign_rows(self, task: int, level: int) -> Ints:
        return np.flatnonzero((self.members.skills != task) & (self.members.levels == level))

    def height(self, task: int) -> int:
        return int(self.members.levels[self.members.skills == task].max()) + 1

    def read(self, task: int, rows: Ints | int) -> Ints:
        return self.space.decode(task, self.members.genes[rows])

    def add(self, task: int, level: int, genes: Ints, cost: float, imported: Flags) -> None:
        """Unless the task's pyramid already holds these genes. An elite takes the last's place."""
        members = self.members
        if level != ELITE:
            alike = (members.skills == task) & (members.levels != ELITE) & (members.costs == cost)
            if (
                (self.read(task, np.flatnonzero(alike)) == self.space.decode(task, genes))
                .all(1)
                .any()
            ):
                return
            level = min(level, self.height(task))
        new = genes, task, cost, imported, level, members.serials.max() + 1
        columns = [np.concatenate([old, [one]]) for old, one in zip(members, new, strict=True)]
        rows = self.rows(task, level)
        if level == ELITE or len(rows) >= _MOST_IN_A_LEVEL:
            for column in columns:
                column[rows[np.argmin(members.serials[rows])]] = column[-1]
            columns = [column[:-1] for column in columns]
        self.members = Members(*columns)

    def model_population(self, task: int, level: int) -> Ints:
        """The decoded genes from which a level's tree is learnt: the elite, while it is empty."""
        rows = self.rows(task, level)
        return self.read(task, rows if len(rows) else np.array([task]))

    def tree(self, task: int, level: int) -> LinkageTree:
        """Its ties are broken without the run's generator, so that looking changes nothing."""
        tasks = range(len(self.space.tasks)) if self._shared else [task]
        version = [int(self.members.serials[self.rows(t, level)].max(initial=0)) for t in tasks]
        if self._trees.get((task, level), [None])[0] != version:
            rng = np.random.default_rng([self._spec.seed, level, *version])
            genes = [self.model_population(each, level) for each in tasks]
            if self._shared:
                tree = shared_trees(genes, self.space.positions, rng)[task]
            else:
                tree = task_tree(self._spec.linkage, self.space.tasks[task], genes[0], rng)
            self._trees[task, level] = version, tree
        return self._trees[task, level][1]


def useful_masks(tree: LinkageTree, rng: np.random.Generator) -> Ints:
    """Smallest first, and none below a merge at distance 0: those genes only ever move together."""
    useful = np.ones(len(tree.sizes), np.bool_)
    useful[tree.children[tree.heights == 0].ravel()] = False
    useful[-1] = False
    nodes = np.flatnonzero(useful)
    return nodes[np.argsort(tree.sizes[nodes] + rng.random(len(nodes)))]
