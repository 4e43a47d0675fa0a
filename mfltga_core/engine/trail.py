"""The *trail* of a search: its linkage score and its diversity, generation by generation.

The *linkage score* says how well the learnt linkage tree keeps together the genes that truly belong
together: 1 is perfect, and a random tree gets about 0.5. `diversity` says how varied a population
still is. Both are worked out from the search's checkpoints when the app's chart asks for them, so
a run that nobody watches is no slower. `engine/__init__.py` explains the other terms.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.engine.checkpoint import Checkpoint
from mfltga_core.engine.history import History
from mfltga_core.native.compiler import working_time

# Each generation that is measured is at least this many times the one measured before it, so a
# long run needs few measurements.
_GENERATION_RATIO = 1.06


class TrailCurves(NamedTuple):
    """The trail of one task. Each array has an entry for each generation that was measured."""

    generations: Floats
    scores: Floats  # NaN without a tree, or if the task's true groups of genes are unknown
    diversities: Floats


def diversity(genes: Ints, cardinalities: Ints) -> float:
    """Return how varied a population is, from 0 if all are the same to 1 if it is like random.

    That is the number of genes in which two individuals differ on average, over the number in which
    two random ones would. `genes` has a row for each individual.
    """
    size = len(genes)
    random_differences = (1 - 1 / cardinalities).sum()
    if size < 2 or not random_differences:
        return 0.0
    # The offsets give each value of each gene its own number, so that one call counts them all.
    offsets = np.cumsum(cardinalities) - cardinalities
    _, counts = np.unique(genes + offsets, return_counts=True)
    mean_agreements = (counts * (counts - 1)).sum() / (size * (size - 1))
    mean_differences = len(cardinalities) - mean_agreements
    return float(min(mean_differences / random_differences, 1))


class Trail:
    """Measures the trail of one search a little at a time, and remembers what it has measured."""

    def __init__(self, history: History) -> None:
        self.history = history
        # Earlier generations are restored in a copy, so that the search itself stays where it is.
        self._replica = history.search.replica()
        # For each generation, this holds each task's linkage score and diversity.
        self._measured: dict[int, list[tuple[float, float]]] = {}

    def catch_up(self, seconds: float) -> bool:
        """Measure missing generations for about so many seconds. Return True if none is left."""
        deadline = working_time() + seconds
        for checkpoint in self._checkpoints_to_measure():
            if checkpoint.generation not in self._measured:
                if working_time() > deadline:
                    return False
                self._measure(checkpoint)
        return True

    def curves(self, task: int) -> TrailCurves:
        """Return what has been measured of one task, up to where the search stands."""
        wanted = [checkpoint.generation for checkpoint in self._checkpoints_to_measure()]
        generations = [generation for generation in wanted if generation in self._measured]
        rows = [self._measured[generation][task] for generation in generations]
        scores, diversities = np.array(rows).reshape(-1, 2).T
        return TrailCurves(np.array(generations, float), scores, diversities)

    def _checkpoints_to_measure(self) -> list[Checkpoint]:
        latest = self.history.search.checkpoint
        chosen: list[Checkpoint] = []
        for checkpoint in self.history.checkpoints:
            next_due = _GENERATION_RATIO * chosen[-1].generation if chosen else 0
            if next_due <= checkpoint.generation < latest.generation:
                chosen.append(checkpoint)
        return [*chosen, latest]

    def _measure(self, checkpoint: Checkpoint) -> None:
        search = self.history.search
        if checkpoint is not search.checkpoint:
            search = self._replica
            search.restore(checkpoint)
        rows = []
        for index, task in enumerate(search.tasks):
            tree = search.tree(index)
            score = task.structure.score(tree) if tree and task.structure else None
            task_diversity = diversity(search.task_population(index), task.cardinalities)
            rows.append((np.nan if score is None else score, task_diversity))
        self._measured[checkpoint.generation] = rows
