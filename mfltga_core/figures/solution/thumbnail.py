"""Draw a graph whose vertices are in clusters as a small SVG image, for the app's gallery.

The gallery shows many graphs at once, and as Plotly figures they would take seconds to draw.
"""

from __future__ import annotations

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.figures.palette import MUTED, group_colour
from mfltga_core.figures.solution.layout import vertex_positions
from mfltga_core.problems.graphs.graph import ClusteredGraph

_WIDTH = 200
_HEIGHT = 130
_MARGIN = 8


def thumbnail_svg(graph: ClusteredGraph) -> str:
    """Draw each vertex in its cluster's colour, and ring the source, at which all paths start."""
    points = _fit_to_image(vertex_positions(graph))
    dot_size = np.clip(45 / graph.vertex_count**0.5, 1.5, 6)
    cluster_paths = []
    for cluster, members in enumerate(graph.clusters):
        # A line of length 0 with round caps is drawn as a dot, so one path holds a whole cluster.
        dots = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in points[members])
        cluster_paths.append(f'<path stroke="{group_colour(cluster)}" d="{dots}"/>')
    x, y = points[graph.source]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" '
        f'stroke-linecap="round" stroke-width="{dot_size:.1f}">{"".join(cluster_paths)}'
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="6" fill="none" stroke="{MUTED}" stroke-width="1.5"/>'
        "</svg>"
    )


def _fit_to_image(points: Floats) -> Floats:
    """Scale and centre (x, y) points so that they fill the image within its margin."""
    points = points * [1, -1]  # In SVG, y grows downwards.
    room = np.array([_WIDTH, _HEIGHT]) - 2 * _MARGIN
    units_per_pixel = (np.ptp(points, axis=0) / room).max() or 1
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    return np.asarray((points - middle) / units_per_pixel + [_WIDTH / 2, _HEIGHT / 2])
