"""Where to draw the vertices of a graph that has no coordinates: cluster by cluster."""

from __future__ import annotations

import networkx as nx
import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.problems.graphs.graph import ClusteredGraph, once_per_graph

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_MOST_ON_A_CIRCLE = 12
_MOST_UNTANGLED = 60


@once_per_graph
def positions(graph: ClusteredGraph) -> Floats:
    if graph.points is not None:
        return graph.points
    clusters = graph.clusters
    # The source's cluster takes the middle, and the others spiral out as they get further away.
    nearest = [graph.weights[graph.source, members].min() for members in clusters]
    others = [c for c in np.argsort(nearest, kind="stable") if c != graph.source_cluster]
    largest, points = max(map(len, clusters)), np.empty((graph.vertex_count, 2))
    for cluster, centre in zip([graph.source_cluster, *others], _spots(len(clusters)), strict=True):
        members = clusters[cluster]
        radius = 0.38 * np.sqrt(len(members) / largest)
        points[members] = centre + radius * _within(graph.weights[np.ix_(members, members)])
    return points


def _spots(count: int) -> Floats:
    """Points at least 1 apart, the first at the origin."""
    if count <= 8:
        return np.vstack([[0, 0], 1.2 * _circle(count - 1)])
    steps = np.arange(count)
    return _polar(np.sqrt(steps + (steps > 0)) * 0.75, steps * _GOLDEN_ANGLE)


def _within(weights: Floats) -> Floats:
    """Points in the unit disc."""
    count = len(weights)
    if count == 1:
        return np.zeros((1, 2))
    if count <= _MOST_UNTANGLED and np.isinf(weights).any():
        places = nx.kamada_kawai_layout(nx.from_numpy_array(np.isfinite(weights)), weight=None)
        points = np.array([places[vertex] for vertex in range(count)])
    else:
        points = _circle(count) if count <= _MOST_ON_A_CIRCLE else _spots(count)
    return np.asarray(points / np.linalg.norm(points, axis=1).max())


def _circle(count: int) -> Floats:
    return _polar(np.ones(count), np.linspace(0, 2 * np.pi, count, endpoint=False))


def _polar(radii: Floats, angles: Floats) -> Floats:
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
