"""Seeded CluSPT instances, in the styles of the published benchmark."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy.cluster.vq import ClusterError, kmeans2

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_SEED
from mfltga_core.problems.family import spec_name
from mfltga_core.problems.graphs.graph import ClusteredGraph, check_vertex_count
from mfltga_core.problems.graphs.routes import lightest_tree
from mfltga_core.problems.parts import redrawn
from mfltga_core.problems.register import Variant

SIDE = 1000.0  # points lie in a square of this size

# More candidates for each point spread the points more evenly.
_LOOSE, _EVEN = 3, 30
# A separated cluster's radius, as a share of the least distance between two centres.
_RADIUS = 0.3


def generate(name: str, vertices: int, clusters: int, layout: str, seed: int) -> ClusteredGraph:
    """A Euclidean instance whose vertex order and source are random.

    The layouts follow the benchmark's types: "kmeans" (Type 1) clusters scattered points,
    "separated" (Type 5) keeps clusters well apart, and "grid" (Type 6) gives each a cell.
    """
    check_vertex_count(vertices)
    if not 1 <= clusters <= vertices:
        raise InputError(f"{vertices} vertices make 1 to {vertices} clusters, not {clusters}.")
    if layout not in LAYOUTS:
        raise InputError(f"There is no layout {layout!r}. Choose from {', '.join(LAYOUTS)}.")
    rng = _seeded(seed)
    points, cluster_of = LAYOUTS[layout](vertices, clusters, rng)
    order = rng.permutation(vertices)
    source = int(rng.integers(vertices))
    return ClusteredGraph.from_points(name, SIDE * points[order], cluster_of[order], source)


def from_spec(
    n: int,
    clusters: int,
    seed: int = 1,
    layout: str = "kmeans",
    variant: int | None = None,
    change: float | None = None,
) -> ClusteredGraph:
    name = spec_name(
        "graph", n=n, clusters=clusters, seed=seed, layout=None if layout == "kmeans" else layout
    )
    graph = generate(name, n, clusters, layout, seed)
    return graph if variant is None else variant_of(graph, variant, change or 0.0)


def variant_of(graph: ClusteredGraph, variant: int, change: float) -> ClusteredGraph:
    """A share of the points moves within its cluster's span, or of the weights is dealt anew."""
    if graph.euclidean and graph.points is not None:
        moved, rng = redrawn(graph.vertex_count, variant, change)
        points, shares = graph.points.copy(), rng.random(graph.points.shape)
        for vertex in moved:
            own = graph.points[graph.clusters[graph.cluster_of[vertex]]]
            points[vertex] = own.min(axis=0) + shares[vertex] * np.ptp(own, axis=0)
        made = ClusteredGraph.from_points("", points, graph.cluster_of, graph.source)
    else:
        weights, edges = graph.weights.copy(), np.triu(np.isfinite(graph.weights), 1)
        lengths = weights[edges]
        dealt, rng = redrawn(len(lengths), variant, change)
        lengths[dealt] = rng.permutation(lengths)[dealt]
        weights[edges] = weights.T[edges] = lengths
        made = _with_weights(graph, weights)
    name = Variant(graph.name, variant, change).key
    return replace(
        made, name=name, vertex_names=graph.vertex_names, cluster_names=graph.cluster_names
    )


def non_metric(graph: ClusteredGraph, seed: int) -> ClusteredGraph:
    """Each weight times a random factor from 1 to 10, so that detours pay."""
    factors = np.triu(_seeded(seed).uniform(1, 10, graph.weights.shape), 1)
    return _with_weights(graph, np.ceil(graph.weights * (factors + factors.T)))


def thinned(graph: ClusteredGraph, neighbours: int = 4) -> ClusteredGraph:
    """Only the edges to each vertex's nearest neighbours, and those that keep it all connected."""
    kept = np.zeros(graph.weights.shape, np.bool_)
    nearest = np.argsort(graph.weights, axis=1, kind="stable")[:, : neighbours + 1]
    np.put_along_axis(kept, nearest, True, axis=1)
    kept[tuple(lightest_tree(graph.weights, graph.cluster_of).T)] = True
    return _with_weights(graph, np.where(kept | kept.T, np.ceil(graph.weights), np.inf))


