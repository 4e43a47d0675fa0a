"""Add marked edges and clickable vertices to the picture of a tree that `graph.py` draws.

The app's lesson on clustered graphs uses it to point out a path, or what makes a tree invalid.
"""

from __future__ import annotations

from collections.abc import Collection

from mfltga_core.base.arrays import Ints
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import HIGHLIGHT, translucent
from mfltga_core.figures.solution.graph import graph_figure
from mfltga_core.figures.solution.layout import vertex_positions
from mfltga_core.problems.graphs.graph import ClusteredGraph


def marked_tree_figure(
    graph: ClusteredGraph, edges: Ints, marked: Ints, ringed: Collection[int]
) -> Figure:
    """Draw a tree, with a glow behind the `marked` edges and a ring round the `ringed` vertices.

    `edges` and `marked` have a row of two vertex numbers for each edge.
    """
    figure = graph_figure(graph, edges, highlighted=ringed)
    points = vertex_positions(graph)
    glow = drawing.lines(points[marked], translucent(HIGHLIGHT, 0.55), width=7)
    vertices = range(graph.vertex_count)
    click_targets = drawing.trace(
        "markers",
        *points.T,
        marker={"size": 18, "opacity": 0},
        hovertext=[
            f"vertex {vertex}, cluster {graph.cluster_of[vertex] + 1}" for vertex in vertices
        ],
        customdata=[str(vertex) for vertex in vertices],  # A click sends it to the app.
    )
    # The picture's own dots must ignore the mouse, or they would take the clicks.
    picture = [trace | {"hoverinfo": "skip"} for trace in figure["data"]]
    return figure | {"data": [glow, *picture, click_targets]}
