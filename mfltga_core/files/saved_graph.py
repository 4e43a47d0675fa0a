"""An instance as the arrays of a saved run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from pydantic import BaseModel

from mfltga_core.base.arrays import Array
from mfltga_core.base.errors import InputError
from mfltga_core.files.archive import DAMAGED
from mfltga_core.problems.graphs.graph import ClusteredGraph, check_vertex_count


class GraphEntry(BaseModel, extra="forbid"):
    name: str
    source: int
    euclidean: bool
    notices: tuple[str, ...]
    vertex_names: tuple[str, ...] = ()
    cluster_names: tuple[str, ...] = ()


def graph_parts(graph: ClusteredGraph) -> tuple[GraphEntry, dict[str, Array]]:
    arrays: dict[str, Array] = {"cluster_of": graph.cluster_of}
    if graph.points is not None:
        arrays["points"] = graph.points
    if graph.degrees is not None:
        arrays["degrees"] = graph.degrees
    if graph.coordinates is None:
        arrays["weights"] = graph.weights
    return GraphEntry.model_validate(graph, from_attributes=True), arrays


def graph_from(entry: GraphEntry, arrays: Mapping[str, Array]) -> ClusteredGraph:
    labels, points, weights = map(arrays.get, ("cluster_of", "points", "weights"))
    if labels is None or labels.ndim != 1:
        raise InputError(DAMAGED)
    check_vertex_count(len(labels))
    try:
        if entry.euclidean and points is not None:
            graph = ClusteredGraph.from_points(entry.name, points, labels, entry.source)
        elif "degrees" in arrays:
            graph = ClusteredGraph.from_degrees(entry.name, arrays["degrees"], labels, entry.source)
        elif weights is not None:
            graph = ClusteredGraph.from_weights(entry.name, weights, labels, entry.source, points)
        else:
            raise InputError("The instance has no weights.")
    except InputError as error:
        raise InputError(DAMAGED) from error
    named = (entry.vertex_names, graph.vertex_count), (entry.cluster_names, len(graph.clusters))
    if any(len(names) not in (0, count) for names, count in named):
        raise InputError(DAMAGED)
    return replace(
        graph,
        notices=entry.notices,
        vertex_names=entry.vertex_names,
        cluster_names=entry.cluster_names,
    )
