"""The exact optimum of a clustered graph, or else a cost that no tree can beat.

`mfltga_core.problems.graphs` describes the problem, and its module `routes` the words *entry* and
*origin*. "The exact optimum" in docs/algorithm.md derives the methods.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.problems.graphs.graph import ClusteredGraph, once_per_graph
from mfltga_core.problems.graphs.routes import (
    as_sparse_graph,
    evaluate_entries,
    inner_distance_sums,
    tree_through,
)
from mfltga_core.problems.graphs.subsets import best_entries, is_small_enough


@dataclass(frozen=True, eq=False)
class Optimum:
    """An optimal tree and its cost."""

    cost: float
    edges: Ints  # A row of two vertices for each edge.


@once_per_graph
def exact_optimum(graph: ClusteredGraph) -> Optimum | None:
    """Return an optimal tree, or None if the graph is too hard and has no complete proof."""
    if graph.is_metric:
        # No detour is shorter than an edge. So each vertex is joined straight to its cluster's
        # entry, and each entry straight to the source.
        cost, entries = _best_independent_entries(graph, graph.weights[graph.source])
        origins = np.full_like(entries, graph.source)
    elif is_small_enough(graph):
        cost, entries, origins = best_entries(graph)
    elif graph.proof and graph.proof.complete:
        entries = np.array(graph.proof.entries)
        cost, origins = evaluate_entries(graph, entries)
    else:
        return None
    return Optimum(cost, tree_through(graph, entries, origins))


@once_per_graph
def lower_bound(graph: ClusteredGraph) -> float:
    """Return a cost that no tree can beat. It is the optimum, if that is known."""
    optimum = exact_optimum(graph)
    if optimum:
        return optimum.cost
    return max(relaxed_cost(graph), graph.proof.bound if graph.proof else 0)


def relaxed_cost(graph: ClusteredGraph) -> float:
    """Return a lower bound: the least cost if every entry could be reached by its shortest path.

    A real tree may be unable to use all those paths, since it enters each cluster only once.
    """
    from_source = dijkstra(as_sparse_graph(graph.weights), indices=graph.source)
    cost, _ = _best_independent_entries(graph, from_source)
    return cost


def _best_independent_entries(graph: ClusteredGraph, from_source: Floats) -> tuple[float, Ints]:
    """Choose each cluster's entry by itself, given each vertex's distance from the source.

    Returns:
        The total cost, and the entry of each cluster.
    """
    cluster_sizes = np.bincount(graph.cluster_of)
    # What a vertex's cluster would cost with that vertex as its entry.
    costs = cluster_sizes[graph.cluster_of] * from_source + inner_distance_sums(graph)
    entries = np.array([members[np.argmin(costs[members])] for members in graph.clusters])
    entries[graph.source_cluster] = graph.source
    return float(costs[entries].sum()), entries
