"""Divide a graph's vertices into clusters, for a file that does not give any.

Each method forms exactly as many clusters as are asked for, and always the same ones. It returns
labels: an array with the number of each vertex's cluster. In a matrix of weights, infinity means
that there is no edge.
"""

from dataclasses import replace

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree
from scipy.spatial.distance import squareform

from mfltga_core.base.arrays import Floats, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.problems.graphs.globe import unit_vectors
from mfltga_core.problems.graphs.graph import ClusteredGraph

_MAX_K_MEANS_ROUNDS = 100
_MAX_CONNECTED_ROUNDS = 15
# A cluster's central vertex is judged by its distances to at most this many of the members.
_CENTRE_SAMPLE_SIZE = 24
# This is added to every edge's length, because SciPy takes a length of 0 for a missing edge.
_TINY_LENGTH = 1e-9


def with_formed_clusters(graph: ClusteredGraph, count: int, *, use_points: bool) -> ClusteredGraph:
    """Return the graph with `count` new clusters, and a notice to the user of how they were formed.

    With `use_points` the vertices' positions decide, and otherwise the edges' weights.
    """
    if count > graph.vertex_count:
        raise InputError(f"{graph.vertex_count} vertices cannot form {count} clusters.")
    if use_points and graph.points is not None:
        # Latitudes and longitudes are clustered as points on a sphere, which no map distorts.
        points = graph.points if graph.degrees is None else unit_vectors(graph.degrees)
        labels = cluster_points(points, count)
        method = "k-means"
    elif graph.is_complete:
        labels = cluster_distances(graph.weights, count)
        method = "average linkage"
    else:
        labels = cluster_connected(graph.weights, count)
        method = "their ways to central vertices"
    notice = f"The file has no clusters, so its vertices were grouped into {count} by {method}."
    labels = read_only(labels.astype(np.int32))
    return replace(graph, cluster_of=labels, notices=(*graph.notices, notice))


def cluster_points(points: Floats, count: int) -> Ints:
    """Cluster points, one to a row, by k-means.

    Each point joins its nearest centre and each centre moves to the mean of its points, until
    nothing changes.
    """
    centres = _initial_centres(points, count)
    labels: Ints = np.full(len(points), -1)
    for _ in range(_MAX_K_MEANS_ROUNDS):
        previous_labels = labels
        labels = _assign_to_centres(points, centres)
        if np.array_equal(previous_labels, labels):
            break
        sums = np.column_stack([np.bincount(labels, weights=axis) for axis in points.T])
        centres = sums / np.bincount(labels)[:, None]
    return _renumber_by_first_member(labels)


def cluster_distances(weights: Floats, count: int) -> Ints:
    """Cluster a complete graph by average linkage.

    Each vertex starts alone, and the two clusters with the least mean distance are merged until
    `count` are left. SciPy's own cut stops at a distance instead, which ties would make inexact.
    """
    vertex_count = len(weights)
    all_merges = linkage(squareform(weights, checks=False), "average")
    merged_pairs = all_merges[: vertex_count - count, :2].astype(int)
    # SciPy gives the result of each merge the number `vertex_count + step`. Going backwards, both
    # halves of a merge inherit the cluster in which its result ends up.
    final_cluster = np.arange(2 * vertex_count)
    for step in reversed(range(len(merged_pairs))):
        final_cluster[merged_pairs[step]] = final_cluster[vertex_count + step]
    return _renumber_by_first_member(final_cluster[:vertex_count])


def cluster_connected(weights: Floats, count: int) -> Ints:
    """Cluster a graph that lacks some edges, so that each cluster is connected.

    Each vertex joins the central vertex to which it has the shortest path. So do all vertices on
    that path, which keeps the cluster connected. Then the centres are chosen again, as in k-means.
    """
    edge_ends = tuple(axis.astype(np.int32) for axis in np.nonzero(np.isfinite(weights)))
    longest = weights[edge_ends].max() or 1
    lengths = weights[edge_ends] / longest + _TINY_LENGTH
    adjacency = csr_array((lengths, edge_ends), weights.shape)

    centres = _far_apart_vertices(adjacency, count)
    for _ in range(_MAX_CONNECTED_ROUNDS):
        _, _, nearest_centre = dijkstra(
            adjacency, indices=centres, return_predecessors=True, min_only=True
        )
        clusters = [np.flatnonzero(nearest_centre == centre) for centre in centres]
        new_centres = [_central_vertex(adjacency, members) for members in clusters]
        if new_centres == centres:
            break
        centres = new_centres
    return _renumber_by_first_member(nearest_centre)


def _far_apart_vertices(adjacency: csr_array, count: int) -> list[int]:
    """Choose the vertex farthest from vertex 0, then each time the farthest from all chosen."""
    chosen = [int(dijkstra(adjacency, indices=0).argmax())]
    distance_to_chosen = dijkstra(adjacency, indices=chosen[0])
    while len(chosen) < count:
        chosen.append(int(distance_to_chosen.argmax()))
        distance_to_newest = dijkstra(adjacency, indices=chosen[-1], limit=distance_to_chosen.max())
        distance_to_chosen = np.minimum(distance_to_chosen, distance_to_newest)
    return chosen


def _central_vertex(adjacency: csr_array, members: Ints) -> int:
    """Return the member with the least sum of squared path lengths to a sample of the members."""
    if len(members) <= 2:
        return int(members[0])
    sample_size = min(len(members), _CENTRE_SAMPLE_SIZE)
    sample = np.linspace(0, len(members) - 1, sample_size).astype(int)
    distances = dijkstra(adjacency[members][:, members], indices=sample)
    return int(members[(distances**2).sum(axis=0).argmin()])


def _initial_centres(points: Floats, count: int) -> Floats:
    """Draw centres as k-means++ does: a point far from those already drawn is more likely."""
    generator = np.random.default_rng(0)  # A fixed seed gives a file the same clusters every time.
    chosen = [int(generator.integers(len(points)))]
    squared_distance = np.full(len(points), np.inf)  # This is to the nearest chosen point.
    while len(chosen) < count:
        to_newest = ((points - points[chosen[-1]]) ** 2).sum(axis=1)
        squared_distance = np.minimum(squared_distance, to_newest)
        # If every point coincides with a chosen one, all are equally likely.
        chances = squared_distance / squared_distance.sum() if squared_distance.any() else None
        chosen.append(int(generator.choice(len(points), p=chances)))
    return points[chosen]


def _assign_to_centres(points: Floats, centres: Floats) -> Ints:
    """Give each point its nearest centre, but leave no cluster empty.

    An empty cluster takes the point farthest from its centre, among clusters that can spare one.
    """
    distances, labels = KDTree(centres).query(points)
    sizes = np.bincount(labels, minlength=len(centres))
    for empty_cluster in np.flatnonzero(sizes == 0):
        outlier = np.where(sizes[labels] > 1, distances, -1).argmax()
        sizes[labels[outlier]] -= 1
        labels[outlier] = empty_cluster
        sizes[empty_cluster] = 1
    return np.asarray(labels)


def _renumber_by_first_member(labels: Ints) -> Ints:
    """Number the clusters from 0, in the order in which they first appear."""
    _, first_members, compact_labels = np.unique(labels, return_index=True, return_inverse=True)
    new_numbers = first_members.argsort().argsort()
    return new_numbers[compact_labels]
