"""Measures how alike two tasks are, for the app's Transfer tab.

It looks at a single-task run, where each task has its own search. In a shared population, transfer
would make even unrelated tasks look alike. The *distance* between two genes is small if they depend
on each other in a population (see `linkage/distances.py`). `engine/__init__.py` explains the other
terms.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import PENALTY, Floats, Ints
from mfltga_core.engine.audit import costs_of
from mfltga_core.engine.checkpoint import Checkpoint
from mfltga_core.engine.history import History
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.engine.trail import diversity
from mfltga_core.linkage.distances import gene_distances

_MOST_GENES = 300  # whose distances are compared
_MOST_PAST_GENERATIONS = 5  # over which distances are averaged, besides the present one
_FEWEST_DISTANCES = 3  # Two points always correlate perfectly.
_FEWEST_INDIVIDUALS = 6  # in a population whose distances are used
_LEAST_DIVERSITY = 0.25  # A population that has converged shows no dependence between genes.
_RANDOM_SOLUTIONS = 12  # from which the cost of a typical random solution is estimated


class LikenessScores(NamedTuple):
    """Two scores: 1 for identical tasks, about 0 for unrelated ones, and None early in a run.

    Attributes:
        linkage: The correlation between the two tasks' gene distances.
        solutions: How far one task's best solution beats a random one on the other task, as a share
            of how far that task's own best does. It is the mean of the two directions.
    """

    linkage: float | None
    solutions: float | None


class Likeness:
    """Compares the tasks of one single-task run, wherever that run stands when it is asked."""

    def __init__(self, histories: Sequence[History]) -> None:
        """Take the run's histories, of which there is one for each task."""
        self._histories = histories
        self._space = UnifiedSpace([history.search.tasks[0] for history in histories])
        # A fitness may be slow, so costs are remembered. For each giver and receiver, this holds
        # the genome that was scored last, and its cost.
        self._borrowed_costs: dict[tuple[int, int], tuple[bytes, float]] = {}
        self._random_costs: dict[int, float] = {}

    def of(self, one: int, other: int) -> LikenessScores:
        """Return how alike the tasks with these two indices are."""
        both_ways = [self._relative_gain(one, other), self._relative_gain(other, one)]
        gains = [gain for gain in both_ways if gain is not None]
        return LikenessScores(
            linkage=self._distance_correlation(one, other),
            solutions=float(np.mean(gains)) if gains else None,
        )

    def _distance_correlation(self, one: int, other: int) -> float | None:
        """Correlate two tasks' distances over the genes that they share in the unified space."""
        positions = self._space.positions
        _, genes_of_one, genes_of_other = np.intersect1d(
            positions[one], positions[other], return_indices=True
        )
        first = self._mean_distances(one, genes_of_one[:_MOST_GENES])
        second = self._mean_distances(other, genes_of_other[:_MOST_GENES])
        if first is None or second is None or len(first) < _FEWEST_DISTANCES:
            return None
        if not (first.std() and second.std()):
            return None
        return float(np.corrcoef(first, second)[0, 1])

    def _mean_distances(self, task: int, genes: Ints) -> Floats | None:
        """Average the distances between these genes over generations that had not converged."""
        history = self._histories[task]
        search = history.search
        distances = []
        for checkpoint in _sample_checkpoints(history):
            population = search.space.decode(0, checkpoint.arrays["genes"])
            if len(population) < _FEWEST_INDIVIDUALS:
                continue
            if diversity(population, search.tasks[0].cardinalities) > _LEAST_DIVERSITY:
                distances.append(gene_distances(population[:, genes]))
        return np.mean(distances, axis=0) if distances and len(genes) else None

    def _relative_gain(self, giver: int, receiver: int) -> float | None:
        """Return one direction of the `solutions` score: the giver's best on the receiver."""
        random_genes = self._space.random_genes(_RANDOM_SOLUTIONS, np.random.default_rng(0))
        random_cost = self._random_cost(receiver, random_genes)
        borrowed_cost = self._borrowed_cost(giver, receiver, random_genes[0])
        search = self._histories[receiver].search
        best_cost = min(float(search.progress.counters.best_costs[0]), borrowed_cost)
        if not (search.generation and best_cost < random_cost < PENALTY):
            return None
        borrowed_gain = random_cost - min(borrowed_cost, PENALTY)
        return max(borrowed_gain / (random_cost - best_cost), -1.0)

    def _random_cost(self, task: int, random_genes: Ints) -> float:
        """Return the median cost of these random genomes, which are the same at every call."""
        if task not in self._random_costs:
            costs = costs_of(self._space.tasks[task], self._space.decode(task, random_genes))
            self._random_costs[task] = float(np.median(costs.clip(max=PENALTY)))
        return self._random_costs[task]

    def _borrowed_cost(self, giver: int, receiver: int, filler: Ints) -> float:
        """Score the giver's best on the receiver. `filler` supplies any genes that it lacks."""
        genome = filler.copy()
        counters = self._histories[giver].search.progress.counters
        genome[self._space.positions[giver]] = counters.best_genes[0]
        remembered = self._borrowed_costs.get((giver, receiver))
        if remembered and remembered[0] == genome.tobytes():
            return remembered[1]
        genes = self._space.decode(receiver, genome[None])
        cost = float(costs_of(self._space.tasks[receiver], genes)[0])
        self._borrowed_costs[giver, receiver] = genome.tobytes(), cost
        return cost


def _sample_checkpoints(history: History) -> list[Checkpoint]:
    """Return a few evenly spread checkpoints and the latest, leaving out the random first one."""
    latest = history.search.checkpoint
    if latest.generation == 0:
        return []
    past = [kept for kept in history.checkpoints if 0 < kept.generation < latest.generation]
    spacing = max(len(past) // _MOST_PAST_GENERATIONS, 1)
    return [*past[::spacing][:_MOST_PAST_GENERATIONS], latest]
