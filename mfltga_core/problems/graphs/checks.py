"""Checks the pieces from which a clustered graph is made, and says what is wrong with them.

`mfltga_core.problems.graphs.graph` describes the graph, and the arguments that are checked here.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from mfltga_core.base.arrays import Flags, Floats, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_VERTICES

# With numbers below this, squared distances and sums over thousands of paths cannot overflow.
MAX_MAGNITUDE = 1e100
_MAX_WEIGHT = 4 * MAX_MAGNITUDE  # This allows for the distance between any two usable points.


class _VertexPairError(InputError):
    """An error about two vertices. It keeps their numbers, so that a caller can name them."""

    def __init__(self, message: str, *vertices: int) -> None:
        super().__init__(message)
        self.vertices = vertices


class DisconnectedError(_VertexPairError):
    """The graph, or one of its clusters, has no path between two of its vertices."""


class AsymmetricError(_VertexPairError):
    """The weight from one vertex to another differs from the weight back."""


def check_vertex_count(count: int) -> None:
    if count < 2:
        raise InputError(f"An instance needs at least 2 vertices, but this one has {count}.")
    if count > MAX_VERTICES:
        raise InputError(f"The instance has {count:,} vertices; the limit is {MAX_VERTICES:,}.")


def checked_points(points: ArrayLike) -> Floats:
    """Return the points as a read-only array, with two coordinates for each vertex."""
    coordinates = np.array(points, dtype=np.float64)
    if coordinates.ndim != 2 or coordinates.shape[1] != 2:
        raise InputError("Every vertex needs exactly two coordinates.")
    check_vertex_count(len(coordinates))
    unusable = np.flatnonzero(~(np.abs(coordinates) < MAX_MAGNITUDE).all(axis=1))
    if unusable.size:
        raise InputError(f"Vertex {unusable[0]} has a coordinate that is not a usable number.")
    return read_only(coordinates)


def check_weights(weights: Floats) -> None:
    """Check that a matrix is symmetric, and that each weight is a usable distance or infinity."""
    is_usable = (weights >= 0) & ((weights < _MAX_WEIGHT) | (weights == np.inf))
    if not is_usable.all():
        one, other = divmod(int(is_usable.argmin()), len(weights))
        raise InputError(
            f"The weight between vertices {one} and {other} is {weights[one, other]:g}, but it "
            "must be a finite number from 0."
        )
    is_symmetric = weights == weights.T
    if not is_symmetric.all():
        one, other = divmod(int(is_symmetric.argmin()), len(weights))
        raise AsymmetricError(
            f"The matrix is asymmetric: from vertex {one} to {other} the weight is "
            f"{weights[one, other]:.12g}, but back it is {weights[other, one]:.12g}.",
            one,
            other,
        )


def check_connected(has_edge: Flags, cluster_of: Ints) -> None:
    """Check that each cluster is connected by its own edges, and that the whole graph is."""
    if has_edge.all():
        return
    has_inner_edge = has_edge & (cluster_of[:, None] == cluster_of)
    _, first_members = np.unique(cluster_of, return_index=True)
    subject = "A cluster" if len(first_members) > 1 else "The graph"
    _check_reachable(subject, has_inner_edge, start_of=first_members[cluster_of])
    _check_reachable("The graph", has_edge, start_of=np.zeros_like(cluster_of))


def _check_reachable(subject: str, has_edge: Flags, start_of: Ints) -> None:
    """Check that each vertex v can be reached from the vertex `start_of[v]`."""
    unreached = np.flatnonzero(~_reachable_from(start_of, has_edge))
    if unreached.size:
        vertex = unreached[0]
        start = start_of[vertex]
        raise DisconnectedError(
            f"{subject} is not connected: no path within it joins vertices {start} and {vertex}.",
            start,
            vertex,
        )


def _reachable_from(starts: Ints, has_edge: Flags) -> Flags:
    """Return which vertices can be reached from any of the starts.

    scipy could do this, but it would first copy a large dense graph at many times its size.
    """
    is_reached = np.zeros(len(has_edge), np.bool_)
    is_reached[starts] = True
    waiting = np.flatnonzero(is_reached).tolist()
    while waiting:
        found = np.flatnonzero(has_edge[waiting.pop()] & ~is_reached)
        is_reached[found] = True
        waiting += found.tolist()
    return is_reached


def checked_partition(cluster_of: ArrayLike, source: int, vertex_count: int) -> Ints:
    """Check the cluster labels and the source, and return the labels renumbered from 0."""
    labels = np.asarray(cluster_of)
    if labels.shape != (vertex_count,):
        raise InputError(f"There are {vertex_count} vertices but {labels.size} cluster labels.")
    if not 0 <= source < vertex_count:
        raise InputError(f"The source is {source}, but vertices run from 0 to {vertex_count - 1}.")
    _, renumbered = np.unique(labels, return_inverse=True)
    return read_only(renumbered.astype(np.int32))
