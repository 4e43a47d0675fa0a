"""Clusters for a file that has none: always the same ones, and exactly as many as asked for."""

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial import KDTree
from scipy.spatial.distance import squareform

from mfltga_core.base.arrays import Floats, Ints

_MAX_ROUNDS = 100


def cluster_points(points: Floats, count: int) -> Ints:
    """Seeded k-means."""
    centres = _spread_centres(points, count)
    labels: Ints = np.full(len(points), -1)
    for _ in range(_MAX_ROUNDS):
        previous, labels = labels, _assign(points, centres)
        if np.array_equal(previous, labels):
            break
        sums = np.column_stack([np.bincount(labels, axis) for axis in points.T])
        centres = sums / np.bincount(labels)[:, None]
    return _by_first_member(labels)


def cluster_distances(weights: Floats, count: int) -> Ints:
    """Average linkage. Merges are counted, since a cut by height cannot split ties."""
    size = len(weights)
    merges = linkage(squareform(weights, checks=False), "average")[: size - count, :2].astype(int)
    top = np.arange(2 * size)
    for step in reversed(range(len(merges))):
        top[merges[step]] = top[size + step]
    return _by_first_member(top[:size])


def _spread_centres(points: Floats, count: int) -> Floats:
    """k-means++."""
    generator = np.random.default_rng(0)
    chosen = [int(generator.integers(len(points)))]
    nearest = np.full(len(points), np.inf)
    while len(chosen) < count:
        nearest = np.minimum(nearest, ((points - points[chosen[-1]]) ** 2).sum(axis=1))
        chances = nearest / nearest.sum() if nearest.any() else None
        chosen.append(int(generator.choice(len(points), p=chances)))
    return points[chosen]


def _assign(points: Floats, centres: Floats) -> Ints:
    distances, labels = KDTree(centres).query(points)
    sizes = np.bincount(labels, minlength=len(centres))
    for empty in np.flatnonzero(sizes == 0):
        outlier = np.where(sizes[labels] > 1, distances, -1).argmax()
        sizes[labels[outlier]] -= 1
        labels[outlier], sizes[empty] = empty, 1
    return np.asarray(labels)


def _by_first_member(labels: Ints) -> Ints:
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return first.argsort().argsort()[inverse]
