"""The unified search space: one genome that every task can read (section 3.1)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mfltga_core.base.arrays import GENE, Ints
from mfltga_core.problems.task import Task


class UnifiedSpace:
    """A unified gene has the largest cardinality that any task gives it."""

    def __init__(self, tasks: Sequence[Task]) -> None:
        self.tasks = tuple(tasks)
        self.positions = tuple(_positions(task, self.tasks) for task in self.tasks)
        self.length = max(int(positions.max()) for positions in self.positions) + 1
        self.cardinalities = np.ones(self.length, GENE)
        for task, positions in zip(self.tasks, self.positions, strict=True):
            np.maximum.at(self.cardinalities, positions, task.cardinalities)
        alike = (self.cardinalities == self.cardinalities[0]).all()
        self._bounds = int(self.cardinalities[0]) if alike else self.cardinalities  # draws faster
        self._in_order = [bool((np.diff(positions) > 0).all()) for positions in self.positions]
        self._too_wide = [
            (self.cardinalities[positions] > task.cardinalities).any()
            for task, positions in zip(self.tasks, self.positions, strict=True)
        ]

    def random_genes(self, count: int, rng: np.random.Generator) -> Ints:
        return rng.integers(0, self._bounds, (count, self.length), dtype=GENE)

    def decode(self, task: int, genes: Ints) -> Ints:
        """A task reads its own genes, modulo its own cardinalities."""
        whole = len(self.tasks[task].cardinalities) == self.length and self._in_order[task]
        own = genes.copy() if whole else genes.take(self.positions[task], axis=-1)
        return own % self.tasks[task].cardinalities if self._too_wide[task] else own


def _positions(task: Task, tasks: Sequence[Task]) -> Ints:
    """Where a task's genes lie. Each segment is as long as its longest in that encoding."""
    relatives = [other.segments for other in tasks if other.encoding == task.encoding]
    widths: dict[str, int] = {}
    for segments in sorted(relatives, key=len, reverse=True):
        for name, length in segments.items():
            widths[name] = max(widths.get(name, 0), length)
    starts = dict(zip(widths, np.cumsum([0, *widths.values()]), strict=False))
    return np.concatenate([starts[name] + np.arange(n) for name, n in task.segments.items()])
