"""Shortest ways inside the clusters of a graph, and from one cluster into the next.

`mfltga_core.problems.graphs` describes the problem. Its tree is connected within each cluster, so
all the paths from the source come into a cluster at the same vertex, the cluster's *entry*. The
source is the entry of its own cluster. A *hop* is the shortest way from a vertex through its own
cluster, and then over at most one edge out of it. An entry's *origin* is the entry from which one
hop leads to it.

Once the entries are chosen, the best tree follows from the lengths of the hops.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree, shortest_path

from mfltga_core.base.arrays import Floats, Ints, read_only
from mfltga_core.native.compiler import compiled
from mfltga_core.problems.graphs.graph import ClusteredGraph, once_per_graph


@once_per_graph
def hop_lengths(graph: ClusteredGraph) -> Floats:
    """Return a matrix with the length of the hop from each row's vertex to each column's."""
    if graph.is_metric:
        return graph.weights
    lengths = np.empty_like(graph.weights)
    for members in graph.clusters:
        inside = shortest_path(as_sparse_graph(graph.weights[np.ix_(members, members)]))
        lengths[members] = _min_plus_product(np.ascontiguousarray(inside), graph.weights[members])
    return read_only(lengths)


@once_per_graph
def inner_distance_sums(graph: ClusteredGraph) -> Floats:
    """Return each vertex's sum of distances, within its cluster, to all the cluster's vertices."""
    sums = np.empty(graph.vertex_count)
    for members in graph.clusters:
        sums[members] = hop_lengths(graph)[np.ix_(members, members)].sum(axis=1)
    return read_only(sums)


@once_per_graph
def feeding_cluster_pairs(graph: ClusteredGraph) -> Ints:
    """Return a row for each pair of clusters where one is on the way to the other.

    That is so if the shortest way to some vertex of one makes its last hop from the other.
    """
    if graph.is_metric:  # Every shortest way comes straight from the source.
        return np.empty((0, 2), np.intp)
    cluster_of = graph.cluster_of
    is_same_cluster = cluster_of[:, None] == cluster_of
    between = as_sparse_graph(np.where(is_same_cluster, np.inf, hop_lengths(graph)))
    _, previous = dijkstra(between, indices=graph.source, return_predecessors=True)
    has_previous = previous >= 0
    pairs = np.column_stack([cluster_of[previous[has_previous]], cluster_of[has_previous]])
    return read_only(np.unique(np.sort(pairs, axis=1), axis=0))


def evaluate_entries(graph: ClusteredGraph, entries: Ints) -> tuple[float, Ints]:
    """Return the cost of the best tree with these entries, listed by cluster, and their origins."""
    between = as_sparse_graph(hop_lengths(graph)[np.ix_(entries, entries)])
    distances, previous = dijkstra(between, indices=graph.source_cluster, return_predecessors=True)
    cluster_sizes = np.bincount(graph.cluster_of)
    cost = cluster_sizes @ distances + inner_distance_sums(graph)[entries].sum()
    origins = np.where(previous < 0, graph.source, entries[previous.clip(0)])
    return float(cost), origins


def tree_through(graph: ClusteredGraph, entries: Ints, origins: Ints) -> Ints:
    """Return the tree with these entries and origins, as a row (parent, child) for each edge.

    Both are listed by cluster. The source is its own origin.
    """
    parents = entries[graph.cluster_of]
    if graph.is_metric:
        parents[entries] = origins
    else:
        # Within its cluster, each vertex takes the shortest way from the entry.
        _, parents, _ = dijkstra(
            _inner_edges(graph), indices=entries, min_only=True, return_predecessors=True
        )
        # Each entry hangs on the vertex at which the hop to it leaves its origin's cluster.
        for entry, origin in zip(entries, origins, strict=True):
            exits = graph.clusters[graph.cluster_of[origin]]
            lengths = hop_lengths(graph)[origin, exits] + graph.weights[exits, entry]
            parents[entry] = exits[np.argmin(lengths)]
    children = np.delete(np.arange(graph.vertex_count), graph.source)
    return np.column_stack([parents[children], children])


def lightest_tree(weights: Floats, cluster_of: Ints) -> Ints:
    """Return the spanning tree of least total weight that is connected within each cluster.

    It has a row of two vertices for each edge. The edges within clusters come first, and then
    those between them, each in order of weight.
    """
    one, other = np.nonzero(np.triu(np.isfinite(weights), 1))
    lengths = weights[one, other]
    # The keys lie between 1 and 2 within clusters and between 2 and 3 across them, so that inner
    # edges are taken first. None is 0, which scipy would read as no edge.
    is_between_clusters = cluster_of[one] != cluster_of[other]
    keys = 1 + lengths / (2 * lengths.max() or 1) + is_between_clusters
    tree = minimum_spanning_tree(csr_array((keys, (one, other)), weights.shape)).tocoo()
    return np.column_stack(tree.coords)[np.argsort(tree.data, kind="stable")]


def as_sparse_graph(weights: Floats) -> csr_array:
    """Return the finite weights as a graph for scipy, which reads a 0 in a matrix as no edge."""
    ends = tuple(axis.astype(np.int32) for axis in np.nonzero(np.isfinite(weights)))
    return csr_array((weights[ends], ends), weights.shape)


@once_per_graph
def _inner_edges(graph: ClusteredGraph) -> csr_array:
    """Return the graph without its edges between clusters."""
    return as_sparse_graph(
        np.where(graph.cluster_of[:, None] == graph.cluster_of, graph.weights, np.inf)
    )


@compiled
def _min_plus_product(first: Floats, second: Floats) -> Floats:
    """Return the matrix whose cell (i, k) is the least over j of first[i, j] + second[j, k]."""
    least = np.full((len(first), second.shape[1]), np.inf)
    for start in range(len(first)):
        for middle in range(len(second)):
            relax(least[start], first[start, middle], 1.0, second[middle])
    return least


@compiled
def relax(least: Floats, fixed: float, factor: float, lengths: Floats) -> None:
    """Lower each `least[i]` to `fixed + factor * lengths[i]`, if that is less."""
    for i in range(len(least)):
        candidate = fixed + factor * lengths[i]
        least[i] = candidate if candidate < least[i] else least[i]
