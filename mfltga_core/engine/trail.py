"""The linkage score and the population's diversity over a run, rebuilt from its checkpoints."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.engine.history import History
from mfltga_core.engine.search import Checkpoint
from mfltga_core.native.compiler import working_time

_GROWTH = 1.06  # each generation that is looked at is at least so many times the last


class Course(NamedTuple):
    """One task's, at some of its generations."""

    generations: Floats
    scores: Floats  # NaN where there is none
    diversities: Floats


def diversity(genes: Ints, cardinalities: Ints) -> float:
    """How often two individuals differ in a gene, over how often two random ones would."""
    rows, chance = len(genes), (1 - 1 / cardinalities).sum()
    if rows < 2 or not chance:
        return 0.0
    counts = np.unique(genes + (np.cumsum(cardinalities) - cardinalities), return_counts=True)[1]
    alike = (counts * (counts - 1)).sum() / (rows * (rows - 1))
    return float(min((len(cardinalities) - alike) / chance, 1))


class Trail:
    """Costs nothing until it is read, so a run that nobody watches is no slower."""

    def __init__(self, history: History) -> None:
        self.history, self._replica = history, history.search.replica()
        self._seen: dict[int, list[tuple[float, float]]] = {}

    def catch_up(self, seconds: float) -> bool:
        """Look at generations that are missing, for about so long. True if none is left."""
        deadline = working_time() + seconds
        for checkpoint in self._wanted():
            if checkpoint.generation not in self._seen:
                if working_time() > deadline:
                    return False
                self._look_at(checkpoint)
        return True

    def course(self, task: int) -> Course:
        shown = [each.generation for each in self._wanted() if each.generation in self._seen]
        values = np.array([self._seen[generation][task] for generation in shown]).reshape(-1, 2)
        return Course(np.array(shown, float), *values.T)

    def _wanted(self) -> list[Checkpoint]:
        latest = self.history.search.checkpoint
        wanted: list[Checkpoint] = []
        for checkpoint in self.history.checkpoints:
            due = _GROWTH * wanted[-1].generation if wanted else 0
            if due <= checkpoint.generation < latest.generation:
                wanted.append(checkpoint)
        return [*wanted, latest]

    def _look_at(self, checkpoint: Checkpoint) -> None:
        search = self.history.search
        if checkpoint is not search.checkpoint:
            search = self._replica
            search.restore(checkpoint)
        values = []
        for index, task in enumerate(search.tasks):
            tree = search.tree(index)
            score = task.structure.score(tree) if tree and task.structure else None
            varied = diversity(search.task_population(index), task.cardinalities)
            values.append((np.nan if score is None else score, varied))
        self._seen[checkpoint.generation] = values
