"""A clustered graph, and a tree on it."""

from __future__ import annotations

from collections.abc import Collection
from weakref import WeakKeyDictionary

import numpy as np
from scipy.spatial import ConvexHull

from mfltga_core.arrays import Flags, Floats, Ints
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import FRESH, GROUPS, INK, LIT, MUTED, PAPER, translucent
from mfltga_core.problems.cluspt.graph import ClusteredGraph

_NO_EDGES = np.empty((0, 2), np.int64)
_backdrops: WeakKeyDictionary[ClusteredGraph, tuple[list[Trace], list[Trace]]] = WeakKeyDictionary()


def graph_figure(
    graph: ClusteredGraph,
    edges: Ints = _NO_EDGES,
    earlier_edges: Ints | None = None,
    lit: Collection[int] = (),
) -> Figure:
    """Edges that are not among `earlier_edges` are marked as new; `lit` vertices are ringed."""
    points = positions(graph)
    if graph not in _backdrops:
        _backdrops[graph] = _hulls(graph, points), _vertices(graph, points)
    hulls, vertices = _backdrops[graph]
    scale = _scale(graph)
    traces = list(hulls)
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
    traces += vertices
    if len(lit):
        ring = {"symbol": "circle-open", "color": LIT, "size": 15 * scale, "line": {"width": 2.5}}
        traces.append(drawing.trace("markers", *points[sorted(lit)].T, marker=ring))
    return drawing.figure(traces, **drawing.equal_axes(), **drawing.key_below(key))


def new_edges(edges: Ints, earlier_edges: Ints) -> Flags:
    def keys(pairs: Ints) -> Ints:
        return np.array(np.sort(pairs, axis=1) @ [1 << 32, 1], np.int64)

    return ~np.isin(keys(edges), keys(earlier_edges))


def positions(graph: ClusteredGraph) -> Floats:
    assert graph.points is not None
    return graph.points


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
        hovertext=[f"vertex {v}, cluster {c + 1}" for v, c in enumerate(clusters)],
    )
    star = {"symbol": "star", "size": 15, "color": INK, "line": {"color": PAPER, "width": 1}}
    hover = [f"the source: vertex {graph.source}"]
    source = points[[graph.source]].T
    return [dots, drawing.trace("markers", *source, marker=star, hovertext=hover)]
