"""An instance as a table of vertices that a user can change."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mfltga_core.base.errors import InputError
from mfltga_core.problems.graphs.graph import ClusteredGraph


def vertex_rows(graph: ClusteredGraph) -> list[dict[str, Any]]:
    """Coordinates are there only where they set the weights."""
    labels = graph.cluster_names or [str(label + 1) for label in range(len(graph.clusters))]
    rows = []
    for vertex, cluster in enumerate(graph.cluster_of):
        row: dict[str, Any] = {"vertex": vertex}
        row["name"] = graph.vertex_names[vertex] if graph.vertex_names else ""
        if graph.euclidean and graph.points is not None:
            row["x"], row["y"] = graph.points[vertex].tolist()
        rows.append(row | {"cluster": labels[cluster], "source": vertex == graph.source})
    return rows


def edited(graph: ClusteredGraph, rows: Sequence[Mapping[str, Any]]) -> ClusteredGraph:
    """The instance that changed `vertex_rows` describe."""
    for vertex, row in enumerate(rows):
        for column in ("x", "y", "cluster") if graph.euclidean else ("cluster",):
            if not _text(row.get(column)):
                raise InputError(f"Vertex {vertex} has no {column}.")
    labels = [_text(row["cluster"]) for row in rows]
    # Clusters keep their order, and with it their colours.
    earlier = [str(vertex_row["cluster"]) for vertex_row in vertex_rows(graph)]
    by_index = [earlier[members[0]] for members in graph.clusters]
    names = list(dict.fromkeys([*(label for label in by_index if label in labels), *labels]))
    cluster_of = np.array([names.index(label) for label in labels])
    name, source = graph.name.removesuffix("-edited") + "-edited", _source(graph, rows)
    if graph.euclidean:
        points = np.array([[row["x"], row["y"]] for row in rows]).reshape(-1, 2)
        made = ClusteredGraph.from_points(name, points, cluster_of, source)
    elif graph.degrees is not None:
        made = ClusteredGraph.from_degrees(name, graph.degrees, cluster_of, source)
    else:
        made = ClusteredGraph.from_weights(name, graph.weights, cluster_of, source, graph.points)
    vertex_names = tuple(_text(row.get("name")) for row in rows)
    numbered = names == [str(label + 1) for label in range(len(names))]
    return replace(
        made,
        vertex_names=vertex_names if any(vertex_names) else (),
        cluster_names=() if numbered else tuple(names),
    )


def _source(graph: ClusteredGraph, rows: Sequence[Mapping[str, Any]]) -> int:
    """Ticking a new source is enough: the old tick may stay."""
    ticked = [place for place, row in enumerate(rows) if row.get("source") is True]
    if len(ticked) > 1:
        ticked = [place for place in ticked if rows[place].get("vertex") != graph.source]
    if len(ticked) != 1:
        raise InputError(f"Tick one vertex as the source, not {len(ticked)}.")
    return ticked[0]


def _text(cell: object) -> str:
    empty = cell is None or (isinstance(cell, float) and math.isnan(cell))
    return "" if empty else str(cell).strip()
