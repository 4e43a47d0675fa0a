"""Each task's pyramid of populations, which takes the place of a population size."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mfltga_core.base.arrays import Array, Flags, Floats, Ints
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.native.compiler import hot

ELITE = -1  # the level of each task's best solution, which is row `task`
MOST_IN_A_LEVEL = 1000  # bounds a long run's memory; the oldest makes room


class Members(NamedTuple):
    """A row for each. Rows are never written to again, so checkpoints can share the arrays."""

    genes: Ints  # unified
    skills: Ints
    costs: Floats
    imported: Flags
    levels: Ints
    serials: Ints  # rises with every new row


class Pyramid:
    def __init__(self, space: UnifiedSpace, arrays: Mapping[str, Array]) -> None:
        self.space = space
        self.members = self._store = Members(*(arrays[name] for name in Members._fields))
        self._serial = int(self.members.serials.max())
        self._rows: dict[tuple[int, int], Ints] = {}  # a new array whenever a level changes
        self._heights = [
            int(self.members.levels[self.members.skills == task].max()) + 1
            for task in range(len(space.tasks))
        ]

    def rows(self, task: int, level: int) -> Ints:
        if (task, level) not in self._rows:
            own = (self.members.skills == task) & (self.members.levels == level)
            self._rows[task, level] = np.flatnonzero(own)
        return self._rows[task, level]

    def foreign_rows(self, task: int, level: int) -> Ints:
        return np.flatnonzero((self.members.skills != task) & (self.members.levels == level))

    def height(self, task: int) -> int:
        return self._heights[task]

    def read(self, task: int, rows: Ints | int) -> Ints:
        return self.space.decode(task, self.members.genes.take(rows, axis=0))

    def add(self, task: int, level: int, genes: Ints, cost: float, imported: Flags) -> None:
        """Unless the task's pyramid already holds these genes. An elite takes the last's place."""
        members, count = self.members, len(self.members.costs)
        if level != ELITE:
            positions, values = self.space.positions[task], self.space.tasks[task].cardinalities
            if _holds(members, task, genes, cost, positions, values):
                return
            level = min(level, self.height(task))
            self._heights[task] = max(self._heights[task], level + 1)
        self._serial, rows, place = self._serial + 1, self.rows(task, level), count
        if level == ELITE or len(rows) >= MOST_IN_A_LEVEL:
            self._store = Members._make(map(np.copy, self._store))
            place, self._rows[task, level] = rows[np.argmin(members.serials[rows])], rows.copy()
        else:
            if count == len(self._store.costs):
                spare = np.arange(count + count // 8 + 8) % count
                self._store = Members._make(column[spare] for column in members)
            self._rows[task, level], count = np.concatenate([rows, [count]]), count + 1
        new: tuple[Any, ...] = genes, task, cost, imported, level, self._serial
        for column, value in zip(self._store, new, strict=True):
            column[place] = value
        self.members = Members._make(column[:count] for column in self._store)

    def model_population(self, task: int, level: int) -> Ints:
        """The decoded genes from which a level's tree is learnt: the elite, while it is empty."""
        rows = self.rows(task, level)
        return self.read(task, rows if len(rows) else np.array([task]))


@hot
def _holds(
    members: Members, task: int, genes: Ints, cost: float, positions: Ints, values: Ints
) -> bool:
    for row in range(len(members.costs)):
        if members.costs[row] == cost and members.skills[row] == task:
            same = members.levels[row] != ELITE
            for gene in range(len(positions)):
                place = positions[gene]
                if (members.genes[row, place] - genes[place]) % values[gene]:
                    same = False
                    break
            if same:
                return True
    return False
