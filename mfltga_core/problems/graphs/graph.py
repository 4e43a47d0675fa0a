"""A CluSPT instance: a weighted graph, a partition into clusters and a source."""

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

from mfltga_core.base.arrays import Flags, Floats, Ints, KeepsReadOnly, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_VERTICES
from mfltga_core.native.compiler import hot
from mfltga_core.problems.graphs.globe import great_circles, projected

# Keeps squared distances and sums over thousands of paths far from overflow.
MAX_MAGNITUDE = 1e100
_ROUNDING = 1e-12

_T = TypeVar("_T")


def check_vertex_count(count: int) -> None:
    if count < 2:
        raise InputError(f"An instance needs at least 2 vertices, but this one has {count}.")
    if count > MAX_VERTICES:
        raise InputError(f"The instance has {count:,} vertices; the limit is {MAX_VERTICES:,}.")


class Proof(NamedTuple):
    """How far the integer program got: a bound, and the best tree by its entries."""

    bound: float
    entries: tuple[int, ...]
    complete: bool  # then that tree is optimal


@dataclass(frozen=True, eq=False)
class ClusteredGraph(KeepsReadOnly):
    """Vertices and clusters count from 0. Build one with `from_points` or `from_weights`."""

    name: str
    weights: Floats  # symmetric; infinite where there is no edge
    cluster_of: Ints
    source: int
    points: Floats | None = None
    euclidean: bool = False  # the weights are the points' unrounded distances
    notices: tuple[str, ...] = ()  # what a reader assumed, for the user to see
    vertex_names: tuple[str, ...] = ()  # users' text, where a file gives it
    cluster_names: tuple[str, ...] = ()
    degrees: Floats | None = None  # latitudes and longitudes, if the weights are great circles
    stated_optimum: float | None = None
    proof: Proof | None = None  # where no quick method applies

    @classmethod
    def from_points(
        cls,
        name: str,
        points: ArrayLike,
        cluster_of: ArrayLike,
        source: int,
        notices: tuple[str, ...] = (),
    ) -> ClusteredGraph:
        """The complete graph on points in the plane, with unrounded distances."""
        coordinates = _checked_points(points)
        return cls(
            name,
            read_only(cdist(coordinates, coordinates)),
            _checked_partition(cluster_of, source, len(coordinates)),
            int(source),
            coordinates,
            euclidean=True,
            notices=notices,
        )

    @classmethod
    def from_degrees(
        cls, name: str, degrees: ArrayLike, cluster_of: ArrayLike, source: int
    ) -> ClusteredGraph:
        """The complete graph on places, with their distances in kilometres."""
        places = _checked_points(degrees)
        labels = _checked_partition(cluster_of, source, len(places))
        weights, points = read_only(great_circles(places)), read_only(projected(places))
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
        """Any connected graph. An infinite weight is no edge; `points` only place the picture."""
        matrix = np.array(weights, dtype=np.float64, order="C")
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError("The weights must form a square matrix.")
        check_vertex_count(len(matrix))
        np.fill_diagonal(matrix, 0)
        _check_weights(matrix)
        labels = _checked_partition(cluster_of, source, len(matrix))
        _check_connected(np.isfinite(matrix), labels)
        places = None if points is None else _checked_points(points)
        if places is not None and len(places) != len(matrix):
            raise InputError(f"There are {len(matrix)} vertices but {len(places)} points.")
        return cls(name, read_only(matrix), labels, int(source), places, notices=notices)

    def __getstate__(self) -> dict[str, Any]:
        """Points are far smaller than their distances."""
        return vars(self) | {"weights": None} if self.coordinates is not None else vars(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["euclidean"]:
            state = state | {"weights": cdist(*[state["points"]] * 2)}
        elif state["degrees"] is not None:
            state = state | {"weights": great_circles(state["degrees"])}
        super().__setstate__(state)

    @property
    def coordinates(self) -> Floats | None:
        """The points or degrees, if they give the weights."""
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
        entries, count = np.array(proof.entries), len(self.clusters)
        sound = entries.shape == (count,) and ((entries >= 0) & (entries < self.vertex_count)).all()
        if not (
            sound and self.source in entries and (self.cluster_of[entries] == range(count)).all()
        ):
            raise InputError("The proof of its optimum is damaged.")
        return replace(self, proof=proof)

    @cached_property
    def is_complete(self) -> bool:
        return self.coordinates is not None or bool(np.isfinite(self.weights).all())

    @cached_property
    def is_metric(self) -> bool:
        """Complete, and no detour is shorter than the edge. Rounding can break that."""
        if self.coordinates is not None:
            return True
        return self.is_complete and _obeys_triangle_inequality(self.weights)

    @cached_property
    def digest(self) -> str:
        """Equal for instances that pose the same problem, whatever their names."""
        geometry = self.weights if self.coordinates is None else self.coordinates
        content = hashlib.sha256(np.ascontiguousarray(geometry).data)
        content.update(self.cluster_of.tobytes() + str(self.source).encode())
        return content.hexdigest()[:16]

    @property
    def identity(self) -> object:
        """Equal for instances that a user could not tell apart."""
        places = None if self.points is None else self.points.tobytes()
        return (
            self.digest,
            self.vertex_names,
            self.cluster_names,
            places,
            self.stated_optimum,
            self.proof,
        )


class _PairError(InputError):
    def __init__(self, message: str, *vertices: int) -> None:
        super().__init__(message)
        self.vertices = vertices


class DisconnectedError(_PairError):
    """The graph, or one of its clusters, falls into pieces."""


class AsymmetricError(_PairError):
    """Two vertices have another weight one way than back."""


def once_per_graph(compute: Callable[[ClusteredGraph], _T]) -> Callable[[ClusteredGraph], _T]:
    """Remember the result while the graph lives. The result must not refer to the graph."""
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
            direct, shortcuts = weights[one, other] * (1 - _ROUNDING), 0
            for via in range(len(weights)):
                shortcuts += weights[one, via] + weights[other, via] < direct
            if shortcuts:
                return False
    return True


def _checked_points(points: ArrayLike) -> Floats:
    coordinates = np.array(points, dtype=np.float64)
    if coordinates.ndim != 2 or coordinates.shape[1] != 2:
        raise InputError("Every vertex needs exactly two coordinates.")
    check_vertex_count(len(coordinates))
    unusable = np.flatnonzero(~(np.abs(coordinates) < MAX_MAGNITUDE).all(axis=1))
    if unusable.size:
        raise InputError(f"Vertex {unusable[0]} has a coordinate that is not a usable number.")
    return read_only(coordinates)


def _check_weights(weights: Floats) -> None:
    usable = (weights >= 0) & ((weights < 4 * MAX_MAGNITUDE) | (weights == np.inf))
    if not usable.all():
        one, other = divmod(int(usable.argmin()), len(weights))
        raise InputError(
            f"The weight between vertices {one} and {other} is {weights[one, other]:g}, but it "
            "must be a finite number from 0."
        )
    if not (symmetric := weights == weights.T).all():
        one, other = divmod(int(symmetric.argmin()), len(weights))
        raise AsymmetricError(
            f"The matrix is asymmetric: from vertex {one} to {other} the weight is "
            f"{weights[one, other]:.12g}, but back it is {weights[other, one]:.12g}.",
            one,
            other,
        )


def _check_connected(edges: Flags, cluster_of: Ints) -> None:
    if edges.all():
        return
    inner = edges & (cluster_of[:, None] == cluster_of)
    first_member = np.unique(cluster_of, return_index=True)[1][cluster_of]
    for kept, anchors, whole in (
        (inner, first_member, "A cluster" if cluster_of.any() else "The graph"),
        (edges, 0 * cluster_of, "The graph"),
    ):
        if (apart := np.flatnonzero(~_reached(kept, anchors))).size:
            raise DisconnectedError(
                f"{whole} is not connected: no path within it joins vertices {anchors[apart[0]]} "
                f"and {apart[0]}.",
                anchors[apart[0]],
                apart[0],
            )


def _reached(edges: Flags, starts: Ints) -> Flags:
    """A search row by row. scipy would first copy a large dense graph, at many times its size."""
    reached = np.zeros(len(edges), np.bool_)
    reached[starts] = True
    waiting = np.flatnonzero(reached).tolist()
    while waiting:
        found = np.flatnonzero(edges[waiting.pop()] & ~reached)
        reached[found] = True
        waiting += found.tolist()
    return reached


def _checked_partition(cluster_of: ArrayLike, source: int, vertex_count: int) -> Ints:
    labels = np.asarray(cluster_of)
    if labels.shape != (vertex_count,):
        raise InputError(f"There are {vertex_count} vertices but {labels.size} cluster labels.")
    if not 0 <= source < vertex_count:
        raise InputError(f"The source is {source}, but vertices run from 0 to {vertex_count - 1}.")
    return read_only(np.unique(labels, return_inverse=True)[1].astype(np.int32))
