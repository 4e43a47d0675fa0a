"""A small picture of an instance. A gallery of Plotly figures would take seconds to draw."""

from __future__ import annotations

import numpy as np

from mfltga_core.figures.palette import MUTED, group_colour
from mfltga_core.figures.solution.layout import positions
from mfltga_core.problems.graphs.graph import ClusteredGraph

_WIDTH, _HEIGHT, _MARGIN = 200, 130, 8


def thumbnail_svg(graph: ClusteredGraph) -> str:
    """Every vertex in its cluster's colour, with the source ringed."""
    points = positions(graph) * [1, -1]
    room = np.array([_WIDTH, _HEIGHT]) - 2 * _MARGIN
    scale = (np.ptp(points, axis=0) / room).max() or 1
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    points = (points - middle) / scale + [_WIDTH / 2, _HEIGHT / 2]
    width = np.clip(45 / graph.vertex_count**0.5, 1.5, 6)
    dots = [
        f'<path stroke="{group_colour(cluster)}" d="'
        + "".join(f"M{x:.1f} {y:.1f}h0" for x, y in points[members])
        + '"/>'
        for cluster, members in enumerate(graph.clusters)
    ]
    x, y = points[graph.source]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" '
        f'stroke-linecap="round" stroke-width="{width:.1f}">{"".join(dots)}'
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="6" fill="none" stroke="{MUTED}" stroke-width="1.5"/>'
        "</svg>"
    )
