"""How good a tree can be."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mfltga_core.arrays import Floats, Ints
from mfltga_core.problems.cluspt.graph import ClusteredGraph


@dataclass(frozen=True, eq=False)
class Optimum:
    cost: float
    edges: Ints


def exact_optimum(graph: ClusteredGraph) -> Optimum | None:
    """An optimal tree, where a method applies."""
    return _stars(graph, graph.weights) if graph.euclidean else None


def _stars(graph: ClusteredGraph, distances: Floats) -> Optimum:
    """With the triangle inequality no detour pays: each cluster is a star, hung on the source."""
    cost, edges = 0.0, []
    for members in graph.clusters:
        by_centre = len(members) * distances[graph.source, members]
        by_centre += distances[np.ix_(members, members)].sum(axis=1)
        at_source = members == graph.source
        best = np.argmax(at_source) if at_source.any() else np.argmin(by_centre)
        centre = members[best]
        cost += by_centre[best]
        edges += [(centre, vertex) for vertex in members if vertex != centre]
        if centre != graph.source:
            edges.append((graph.source, centre))
    return Optimum(float(cost), np.array(edges))
