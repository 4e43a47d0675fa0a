"""The distances between a task's genes, pooled with those of other tasks that prove to be alike.

Two genes are close if their values depend on each other among the members of a level, which is one
of the populations that a task keeps. A few members show this only faintly. But related tasks often
have the same genes belonging together, even if their best solutions differ. So a task may *pool*
its distances: average them with those of other tasks. Each other task gets a *pooling weight* from
0 to 1, by how surely the distances of the two tasks' bottom levels correlate.

A level is measured on a sample of its members (`samples.py`). This package's `__init__.py` says
what the distances are for. They are square matrices, with a row and a column for each gene.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from mfltga_core.algorithms.gomea.pyramid import Pyramid
from mfltga_core.algorithms.gomea.trees.cache import VersionedCache
from mfltga_core.algorithms.gomea.trees.samples import LevelSampler
from mfltga_core.base.arrays import Array, Ints
from mfltga_core.linkage.square import square_distances

# Pooling keeps a matrix for every level of every task, so it is not done for longer genomes.
_MAX_POOLED_GENES = 1000
# Two tasks are compared only once the samples of their bottom levels have this many members.
_MIN_MEMBERS_TO_COMPARE = 3
# A pooling weight rises from 0 to 1 as the correlation rises between these many standard errors.
_STANDARD_ERRORS_FOR_NO_WEIGHT = 2.5
_STANDARD_ERRORS_FOR_FULL_WEIGHT = 6
# It does so in this many steps, since every change of a weight has the task's trees learnt again.
_WEIGHT_STEPS = 4

# An index that selects some genes' rows and columns from a matrix of distances.
_Submatrix = tuple[Any, ...]


class PooledDistances:
    """The gene distances of every level of every task."""

    def __init__(self, pyramid: Pyramid, sampler: LevelSampler, *, may_pool: bool) -> None:
        self._pyramid = pyramid
        self._sampler = sampler
        self._pools = may_pool and pyramid.space.length <= _MAX_POOLED_GENES
        self._distances_by_level: VersionedCache[Array] = VersionedCache()
        self._weights_by_task: VersionedCache[dict[int, float]] = VersionedCache()
        self._weight_by_two_tasks: VersionedCache[float] = VersionedCache()
        self._submatrices: dict[tuple[int, int], tuple[_Submatrix, _Submatrix]] = {}

    def of_level(self, task: int, level: int) -> Array:
        """Return a level's distances, averaged with the same level's in the tasks that it pools.

        A distance is more exact the more members it was measured on. So each task counts by its
        members beyond the first, times its pooling weight. The result must not be changed.
        """
        distances = self._unpooled(task, level)
        pooling_weights = self.pooling_weights(task)
        if not pooling_weights:
            return distances
        # A lone member counts for a little more than nothing, so that no total is zero.
        own_weight = len(self._sampler.sample(task, level).rows) - 0.99
        total_weights = np.full_like(distances, own_weight)
        weighted_sums = distances * total_weights
        for other, pooling_weight in pooling_weights.items():
            extra_members = len(self._sampler.sample(other, level).rows) - 1
            if extra_members:
                weight = pooling_weight * extra_members
                ours, theirs = self._common_genes(task, other)
                weighted_sums[ours] += weight * self._unpooled(other, level)[theirs]
                total_weights[ours] += weight
        weighted_sums /= total_weights
        return np.asarray(weighted_sums)

    def pooling_weights(self, task: int) -> dict[int, float]:
        """Return the weight of each other task for this one, leaving out the weights of 0."""
        if not self._pools:
            return {}
        task_count = len(self._pyramid.space.tasks)
        versions = [self._sampler.sample(each, level=0).version for each in range(task_count)]
        return self._weights_by_task.get(task, versions, partial(self._weigh_all, task, versions))

    def _weigh_all(self, task: int, versions: list[int]) -> dict[int, float]:
        """Compute `pooling_weights`, given the version of each task's sample of level 0."""
        weights = {}
        for other in range(len(versions)):
            if other == task:
                continue
            first, second = sorted((task, other))  # The weight is the same in both directions.
            weight = self._weight_by_two_tasks.get(
                key=(first, second),
                version=(versions[first], versions[second]),
                compute=partial(self._weigh_two, first, second),
            )
            if weight:
                weights[other] = weight
        return weights

    def _weigh_two(self, task: int, other: int) -> float:
        """Return the pooling weight between two tasks, judged on the genes that both have."""
        sample_sizes = [len(self._sampler.sample(each, level=0).rows) for each in (task, other)]
        if min(sample_sizes) < _MIN_MEMBERS_TO_COMPARE:
            return 0.0
        ours, theirs = self._common_genes(task, other)
        our_pattern = _centre_and_normalise(self._unpooled(task, level=0)[ours])
        their_pattern = _centre_and_normalise(self._unpooled(other, level=0)[theirs])
        correlation = float(np.vdot(our_pattern, their_pattern))
        # n genes make about n * n / 2 pairs, so one standard error is about sqrt(2) / n.
        standard_errors = correlation * len(our_pattern) / 2**0.5
        excess = standard_errors - _STANDARD_ERRORS_FOR_NO_WEIGHT
        weight = excess / (_STANDARD_ERRORS_FOR_FULL_WEIGHT - _STANDARD_ERRORS_FOR_NO_WEIGHT)
        return round(_WEIGHT_STEPS * min(max(weight, 0), 1)) / _WEIGHT_STEPS

    def _unpooled(self, task: int, level: int) -> Array:
        """Return the distances that a level's own sample shows."""
        sample = self._sampler.sample(task, level)

        def measure() -> Array:
            return square_distances(self._pyramid.decode(task, sample.rows))

        if not self._pools:  # Then they are needed only once, and would take up memory.
            return measure()
        return self._distances_by_level.get((task, level), sample.version, measure)

    def _common_genes(self, task: int, other: int) -> tuple[_Submatrix, _Submatrix]:
        """Return where the genes that both tasks have lie in the distances of each."""
        if (task, other) not in self._submatrices:
            positions = self._pyramid.space.positions  # Each task's genes in the common genome.
            _, ours, theirs = np.intersect1d(positions[task], positions[other], return_indices=True)
            self._submatrices[task, other] = (_submatrix(ours), _submatrix(theirs))
        return self._submatrices[task, other]


def _submatrix(genes: Ints) -> _Submatrix:
    """Return the index of these genes' rows and columns, as slices if possible to save a copy."""
    if np.array_equal(genes, np.arange(len(genes))):
        return slice(len(genes)), slice(len(genes))
    return np.ix_(genes, genes)


def _centre_and_normalise(distances: Array) -> Array:
    """Subtract each gene's mean distance from its row and column, and scale to a norm of 1.

    What remains says which particular genes are close. The dot product of two such matrices is
    their correlation.
    """
    gene_count = len(distances)
    gene_means = distances.sum(axis=1, dtype=np.float64) / max(gene_count - 1, 1)
    overall_mean = gene_means.mean() if gene_count else 0
    centred = distances - gene_means - gene_means[:, None] + overall_mean
    np.fill_diagonal(centred, 0)
    return np.asarray(centred / (np.linalg.norm(centred) or 1))
