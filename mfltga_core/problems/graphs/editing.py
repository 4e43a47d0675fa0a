"""Turns a clustered graph into a table of vertices for a user to edit, and back again.

A row is a dict with the keys "vertex" (its number), "name", "cluster" (a label) and "source" (a
tick box). If the graph is Euclidean, so that its points give its weights, a row also has "x" and
"y". `mfltga_core.problems.graphs.graph` describes the graph.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mfltga_core.base.errors import InputError
from mfltga_core.problems.graphs.graph import ClusteredGraph


def vertex_rows(graph: ClusteredGraph) -> list[dict[str, Any]]:
    """Return the table, with one row for each vertex."""
    labels = _cluster_labels(graph)
    rows = []
    for vertex, cluster in enumerate(graph.cluster_of):
        row: dict[str, Any] = {"vertex": vertex}
        row["name"] = graph.vertex_names[vertex] if graph.vertex_names else ""
        if graph.euclidean and graph.points is not None:
            row["x"], row["y"] = graph.points[vertex].tolist()
        rows.append(row | {"cluster": labels[cluster], "source": vertex == graph.source})
    return rows


def graph_from_rows(graph: ClusteredGraph, rows: Sequence[Mapping[str, Any]]) -> ClusteredGraph:
    """Return the new graph that an edited table of `graph` describes.

    Only a Euclidean graph can gain or lose vertices. Any other keeps its weights.
    """
    required_columns = ("x", "y", "cluster") if graph.euclidean else ("cluster",)
    for vertex, row in enumerate(rows):
        for column in required_columns:
            if not _cell_text(row.get(column)):
                raise InputError(f"Vertex {vertex} has no {column}.")
    row_labels = [_cell_text(row["cluster"]) for row in rows]
    # The clusters that remain keep their order, and with it their colours. New ones follow.
    remaining = [label for label in _cluster_labels(graph) if label in row_labels]
    cluster_names = list(dict.fromkeys([*remaining, *row_labels]))
    cluster_of = np.array([cluster_names.index(label) for label in row_labels])
    name = graph.name.removesuffix("-edited") + "-edited"
    source = _ticked_source(graph, rows)
    if graph.euclidean:
        points = np.array([[row["x"], row["y"]] for row in rows]).reshape(-1, 2)
        result = ClusteredGraph.from_points(name, points, cluster_of, source)
    elif graph.degrees is not None:
        result = ClusteredGraph.from_degrees(name, graph.degrees, cluster_of, source)
    else:
        result = ClusteredGraph.from_weights(name, graph.weights, cluster_of, source, graph.points)
    vertex_names = tuple(_cell_text(row.get("name")) for row in rows)
    are_only_numbered = cluster_names == _numbered_labels(len(cluster_names))
    return replace(
        result,
        vertex_names=vertex_names if any(vertex_names) else (),
        cluster_names=() if are_only_numbered else tuple(cluster_names),
    )


def _cluster_labels(graph: ClusteredGraph) -> Sequence[str]:
    return graph.cluster_names or _numbered_labels(len(graph.clusters))


def _numbered_labels(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]


def _ticked_source(graph: ClusteredGraph, rows: Sequence[Mapping[str, Any]]) -> int:
    """Return the row that is ticked as the source. The old source's tick need not be removed."""
    ticked = [index for index, row in enumerate(rows) if row.get("source") is True]
    if len(ticked) > 1:
        ticked = [index for index in ticked if rows[index].get("vertex") != graph.source]
    if len(ticked) != 1:
        raise InputError(f"Tick one vertex as the source, not {len(ticked)}.")
    return ticked[0]


def _cell_text(cell: object) -> str:
    is_empty = cell is None or (isinstance(cell, float) and math.isnan(cell))
    return "" if is_empty else str(cell).strip()
