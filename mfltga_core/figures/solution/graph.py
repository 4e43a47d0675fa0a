"""A clustered graph, and a tree on it."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull

from mfltga_core.base.arrays import Flags, Floats, Ints
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import FAINT, FRESH, GROUPS, INK, LIT, MUTED, PAPER, translucent
from mfltga_core.figures.solution.layout import positions
from mfltga_core.problems.graphs.graph import ClusteredGraph, once_per_graph

_NO_EDGES = np.empty((0, 2), np.int64)
_MOST_SPARE_EDGES = 1500


class _Backdrop(NamedTuple):
    points: Floats
    below: list[Trace]
    above: list[Trace]
    notice: str


def graph_figure(
    graph: ClusteredGraph,
    edges: Ints = _NO_EDGES,
    earlier_edges: Ints | None = None,
    lit: Collection[int] = (),
) -> Figure:
    """Edges that are not among `earlier_edges` are marked as new; `lit` vertices are ringed."""
    points, below, vertices, notice = _backdrop(graph)
    scale = _scale(graph)
    traces = []
    key = [("★", INK, "source")]
    if earlier_edges is not None:
        fresh = points[edges[new_edges(edges, earlier_edges)]]
        traces.append(drawing.lines(fresh, translucent(FRESH, 0.45), 5 * scale))
        key.append(("■", FRESH, "new"))
    if len(edges):
        between = graph.cluster_of[edges[:, 0]] != graph.cluster_of[edges[:, 1]]
        traces.append(drawing.lines(points[edges[~between]], MUTED, 1.3 * scale))
        traces.append(drawing.lines(points[edges[between]], INK, 1.6 * scale))
        key[1:1] = [("—", MUTED, "within"), ("<b>—</b>", INK, "between")]
    traces = [*below, *drawing.live(traces), *vertices]
    if len(lit):
        ring = {"symbol": "circle-open", "color": LIT, "size": 15 * scale, "line": {"width": 2.5}}
        traces.append(drawing.trace("markers", *points[sorted(lit)].T, marker=ring))
    layout = drawing.key_below(key)
    if notice:
        layout["margin"]["t"] = 16
        layout["annotations"].append(drawing.caption(notice, 0.5, yanchor="bottom", opacity=0.7))
    return drawing.figure(traces, **drawing.equal_axes(), **layout)


def new_edges(edges: Ints, earlier_edges: Ints) -> Flags:
    def keys(pairs: Ints) -> Ints:
        return np.array(np.sort(pairs, axis=1) @ [1 << 32, 1], np.int64)

    return ~np.isin(keys(edges), keys(earlier_edges))


@once_per_graph
def _backdrop(graph: ClusteredGraph) -> _Backdrop:
    points = positions(graph)
    below, notice = _hulls(graph, points), ""
    if graph.coordinates is None:
        present = np.isfinite(graph.weights)
        notice = "Lengths drawn are not the weights"
        # The edges of a nearly complete graph would only grey the picture.
        if present.mean() < 0.5 and present.sum() < 2 * _MOST_SPARE_EDGES + len(points):
            below.append(drawing.lines(points[np.argwhere(np.triu(present, 1))], FAINT, 1))
        elif not present.all():
            notice = "Unused edges hidden; not to scale"
    return _Backdrop(points, below, _vertices(graph, points), notice)


def _vertex_name(graph: ClusteredGraph, vertex: int) -> str:
    cluster = int(graph.cluster_of[vertex])
    own = f" ({graph.vertex_names[vertex]})" if graph.vertex_names else ""
    group = f" ({graph.cluster_names[cluster]})" if graph.cluster_names else ""
    return drawing.plain(f"vertex {vertex}{own}, cluster {cluster + 1}{group}")


def _scale(graph: ClusteredGraph) -> float:
    """Marks shrink as the picture fills."""
    return float(np.clip((60 / graph.vertex_count) ** 0.3, 0.4, 1.3))


def _hulls(graph: ClusteredGraph, points: Floats) -> list[Trace]:
    # A ring round each point rounds the hull, and gives one or two points a hull at all.
    angles = np.linspace(0, 2 * np.pi, 16, endpoint=False)
    corner, extent = points.min(axis=0), np.ptp(points, axis=0).max() or 1.0
    ring = 0.03 * _scale(graph) * np.column_stack([np.cos(angles), np.sin(angles)])
    outlines = []
    for members in graph.clusters:
        cloud = ((points[members, None] - corner) / extent + ring).reshape(-1, 2)
        outline = cloud[ConvexHull(cloud).vertices] * extent + corner
        outlines.append(np.vstack([outline, outline[:1], [[np.nan, np.nan]]]))
    return [
        drawing.filled(np.vstack(outlines[shade :: len(GROUPS)])[None], translucent(colour, 0.2))
        for shade, colour in enumerate(GROUPS[: len(outlines)])
    ]


def _vertices(graph: ClusteredGraph, points: Floats) -> list[Trace]:
    scale, clusters = _scale(graph), graph.cluster_of.tolist()
    dots = drawing.trace(
        "markers",
        *points.T,
        marker={"color": [GROUPS[c % len(GROUPS)] for c in clusters], "size": 7 * scale},
        hovertext=[_vertex_name(graph, vertex) for vertex in range(len(clusters))],
    )
    star = {"symbol": "star", "size": 15, "color": INK, "line": {"color": PAPER, "width": 1}}
    hover = [f"the source: {_vertex_name(graph, graph.source)}"]
    source = points[[graph.source]].T
    return [dots, drawing.trace("markers", *source, marker=star, hovertext=hover)]
