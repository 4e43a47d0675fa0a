"""Chooses where to draw the vertices of a max-cut graph, which come with no coordinates.

In both functions, `size` is the number of vertices and `bonds` has a row with the two ends of each
edge. They return a row (x, y) for each vertex.
"""

import networkx as nx
import numpy as np

from mfltga_core.base.arrays import Floats, Ints

_MAX_SPRING_VERTICES = 400  # For a much larger graph, a spring layout would take minutes.


def lattice_points(size: int, bonds: Ints) -> Floats | None:
    """Return the vertices' places on a grid, or None if the graph is not a grid.

    It is one if the vertices fill a rectangle row by row and every edge joins two neighbours. The
    rectangle may wrap round at its sides.
    """
    if len(bonds) < size:
        return None
    for width in range(2, size // 2 + 1):
        if size % width:
            continue
        height = size // width
        rows, columns = np.divmod(np.arange(size), width)
        points = np.column_stack([columns, rows])
        offsets = abs(points[bonds[:, 0]] - points[bonds[:, 1]])
        wrapped_offsets = np.minimum(offsets, [width, height] - offsets)
        if (wrapped_offsets.sum(axis=1) == 1).all():
            if width < height:
                points = points[:, ::-1]  # The longer side runs across the picture.
            return np.asarray(points * [1.0, -1.0])  # The first row is at the top.
    return None


def spread_points(size: int, bonds: Ints) -> Floats:
    """Return places for the vertices of any graph. In a small one, edges pull like springs."""
    if size > _MAX_SPRING_VERTICES:
        return _sunflower_points(size)
    graph = nx.empty_graph(size)
    graph.add_edges_from(bonds.tolist())
    places = nx.spring_layout(graph, seed=1)
    return np.array([places[vertex] for vertex in range(size)])


def _sunflower_points(size: int) -> Floats:
    """Fill a disc evenly, by turning through the golden angle from each point to the next."""
    angles = np.arange(size) * np.pi * (3 - np.sqrt(5))
    radii = np.sqrt(np.arange(size))
    return np.asarray(radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))
