"""Shortest ways inside clusters and from one cluster into the next.

Once a tree's entry into each cluster is chosen, these fix the best tree that has those entries.
"""

from __future__ import annotations

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree, shortest_path

from mfltga_core.base.arrays import Floats, Ints, read_only
from mfltga_core.native.compiler import compiled
from mfltga_core.problems.graphs.graph import ClusteredGraph, once_per_graph


@once_per_graph
def hops(graph: ClusteredGraph) -> Floats:
    """From r through its own cluster to q: within it, or out of it over one last edge."""
    if graph.is_metric:
        return graph.weights
    lengths = np.empty_like(graph.weights)
    for members in graph.clusters:
        inside = shortest_path(sparse(graph.weights[np.ix_(members, members)]))
        lengths[members] = _min_plus(np.ascontiguousarray(inside), graph.weights[members])
    return read_only(lengths)


@once_per_graph
def spreads(graph: ClusteredGraph) -> Floats:
    """For each vertex, the sum of the distances within its cluster to all the members."""
    sums = np.empty(graph.vertex_count)
    for members in graph.clusters:
        sums[members] = hops(graph)[np.ix_(members, members)].sum(axis=1)
    return read_only(sums)


@once_per_graph
def feeders(graph: ClusteredGraph) -> Ints:
    """Pairs of clusters: the shortest way to a vertex of the one comes out of the other."""
    if graph.is_metric:  # every way is direct
        return np.empty((0, 2), np.intp)
    cluster_of = graph.cluster_of
    between = sparse(np.where(cluster_of[:, None] == cluster_of, np.inf, hops(graph)))
    before = dijkstra(between, indices=graph.source, return_predecessors=True)[1]
    pairs = np.column_stack([cluster_of[before[before >= 0]], cluster_of[before >= 0]])
    return read_only(np.unique(np.sort(pairs, axis=1), axis=0))


def entered_at(graph: ClusteredGraph, entries: Ints) -> tuple[float, Ints]:
    """The cost of the best tree with these entries, and the entry from which each is reached."""
    between = sparse(hops(graph)[np.ix_(entries, entries)])
    ways, before = dijkstra(between, indices=graph.source_cluster, return_predecessors=True)
    cost = np.bincount(graph.cluster_of) @ ways + spreads(graph)[entries].sum()
    return float(cost), np.where(before < 0, graph.source, entries[before.clip(0)])


def tree_through(graph: ClusteredGraph, entries: Ints, origins: Ints) -> Ints:
    """The edges of the tree that enters each cluster at `entries`, coming from `origins`.

    An origin is another cluster's entry. The source is its own origin.
    """
    parents = entries[graph.cluster_of]
    if graph.is_metric:
        parents[entries] = origins
    else:
        within = _inner_edges(graph)
        parents = dijkstra(within, indices=entries, min_only=True, return_predecessors=True)[1]
        for entry, origin in zip(entries, origins, strict=True):
            exits = graph.clusters[graph.cluster_of[origin]]
            ways = hops(graph)[origin, exits] + graph.weights[exits, entry]
            parents[entry] = exits[np.argmin(ways)]
    others = np.delete(np.arange(graph.vertex_count), graph.source)
    return np.column_stack([parents[others], others])


def lightest_tree(weights: Floats, cluster_of: Ints) -> Ints:
    """The clustered tree of least weight: the edges within clusters first, then those between."""
    one, other = np.nonzero(np.triu(np.isfinite(weights), 1))
    lengths = weights[one, other]
    # Scaled into [1, 2) within clusters and [2, 3) between them, and so never 0.
    keys = 1 + lengths / (2 * lengths.max() or 1) + (cluster_of[one] != cluster_of[other])
    tree = minimum_spanning_tree(csr_array((keys, (one, other)), weights.shape)).tocoo()
    return np.column_stack(tree.coords)[np.argsort(tree.data, kind="stable")]


def sparse(weights: Floats) -> csr_array:
    """As scipy takes a graph. In a dense array it would read a weight of 0 as no edge."""
    ends = tuple(axis.astype(np.int32) for axis in np.nonzero(np.isfinite(weights)))
    return csr_array((weights[ends], ends), weights.shape)


@once_per_graph
def _inner_edges(graph: ClusteredGraph) -> csr_array:
    return sparse(np.where(graph.cluster_of[:, None] == graph.cluster_of, graph.weights, np.inf))


@compiled
def _min_plus(first: Floats, second: Floats) -> Floats:
    least = np.full((len(first), second.shape[1]), np.inf)
    for start in range(len(first)):
        for middle in range(len(second)):
            relax(least[start], first[start, middle], 1.0, second[middle])
    return least


@compiled
def relax(least: Floats, fixed: float, factor: float, lengths: Floats) -> None:
    """Lower each of `least` to fixed + factor * length, where that is less."""
    for i in range(len(least)):
        offer = fixed + factor * lengths[i]
        least[i] = offer if offer < least[i] else least[i]
