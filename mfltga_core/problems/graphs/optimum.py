"""How good a tree can be. docs/algorithm.md derives the methods."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.problems.graphs.graph import ClusteredGraph, once_per_graph
from mfltga_core.problems.graphs.routes import entered_at, sparse, spreads, tree_through
from mfltga_core.problems.graphs.subsets import best_entries, within_reach


@dataclass(frozen=True, eq=False)
class Optimum:
    cost: float
    edges: Ints


@once_per_graph
def exact_optimum(graph: ClusteredGraph) -> Optimum | None:
    """An optimal tree, where a method applies."""
    if graph.is_metric:  # no detour pays: each cluster is a star, hung on the source
        cost, entries = _closed_form(graph, graph.weights[graph.source])
        origins = np.full_like(entries, graph.source)
    elif within_reach(graph):
        cost, entries, origins = best_entries(graph)
    elif graph.proof and graph.proof.complete:
        entries = np.array(graph.proof.entries)
        cost, origins = entered_at(graph, entries)
    else:
        return None
    return Optimum(cost, tree_through(graph, entries, origins))


@once_per_graph
def lower_bound(graph: ClusteredGraph) -> float:
    """A cost that no tree can beat: the optimum, where that is known."""
    optimum = exact_optimum(graph)
    if optimum:
        return optimum.cost
    return max(relaxed_cost(graph), graph.proof.bound if graph.proof else 0)


def relaxed_cost(graph: ClusteredGraph) -> float:
    """The least cost if the way to each cluster's entry might ignore the other clusters."""
    return _closed_form(graph, dijkstra(sparse(graph.weights), indices=graph.source))[0]


def _closed_form(graph: ClusteredGraph, from_source: Floats) -> tuple[float, Ints]:
    costs = np.bincount(graph.cluster_of)[graph.cluster_of] * from_source + spreads(graph)
    entries = np.array([members[np.argmin(costs[members])] for members in graph.clusters])
    entries[graph.source_cluster] = graph.source
    return float(costs[entries].sum()), entries
