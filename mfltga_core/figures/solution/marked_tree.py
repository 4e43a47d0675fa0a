"""A tree on a clustered graph, with a path or a fault picked out."""

from __future__ import annotations

from collections.abc import Collection

from mfltga_core.base.arrays import Ints
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import LIT, translucent
from mfltga_core.figures.solution.graph import graph_figure
from mfltga_core.figures.solution.layout import positions
from mfltga_core.problems.graphs.graph import ClusteredGraph


def marked_tree_figure(
    graph: ClusteredGraph, edges: Ints, marked: Ints, ringed: Collection[int]
) -> Figure:
    """`marked` edges glow. A click on a vertex sends its number."""
    figure, points = graph_figure(graph, edges, lit=ringed), positions(graph)
    vertices = range(graph.vertex_count)
    handles = drawing.trace(
        "markers",
        *points.T,
        marker={"size": 18, "opacity": 0},
        hovertext=[f"vertex {v}, cluster {graph.cluster_of[v] + 1}" for v in vertices],
        customdata=[str(vertex) for vertex in vertices],
    )
    glow = drawing.lines(points[marked], translucent(LIT, 0.55), 7)
    # The picture's own dots would otherwise take the clicks.
    picture = [{**trace, "hoverinfo": "skip"} for trace in figure["data"]]
    return {**figure, "data": [glow, *picture, handles]}
