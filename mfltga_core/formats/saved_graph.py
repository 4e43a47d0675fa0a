"""An instance as the arrays of a saved run."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from pydantic import BaseModel
from scipy.sparse.csgraph import connected_components

from mfltga_core.arrays import Array, Floats, Ints, read_only
from mfltga_core.errors import InputError
from mfltga_core.formats.archive import DAMAGED
from mfltga_core.problems.cluspt.graph import MAX_MAGNITUDE, ClusteredGraph, check_vertex_count


class GraphEntry(BaseModel, extra="forbid"):
    name: str
    source: int
    euclidean: bool
    notices: tuple[str, ...]


def graph_parts(graph: ClusteredGraph) -> tuple[GraphEntry, dict[str, Array]]:
    arrays: dict[str, Array] = {"cluster_of": graph.cluster_of}
    if graph.points is not None:
        arrays["points"] = graph.points
    if not graph.euclidean:  # otherwise the points give the weights
        arrays["weights"] = graph.weights
    return GraphEntry.model_validate(graph, from_attributes=True), arrays


def graph_from(entry: GraphEntry, arrays: Mapping[str, Array]) -> ClusteredGraph:
    labels, points, weights = map(arrays.get, ("cluster_of", "points", "weights"))
    if labels is None or labels.ndim != 1:
        raise InputError(DAMAGED)
    count = len(labels)
    check_vertex_count(count)
    if points is not None:
        if points.shape != (count, 2) or not (np.abs(points) < MAX_MAGNITUDE).all():
            raise InputError(DAMAGED)
        if entry.euclidean:
            return ClusteredGraph.from_points(
                entry.name, points, labels, entry.source, entry.notices
            )
        points = read_only(points.astype(np.float64))
    cluster_of = read_only(np.unique(labels, return_inverse=True)[1].astype(np.int32))
    if weights is None or not 0 <= entry.source < count or not _usable(weights, cluster_of):
        raise InputError(DAMAGED)
    return ClusteredGraph(
        entry.name, read_only(weights), cluster_of, entry.source, points, False, entry.notices
    )


def _usable(weights: Floats, cluster_of: Ints) -> bool:
    if weights.shape != (len(cluster_of),) * 2 or weights.dtype != np.float64:
        return False
    edges = weights != np.inf
    inner_edges = edges & (cluster_of[:, None] == cluster_of)
    return bool(
        np.array_equal(weights, weights.T)
        and weights.min() >= 0
        and weights.max(where=edges, initial=0) < 4 * MAX_MAGNITUDE
        and connected_components(edges)[0] == 1
        and connected_components(inner_edges)[0] == cluster_of.max() + 1
    )
