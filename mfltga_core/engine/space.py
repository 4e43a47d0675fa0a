"""The unified search space: one genome that every task can read (section 3.1 of the paper).

Tasks differ in how many genes they have, and in each gene's *cardinality*, the number of values
that it can take. So that they can share a population, individuals carry *unified* genes, which are
enough for any of the tasks. To *decode* them is to read one task's own genes out of them.
docs/algorithm.md goes through the paper.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mfltga_core.base.arrays import GENE, Ints
from mfltga_core.problems.task import Task


class UnifiedSpace:
    """The layout of the genome that some tasks share.

    Attributes:
        tasks: The tasks. Methods refer to one by its index here.
        positions: For each task, where each of its genes lies in the genome.
        length: The number of unified genes.
        cardinalities: For each unified gene, the largest cardinality that any task gives it.
    """

    def __init__(self, tasks: Sequence[Task]) -> None:
        self.tasks = tuple(tasks)
        self.positions = tuple(_gene_positions(task, self.tasks) for task in self.tasks)
        self.length = max(int(positions.max()) for positions in self.positions) + 1
        self.cardinalities = np.ones(self.length, GENE)
        for task, positions in zip(self.tasks, self.positions, strict=True):
            np.maximum.at(self.cardinalities, positions, task.cardinalities)

        # The rest only saves time. NumPy draws faster below one bound than below an array of them.
        are_all_equal = (self.cardinalities == self.cardinalities[0]).all()
        self._bounds = int(self.cardinalities[0]) if are_all_equal else self.cardinalities
        self._reads_whole_genome = [
            np.array_equal(positions, np.arange(self.length)) for positions in self.positions
        ]
        self._needs_modulo = [
            (self.cardinalities[positions] > task.cardinalities).any()
            for task, positions in zip(self.tasks, self.positions, strict=True)
        ]

    def random_genes(self, count: int, rng: np.random.Generator) -> Ints:
        """Return `count` rows of unified genes, drawn uniformly."""
        return rng.integers(0, self._bounds, (count, self.length), dtype=GENE)

    def decode(self, task: int, genes: Ints) -> Ints:
        """Return a task's own genes, from one unified genome or from each row of several.

        A value that is too large for the task is taken modulo the task's cardinality.
        """
        if self._reads_whole_genome[task]:
            own = genes.copy()
        else:
            own = genes.take(self.positions[task], axis=-1)
        return own % self.tasks[task].cardinalities if self._needs_modulo[task] else own


def _gene_positions(task: Task, tasks: Sequence[Task]) -> Ints:
    """Return where each of a task's genes lies in the genome that it shares with `tasks`.

    A task's genes come in named stretches, its segments. Among tasks that encode their solutions in
    the same way, segments of one name start at the same place, so that a gene keeps its role when
    it passes from one task to another. Each segment gets as much room as the longest of its name.
    """
    layouts = [other.segments for other in tasks if other.encoding == task.encoding]
    widths: dict[str, int] = {}
    # The task with the most segments sets their order.
    for segments in sorted(layouts, key=len, reverse=True):
        for name, length in segments.items():
            widths[name] = max(widths.get(name, 0), length)
    starts = dict(zip(widths, np.cumsum([0, *widths.values()]), strict=False))
    stretches = [starts[name] + np.arange(length) for name, length in task.segments.items()]
    return np.concatenate(stretches)
