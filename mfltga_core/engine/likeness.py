"""How alike tasks have turned out, in separate searches, where no transfer has made them so."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import PENALTY, Floats, Ints
from mfltga_core.engine.audit import costs_of
from mfltga_core.engine.history import History
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.engine.trail import diversity
from mfltga_core.linkage.distances import gene_distances

_MOST_GENES, _MOST_LOOKS, _RANDOM_SOLUTIONS = 300, 5, 12
_LEAST_DIVERSITY = 0.25


class Alike(NamedTuple):
    """1 for identical tasks, and about 0 for unrelated ones. None if it is too early."""

    linkage: float | None  # the correlation of their genes' distances
    solutions: float | None  # what one's best gains on the other, over what its own best gains


class Likeness:
    def __init__(self, histories: Sequence[History]) -> None:
        """One history for each task."""
        self._histories = histories
        self._space = UnifiedSpace([history.search.tasks[0] for history in histories])
        self._costs: dict[tuple[int, int], tuple[bytes, float]] = {}
        self._chance: dict[int, float] = {}

    def of(self, one: int, other: int) -> Alike:
        gains = [
            gain for a, b in ((one, other), (other, one)) if (gain := self._gain(a, b)) is not None
        ]
        return Alike(self._linkage(one, other), float(np.mean(gains)) if gains else None)

    def _linkage(self, one: int, other: int) -> float | None:
        positions = self._space.positions
        _, *shared = np.intersect1d(positions[one], positions[other], return_indices=True)
        first, second = (
            self._distances(t, own[:_MOST_GENES])
            for t, own in zip((one, other), shared, strict=True)
        )
        if first is None or second is None or len(first) < 3 or not (first.std() and second.std()):
            return None
        return float(np.corrcoef(first, second)[0, 1])

    def _distances(self, task: int, genes: Ints) -> Floats | None:
        """Over some generations that had been selected, and had not yet converged."""
        history = self._histories[task]
        search = history.search
        past = [c for c in history.checkpoints if 0 < c.generation < search.checkpoint.generation]
        seen = [*past[:: max(len(past) // _MOST_LOOKS, 1)][:_MOST_LOOKS], search.checkpoint]
        populations = [search.space.decode(0, c.arrays["genes"]) for c in seen if c.generation]
        varied = [
            gene_distances(rows[:, genes])
            for rows in populations
            if len(rows) > 5 and diversity(rows, search.tasks[0].cardinalities) > _LEAST_DIVERSITY
        ]
        return np.mean(varied, axis=0) if varied and len(genes) else None

    def _gain(self, giver: int, task: int) -> float | None:
        own, (given, receiving) = (
            self._space.tasks[task],
            (self._histories[t].search for t in (giver, task)),
        )
        random = self._space.random_genes(_RANDOM_SOLUTIONS, np.random.default_rng(0))
        if task not in self._chance:
            self._chance[task] = float(
                np.median(costs_of(own, self._space.decode(task, random)).clip(max=PENALTY))
            )
        random[0, self._space.positions[giver]] = given.progress.counters.best_genes[0]
        if self._costs.get((giver, task), [None])[0] != (key := random[0].tobytes()):
            self._costs[giver, task] = (
                key,
                float(costs_of(own, self._space.decode(task, random[:1]))[0]),
            )
        chance, cost = self._chance[task], self._costs[giver, task][1]
        best = min(float(receiving.progress.counters.best_costs[0]), cost)
        if not (receiving.generation and best < chance < PENALTY):
            return None
        return max((chance - min(cost, PENALTY)) / (chance - best), -1.0)
