"""The solutions that MF-GOMEA keeps: a pyramid of populations for each task.

A pyramid is a stack of populations, called levels, which are numbered from 0 at the bottom. It
grows as the search goes on, so nobody has to choose a population size. Beside its pyramid, each
task keeps its best solution, the elite. `stages.py` says when a solution joins a level.

The members of all tasks and levels lie in one table, and are known by their rows in it. Their genes
are *unified*: one genome from which each task *decodes* its own genes (see `engine/space.py`).
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mfltga_core.base.arrays import Array, Flags, Floats, Ints
from mfltga_core.engine.checkpoint import require_intact
from mfltga_core.engine.population import Population
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.native.compiler import hot

# The level that marks a member as its task's elite.
ELITE = -1
# This bounds a long run's memory. In a full level, a new member replaces the oldest.
MAX_LEVEL_SIZE = 1000


class PyramidMembers(NamedTuple):
    """The table of members. Each array has a row for each member, and the elites come first.

    The fields' names are keys in checkpoints, the saved states of a run. A row is never
    overwritten, so checkpoints can share these arrays instead of copying them.
    """

    genes: Ints  # The unified genes.
    skills: Ints  # The task that the member belongs to, which the paper calls its skill factor.
    costs: Floats  # Its cost on that task.
    imported: Flags  # For each of that task's genes, whether its value came from another task.
    levels: Ints  # Its level, or ELITE.
    serials: Ints  # A serial number, which is higher for newer members.

    @classmethod
    def of_elites(cls, genes: Ints, costs: Floats, max_task_length: int) -> PyramidMembers:
        """Make the table of generation 0 from one solution for each task."""
        task_count = len(costs)
        return cls(
            genes=genes,
            skills=np.arange(task_count),
            costs=costs,
            imported=np.zeros((task_count, max_task_length), np.bool_),
            levels=np.full(task_count, ELITE, np.int64),
            serials=np.zeros(task_count, np.int64),
        )

    @classmethod
    def from_checkpoint(cls, arrays: Mapping[str, Array]) -> PyramidMembers:
        return cls(*(arrays[name] for name in cls._fields))

    def as_population(self) -> Population:
        """Return the members in the form that the engine shows, with unused columns left blank."""
        no_parts = np.zeros((len(self.costs), 0))
        no_punishments = np.zeros_like(self.skills)
        return Population(
            self.genes, self.skills, self.costs, no_parts, no_punishments, self.imported
        )

    def check_levels(self, task_count: int) -> None:
        """Raise an `InputError` if a table from a file has misplaced elites or absurd levels."""
        elite_rows = np.flatnonzero(self.levels == ELITE)
        require_intact(np.array_equal(elite_rows, self.skills[:task_count]), "elites")
        require_intact(
            self.levels.min() >= ELITE and self.levels.max() < len(self.levels), "levels"
        )


class Pyramid:
    """The pyramids of all the tasks of one search."""

    def __init__(self, space: UnifiedSpace, arrays: Mapping[str, Array]) -> None:
        self.space = space
        self.members = PyramidMembers.from_checkpoint(arrays)
        # `members` is a view of the first rows of this table, which may have room to spare.
        self._storage = self.members
        self._last_serial = int(self.members.serials.max())
        self._rows_by_level: dict[tuple[int, int], Ints] = {}
        self._heights = [
            int(self.members.levels[self.members.skills == task].max()) + 1
            for task in range(len(space.tasks))
        ]

    def rows(self, task: int, level: int) -> Ints:
        """Return the rows of a level's members: the very same array, until the level changes."""
        if (task, level) not in self._rows_by_level:
            is_member = (self.members.skills == task) & (self.members.levels == level)
            self._rows_by_level[task, level] = np.flatnonzero(is_member)
        return self._rows_by_level[task, level]

    def foreign_rows(self, task: int, level: int) -> Ints:
        """Return the rows of all other tasks' members at this level."""
        return np.flatnonzero((self.members.skills != task) & (self.members.levels == level))

    def elite_row(self, task: int) -> int:
        """Return the row of a task's elite. The table begins with the elites, in task order."""
        return task

    def level_sizes(self, task: int) -> list[int]:
        return [len(self.rows(task, level)) for level in range(self._heights[task])]

    def decode(self, task: int, rows: Ints | int) -> Ints:
        """Return the genes of these members as `task` reads them, whichever task they are of."""
        return self.space.decode(task, self.members.genes.take(rows, axis=0))

    def level_genes(self, task: int, level: int) -> Ints:
        """Return the decoded genes of a level's members, or of the elite if it has none."""
        rows = self.rows(task, level)
        return self.decode(task, rows if len(rows) else np.array([self.elite_row(task)]))

    def add(self, task: int, level: int, genes: Ints, cost: float, imported: Flags) -> None:
        """Add a solution with these unified genes, unless one of the task's levels has it already.

        A solution that is added at the level `ELITE` replaces the task's elite.
        """
        if level != ELITE:
            positions = self.space.positions[task]
            cardinalities = self.space.tasks[task].cardinalities
            if _contains(self.members, task, genes, cost, positions, cardinalities):
                return
            level = min(level, self._heights[task])  # No empty level is left beneath it.
            self._heights[task] = max(self._heights[task], level + 1)

        member_count = len(self.members.costs)
        if level == ELITE or len(self.rows(task, level)) >= MAX_LEVEL_SIZE:
            row = self._reuse_oldest_row(task, level)
        else:
            row = self._append_row(task, level)
            member_count += 1
        self._last_serial += 1
        values: tuple[Any, ...] = (genes, task, cost, imported, level, self._last_serial)
        for column, value in zip(self._storage, values, strict=True):
            column[row] = value
        self.members = PyramidMembers._make(column[:member_count] for column in self._storage)

    def _reuse_oldest_row(self, task: int, level: int) -> int:
        """Return the row of a level's oldest member, in a table that no checkpoint shares."""
        rows = self.rows(task, level)
        self._storage = PyramidMembers._make(map(np.copy, self._storage))
        self._rows_by_level[task, level] = rows.copy()  # A new array signals the change.
        return int(rows[np.argmin(self.members.serials[rows])])

    def _append_row(self, task: int, level: int) -> int:
        """Give the level the first unused row and return it. A full table grows by an eighth."""
        member_count = len(self.members.costs)
        if member_count == len(self._storage.costs):
            capacity = member_count + member_count // 8 + 8
            sources = np.arange(capacity) % member_count  # Spare rows hold copies, as filler.
            self._storage = PyramidMembers._make(column[sources] for column in self.members)
        self._rows_by_level[task, level] = np.concatenate([self.rows(task, level), [member_count]])
        return member_count


@hot
def _contains(
    members: PyramidMembers,
    task: int,
    genes: Ints,
    cost: float,
    positions: Ints,
    cardinalities: Ints,
) -> bool:
    """Return whether any level of the task has a member that decodes to the same genes.

    The task reads its gene i at `positions[i]` of the unified genes, modulo `cardinalities[i]`.
    """
    for row in range(len(members.costs)):
        if members.costs[row] == cost and members.skills[row] == task:
            is_same = members.levels[row] != ELITE
            for gene in range(len(positions)):
                position = positions[gene]
                if (members.genes[row, position] - genes[position]) % cardinalities[gene]:
                    is_same = False
                    break
            if is_same:
                return True
    return False
