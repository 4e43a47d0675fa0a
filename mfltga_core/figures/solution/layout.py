"""Decide where to draw the vertices of a graph that comes without positions.

The graph's vertices are divided into *clusters*, and one vertex is the *source*, from which a
solution's paths start. Each cluster gets a disc of its own, with the source's in the middle. In the
graph's matrix of weights, an infinite entry means that there is no edge.
"""

from __future__ import annotations

import networkx as nx
import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.problems.graphs.graph import ClusteredGraph, once_per_graph

# Turning by this angle from each point to the next spreads points as evenly as sunflower seeds.
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
# The clusters' centres are at least 1 apart, so discs with a radius under 0.5 do not touch.
_LARGEST_CLUSTER_RADIUS = 0.38
_MAX_POINTS_IN_WHEEL = 8
_MAX_VERTICES_ON_CIRCLE = 12
_MAX_VERTICES_IN_SPRING_LAYOUT = 60


@once_per_graph
def vertex_positions(graph: ClusteredGraph) -> Floats:
    """Return the (x, y) of each vertex. A graph that has its own positions keeps them."""
    if graph.points is not None:
        return graph.points
    clusters = graph.clusters
    # The further a cluster is from the source, the further out it is placed.
    distances = [graph.weights[graph.source, members].min() for members in clusters]
    nearest_first = np.argsort(distances, kind="stable")
    others = [cluster for cluster in nearest_first if cluster != graph.source_cluster]
    centres = _spread_points(len(clusters))
    largest_size = max(map(len, clusters))
    points = np.empty((graph.vertex_count, 2))
    for cluster, centre in zip([graph.source_cluster, *others], centres, strict=True):
        members = clusters[cluster]
        radius = _LARGEST_CLUSTER_RADIUS * np.sqrt(len(members) / largest_size)
        weights = graph.weights[np.ix_(members, members)]
        points[members] = centre + radius * _lay_out_cluster(weights)
    return points


def _spread_points(count: int) -> Floats:
    """Return points at least 1 apart, the first at the origin and the rest in a wheel or spiral."""
    if count <= _MAX_POINTS_IN_WHEEL:
        return np.vstack([[0, 0], 1.2 * _unit_circle(count - 1)])
    indices = np.arange(count)
    # All points but the first move out by one step of the spiral, to leave room round the origin.
    radii = np.sqrt(indices + (indices > 0)) * 0.75
    return _from_polar(radii, indices * _GOLDEN_ANGLE)


def _lay_out_cluster(weights: Floats) -> Floats:
    """Return a point in the unit disc for each vertex of a cluster, given the weights within it."""
    count = len(weights)
    if count == 1:
        return np.zeros((1, 2))
    lacks_edges = np.isinf(weights).any()
    if lacks_edges and count <= _MAX_VERTICES_IN_SPRING_LAYOUT:
        # This layout treats edges as springs, so that neighbours end up near each other.
        point_of = nx.kamada_kawai_layout(nx.from_numpy_array(np.isfinite(weights)), weight=None)
        points = np.array([point_of[vertex] for vertex in range(count)])
    elif count <= _MAX_VERTICES_ON_CIRCLE:
        points = _unit_circle(count)
    else:
        points = _spread_points(count)
    return np.asarray(points / np.linalg.norm(points, axis=1).max())


def _unit_circle(count: int) -> Floats:
    return _from_polar(np.ones(count), np.linspace(0, 2 * np.pi, count, endpoint=False))


def _from_polar(radii: Floats, angles: Floats) -> Floats:
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
