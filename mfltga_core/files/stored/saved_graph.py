"""How a saved run stores each of its tasks, that is, the problems that it solves.

A task becomes an entry in the file's JSON document, and some named arrays. There are three kinds:

- A `ClusteredGraph` is a graph whose vertices are divided into clusters. It has a `GraphEntry`.
- `FileData` is any other problem that was read from a file, such as max-cut. It has a `DataEntry`.
- A string names a task that need not or cannot be stored. It is its own entry, and has no arrays.

The entries' field names are part of the format, which docs/formats.md describes.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from pydantic import BaseModel, FiniteFloat

from mfltga_core.base.arrays import Array
from mfltga_core.base.errors import InputError
from mfltga_core.files.stored.archive import DAMAGED
from mfltga_core.problems.graphs.checks import check_vertex_count
from mfltga_core.problems.graphs.graph import ClusteredGraph, Proof
from mfltga_core.problems.task import FileData


class GraphEntry(BaseModel, extra="forbid"):
    """The attributes of a `ClusteredGraph` that are not arrays."""

    name: str
    source: int  # the vertex from which distances are measured
    euclidean: bool  # whether the weights are the distances between the graph's points
    notices: tuple[str, ...]  # remarks on how the graph's file was read
    vertex_names: tuple[str, ...] = ()
    cluster_names: tuple[str, ...] = ()
    stated_optimum: FiniteFloat | None = None  # as the user gave it, unverified
    proof: tuple[FiniteFloat, tuple[int, ...], bool] | None = None  # see `proofs.py`


class DataEntry(BaseModel, extra="forbid"):
    """The attributes of a `FileData` that are not arrays."""

    family: str  # the kind of problem
    name: str
    size: int  # in bits
    optimum: FiniteFloat | None
    notices: tuple[str, ...]


def task_to_entry(
    task: str | ClusteredGraph | FileData,
) -> tuple[str | GraphEntry | DataEntry, Mapping[str, Array]]:
    """Split a task into its entry and its arrays."""
    if isinstance(task, FileData):
        return DataEntry.model_validate(task, from_attributes=True), task.arrays
    if isinstance(task, str):
        return task, {}
    return _graph_to_entry(task)


def task_from_entry(
    entry: str | GraphEntry | DataEntry, arrays: Mapping[str, Array]
) -> str | ClusteredGraph | FileData:
    """Put a task together again from its entry and its arrays."""
    if isinstance(entry, DataEntry):
        return FileData(arrays=dict(sorted(arrays.items())), **entry.model_dump())
    if isinstance(entry, str):
        return entry
    return _graph_from_entry(entry, arrays)


def _graph_to_entry(graph: ClusteredGraph) -> tuple[GraphEntry, dict[str, Array]]:
    arrays: dict[str, Array] = {"cluster_of": graph.cluster_of}
    if graph.points is not None:
        arrays["points"] = graph.points
    if graph.degrees is not None:  # each vertex's latitude and longitude
        arrays["degrees"] = graph.degrees
    if graph.coordinates is None:  # Otherwise the weights follow from the points.
        arrays["weights"] = graph.weights
    return GraphEntry.model_validate(graph, from_attributes=True), arrays


def _graph_from_entry(entry: GraphEntry, arrays: Mapping[str, Array]) -> ClusteredGraph:
    """Rebuild a graph with the same checks as for any other file, since this one may be damaged."""
    labels = arrays.get("cluster_of")  # each vertex's cluster
    points = arrays.get("points")
    weights = arrays.get("weights")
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
    if entry.vertex_names and len(entry.vertex_names) != graph.vertex_count:
        raise InputError(DAMAGED)
    if entry.cluster_names and len(entry.cluster_names) != len(graph.clusters):
        raise InputError(DAMAGED)
    if entry.proof:
        graph = graph.with_proof(Proof(*entry.proof))
    return replace(
        graph,
        stated_optimum=entry.stated_optimum,
        notices=entry.notices,
        vertex_names=entry.vertex_names,
        cluster_names=entry.cluster_names,
    )
