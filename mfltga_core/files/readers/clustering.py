"""Clusters for a file that has none: always the same ones, and exactly as many as asked for."""

from dataclasses import replace

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from scipy.spatial.distance import squareform

from mfltga_core.base.arrays import Floats, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.problems.graphs.globe import directions
from mfltga_core.problems.graphs.graph import ClusteredGraph

_MAX_ROUNDS, _CONNECTED_ROUNDS, _SAMPLED = 100, 15, 24


def clustered(graph: ClusteredGraph, count: int, by_points: bool) -> ClusteredGraph:
    if count > graph.vertex_count:
        raise InputError(f"{graph.vertex_count} vertices cannot form {count} clusters.")
    if by_points and graph.points is not None:
        points = graph.points if graph.degrees is None else directions(graph.degrees)
        labels, method = cluster_points(points, count), "k-means"
    elif graph.is_complete:
        labels, method = cluster_distances(graph.weights, count), "average linkage"
    else:
        labels, method = cluster_connected(graph.weights, count), "their ways to central vertices"
    notice = f"The file has no clusters, so its vertices were grouped into {count} by {method}."
    labels = read_only(labels.astype(np.int32))
    return replace(graph, cluster_of=labels, notices=(*graph.notices, notice))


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


def cluster_connected(weights: Floats, count: int) -> Ints:
    """Each vertex joins its nearest centre, as do all on its way: so a cluster is connected."""
    ends = tuple(axis.astype(np.int32) for axis in np.nonzero(np.isfinite(weights)))
    lengths = weights[ends] / (weights[ends].max() or 1) + 1e-9  # scipy takes a 0 for no edge
    roads = csr_array((lengths, ends), weights.shape)
    nearest, centres = dijkstra(roads, indices=0), []
    for turn in range(count):
        centres.append(int(nearest.argmax()))
        onward = dijkstra(roads, indices=centres[-1], limit=nearest.max() if turn else np.inf)
        nearest = np.minimum(nearest, onward) if turn else onward
    for _ in range(_CONNECTED_ROUNDS):
        labels = dijkstra(roads, indices=centres, return_predecessors=True, min_only=True)[2]
        previous, centres = centres, [_centre(roads, np.flatnonzero(labels == c)) for c in centres]
        if centres == previous:
            break
    return _by_first_member(labels)


def _centre(roads: csr_array, members: Ints) -> int:
    if len(members) <= 2:
        return int(members[0])
    some = np.linspace(0, len(members) - 1, min(len(members), _SAMPLED)).astype(int)
    return int(members[(dijkstra(roads[members][:, members], indices=some) ** 2).sum(0).argmin()])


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
