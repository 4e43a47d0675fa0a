"""An instance as the arrays of a saved run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from pydantic import BaseModel, FiniteFloat

from mfltga_core.base.arrays import Array
from mfltga_core.base.errors import InputError
from mfltga_core.files.stored.archive import DAMAGED
from mfltga_core.problems.graphs.graph import ClusteredGraph, Proof, check_vertex_count
from mfltga_core.problems.task import Data


class GraphEntry(BaseModel, extra="forbid"):
    name: str
    source: int
    euclidean: bool
    notices: tuple[str, ...]
    vertex_names: tuple[str, ...] = ()
    cluster_names: tuple[str, ...] = ()
    stated_optimum: FiniteFloat | None = None
    proof: tuple[FiniteFloat, tuple[int, ...], bool] | None = None


class DataEntry(BaseModel, extra="forbid"):
    family: str
    name: str
    size: int
    optimum: FiniteFloat | None
    notices: tuple[str, ...]


def parts_of(
    task: str | ClusteredGraph | Data,
) -> tuple[str | GraphEntry | DataEntry, Mapping[str, Array]]:
    if isinstance(task, Data):
        return DataEntry.model_validate(task, from_attributes=True), task.arrays
    return (task, {}) if isinstance(task, str) else _graph_parts(task)


def made_from(
    entry: str | GraphEntry | DataEntry, arrays: Mapping[str, Array]
) -> str | ClusteredGraph | Data:
    if isinstance(entry, DataEntry):
        return Data(arrays=dict(sorted(arrays.items())), **entry.model_dump())
    return entry if isinstance(entry, str) else _graph_from(entry, arrays)


def _graph_parts(graph: ClusteredGraph) -> tuple[GraphEntry, dict[str, Array]]:
    arrays: dict[str, Array] = {"cluster_of": graph.cluster_of}
    if graph.points is not None:
        arrays["points"] = graph.points
    if graph.degrees is not None:
        arrays["degrees"] = graph.degrees
    if graph.coordinates is None:
        arrays["weights"] = graph.weights
    return GraphEntry.model_validate(graph, from_attributes=True), arrays


def _graph_from(entry: GraphEntry, arrays: Mapping[str, Array]) -> ClusteredGraph:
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
        graph.with_proof(Proof(*entry.proof)) if entry.proof else graph,
        stated_optimum=entry.stated_optimum,
        notices=entry.notices,
        vertex_names=entry.vertex_names,
        cluster_names=entry.cluster_names,
    )
