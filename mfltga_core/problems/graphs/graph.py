"""`ClusteredGraph`: a weighted graph whose vertices are divided into clusters, with one source.

It is an instance of the Clustered Shortest-Path Tree problem, which `mfltga_core.problems.graphs`
describes.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, wraps
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from mfltga_core.base.arrays import Floats, Ints, KeepsReadOnly, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.native.compiler import hot
from mfltga_core.problems.graphs.checks import (
    check_connected,
    check_vertex_count,
    check_weights,
    checked_partition,
    checked_points,
)
from mfltga_core.problems.graphs.globe import great_circle_distances, project_to_map

# A detour that saves less than this share of an edge's weight is put down to rounding.
_ROUNDING = 1e-12

_T = TypeVar("_T")


class Proof(NamedTuple):
    """How far an attempt to prove a graph's optimum got: see `problems.graphs.program`."""

    bound: float  # No tree costs less than this.
    entries: tuple[int, ...]  # The vertex at which the best known tree enters each cluster.
    complete: bool  # Whether that tree has been proved optimal.


@dataclass(frozen=True, eq=False)
class ClusteredGraph(KeepsReadOnly):
    """A connected graph that does not change. Its vertices and clusters count from 0.

    Make one with `from_points`, `from_degrees` or `from_weights`, which check their input.

    Attributes:
        name: What users call it.
        weights: The symmetric matrix of edge weights, with infinity where there is no edge.
        cluster_of: The cluster of each vertex.
        source: The vertex from which distances are measured.
        points: A row (x, y) for each vertex, if it is known where to draw them.
        euclidean: Whether the weights are the unrounded distances between the points.
        notices: What the reader of its file had to assume, for the user to see.
        vertex_names: The user's names for the vertices, if there are any.
        cluster_names: The user's names for the clusters, if there are any.
        degrees: A row (latitude, longitude) for each vertex, if the weights are the distances
            between those places on the Earth.
        stated_optimum: The cost of the best tree, if the user gave it.
        proof: The result of trying to prove the optimum, for a graph that no quick method solves.
    """

    name: str
    weights: Floats
    cluster_of: Ints
    source: int
    points: Floats | None = None
    euclidean: bool = False
    notices: tuple[str, ...] = ()
    vertex_names: tuple[str, ...] = ()
    cluster_names: tuple[str, ...] = ()
    degrees: Floats | None = None
    stated_optimum: float | None = None
    proof: Proof | None = None

    @classmethod
    def from_points(
        cls,
        name: str,
        points: ArrayLike,
        cluster_of: ArrayLike,
        source: int,
        notices: tuple[str, ...] = (),
    ) -> ClusteredGraph:
        """Return the complete graph on points in the plane, with their distances as weights."""
        coordinates = checked_points(points)
        return cls(
            name,
            read_only(cdist(coordinates, coordinates)),
            checked_partition(cluster_of, source, len(coordinates)),
            int(source),
            coordinates,
            euclidean=True,
            notices=notices,
        )

    @classmethod
    def from_degrees(
        cls, name: str, degrees: ArrayLike, cluster_of: ArrayLike, source: int
    ) -> ClusteredGraph:
        """Return the complete graph on places on the Earth, with their distances in kilometres."""
        places = checked_points(degrees)
        labels = checked_partition(cluster_of, source, len(places))
        weights = read_only(great_circle_distances(places))
        points = read_only(project_to_map(places))
        return cls(name, weights, labels, int(source), points, degrees=places)

    @classmethod
    def from_weights(
        cls,
        name: str,
        weights: ArrayLike,
        cluster_of: ArrayLike,
        source: int,
        points: ArrayLike | None = None,
        notices: tuple[str, ...] = (),
    ) -> ClusteredGraph:
        """Return the graph with this matrix of weights. Any `points` only say where to draw it."""
        matrix = np.array(weights, dtype=np.float64, order="C")
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError("The weights must form a square matrix.")
        check_vertex_count(len(matrix))
        np.fill_diagonal(matrix, 0)
        check_weights(matrix)
        labels = checked_partition(cluster_of, source, len(matrix))
        check_connected(np.isfinite(matrix), labels)
        places = None if points is None else checked_points(points)
        if places is not None and len(places) != len(matrix):
            raise InputError(f"There are {len(matrix)} vertices but {len(places)} points.")
        return cls(name, read_only(matrix), labels, int(source), places, notices=notices)

    def __getstate__(self) -> dict[str, Any]:
        """Leave the weights out of a pickle if the far smaller coordinates can give them again."""
        return vars(self) | {"weights": None} if self.coordinates is not None else vars(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["euclidean"]:
            state = state | {"weights": cdist(state["points"], state["points"])}
        elif state["degrees"] is not None:
            state = state | {"weights": great_circle_distances(state["degrees"])}
        super().__setstate__(state)

    @property
    def coordinates(self) -> Floats | None:
        """The `points` or `degrees` from which the weights were computed, if they were."""
        return self.points if self.euclidean else self.degrees

    @property
    def vertex_count(self) -> int:
        return len(self.cluster_of)

    @property
    def source_cluster(self) -> int:
        return int(self.cluster_of[self.source])

    @cached_property
    def clusters(self) -> tuple[Ints, ...]:
        """Each cluster's vertices, in ascending order."""
        by_cluster = np.argsort(self.cluster_of, kind="stable").astype(np.int32)
        ends = np.cumsum(np.bincount(self.cluster_of))
        return tuple(read_only(members) for members in np.split(by_cluster, ends[:-1]))

    def with_proof(self, proof: Proof) -> ClusteredGraph:
        """Return the graph with this proof, which is checked since it may come from a file."""
        entries = np.array(proof.entries)
        cluster_count = len(self.clusters)
        is_valid = (
            entries.shape == (cluster_count,)
            and ((entries >= 0) & (entries < self.vertex_count)).all()
            and self.source in entries
            and (self.cluster_of[entries] == range(cluster_count)).all()
        )
        if not is_valid:
            raise InputError("The proof of its optimum is damaged.")
        return replace(self, proof=proof)

    @cached_property
    def is_complete(self) -> bool:
        """Whether every two vertices are joined by an edge."""
        return self.coordinates is not None or bool(np.isfinite(self.weights).all())

    @cached_property
    def is_metric(self) -> bool:
        """Whether the graph is complete and no detour is shorter than the direct edge.

        True distances are always metric, but rounded ones may not be.
        """
        if self.coordinates is not None:
            return True
        return self.is_complete and _obeys_triangle_inequality(self.weights)

    @cached_property
    def digest(self) -> str:
        """A hash that is equal for graphs that pose the same problem. Users' files store it."""
        geometry = self.weights if self.coordinates is None else self.coordinates
        content = hashlib.sha256(np.ascontiguousarray(geometry).data)
        content.update(self.cluster_of.tobytes() + str(self.source).encode())
        return content.hexdigest()[:16]

    @property
    def identity(self) -> object:
        """An object that is equal for graphs that a user could not tell apart."""
        places = None if self.points is None else self.points.tobytes()
        return (
            self.digest,
            self.vertex_names,
            self.cluster_names,
            places,
            self.stated_optimum,
            self.proof,
        )


def once_per_graph(compute: Callable[[ClusteredGraph], _T]) -> Callable[[ClusteredGraph], _T]:
    """Decorate a function of a graph so that its result is remembered while the graph lives.

    The result must not refer to the graph, or neither would ever be freed.
    """
    known: WeakKeyDictionary[ClusteredGraph, _T] = WeakKeyDictionary()

    @wraps(compute)
    def remembered(graph: ClusteredGraph) -> _T:
        if graph not in known:
            known[graph] = compute(graph)
        return known[graph]

    return remembered


@hot
def _obeys_triangle_inequality(weights: Floats) -> bool:
    for one in range(len(weights)):
        for other in range(one):
            direct = weights[one, other] * (1 - _ROUNDING)
            shortcuts = 0
            for via in range(len(weights)):
                shortcuts += weights[one, via] + weights[other, via] < direct
            if shortcuts:
                return False
    return True