def related_twin(graph: ClusteredGraph, similarity: float, seed: int) -> ClusteredGraph:
    """The same vertices, clusters and source, with each point moved towards a random place.

    Similarity 1 leaves the points where they are; 0 moves them all the way. Where weights are not
    distances, each edge's weight moves towards that of a random edge instead.
    """
    if not 0 <= similarity <= 1:
        raise InputError(f"Similarity must be between 0 and 1, not {similarity}.")
    rng, name = _seeded(seed), f"{graph.name}-twin"
    if graph.euclidean and graph.points is not None:
        low, high = graph.points.min(axis=0), graph.points.max(axis=0)
        elsewhere = rng.uniform(low, high, graph.points.shape)
        points = similarity * graph.points + (1 - similarity) * elsewhere
        twin = ClusteredGraph.from_points(name, points, graph.cluster_of, graph.source)
    else:
        weights, edges = graph.weights.copy(), np.triu(np.isfinite(graph.weights), 1)
        mixed = similarity * weights[edges] + (1 - similarity) * rng.permutation(weights[edges])
        weights[edges] = weights.T[edges] = mixed
        twin = _with_weights(graph, weights)
    return replace(
        twin, name=name, vertex_names=graph.vertex_names, cluster_names=graph.cluster_names
    )


def _with_weights(graph: ClusteredGraph, weights: Floats) -> ClusteredGraph:
    return ClusteredGraph.from_weights(
        graph.name, weights, graph.cluster_of, graph.source, graph.points
    )


def _seeded(seed: int) -> Generator:
    if not 0 <= seed <= MAX_SEED:
        raise InputError(f"The seed must be between 0 and {MAX_SEED:,}, not {seed}.")
    return np.random.default_rng(seed)


def _kmeans(vertices: int, clusters: int, rng: Generator) -> tuple[Floats, Ints]:
    while True:
        points = _spread(rng.random((vertices, _LOOSE, 2)))
        # The first points are far apart, so they make good first centres. Draw again in the
        # rare case that a cluster runs empty.
        with suppress(ClusterError):
            _, labels = kmeans2(points, points[:clusters], iter=30, minit="matrix", missing="raise")
            return points, labels


def _separated(vertices: int, clusters: int, rng: Generator) -> tuple[Floats, Ints]:
    centres = _spread(rng.random((clusters, _EVEN, 2)))
    gaps = [np.linalg.norm(centres[:i] - centres[i], axis=1).min() for i in range(1, clusters)]
    radius = _RADIUS * min(gaps, default=1.0)
    cluster_of = np.arange(vertices) % clusters
    points = np.empty((vertices, 2))
    for cluster, centre in enumerate(centres):
        members = cluster_of == cluster
        points[members] = centre + radius * _spread(_in_disc((int(members.sum()), _EVEN), rng))
    return (points - points.min(axis=0)) / np.ptp(points, axis=0).max(), cluster_of


def _grid(vertices: int, clusters: int, rng: Generator) -> tuple[Floats, Ints]:
    rows = max(rows for rows in range(1, math.isqrt(clusters) + 1) if clusters % rows == 0)
    shape = np.array([clusters // rows, rows])
    candidates = rng.random((vertices, _LOOSE, 2))
    # One point is held to each cell, so that no cluster is empty.
    cells = np.column_stack(np.divmod(np.arange(clusters), rows))
    candidates[:clusters] = (cells[:, None] + candidates[:clusters]) / shape
    points = _spread(candidates)
    column, row = (points * shape).astype(np.int64).T
    return points, column * rows + row


def _in_disc(shape: tuple[int, int], rng: Generator) -> Floats:
    distance, angle = np.sqrt(rng.random(shape)), rng.uniform(0, 2 * np.pi, shape)
    return np.stack([distance * np.cos(angle), distance * np.sin(angle)], axis=-1)


def _spread(candidates: Floats) -> Floats:
    """Mitchell's best-candidate sampling: of each row, the point farthest from earlier picks."""
    points = candidates[:, 0].copy()
    for i in range(1, len(points)):
        room = np.linalg.norm(candidates[i, :, None] - points[:i], axis=-1).min(axis=1)
        points[i] = candidates[i, room.argmax()]
    return points


LAYOUTS: dict[str, Callable[[int, int, Generator], tuple[Floats, Ints]]] = {
    "kmeans": _kmeans,
    "separated": _separated,
    "grid": _grid,
}
