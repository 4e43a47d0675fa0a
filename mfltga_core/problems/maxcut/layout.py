"""Where to draw a graph's spins."""

import networkx as nx
import numpy as np

from mfltga_core.base.arrays import Floats, Ints

_MOST_SPRUNG = 400


def lattice_points(size: int, bonds: Ints) -> Floats | None:
    """If the vertices fill a rectangle or a torus row by row, and bonds join neighbours."""
    for width in (width for width in range(2, size // 2 + 1) if size % width == 0):
        shape, points = (
            [width, size // width],
            np.column_stack(np.divmod(np.arange(size), width)[::-1]),
        )
        apart = abs(points[bonds[:, 0]] - points[bonds[:, 1]])
        if len(bonds) >= size and (np.minimum(apart, shape - apart).sum(axis=1) == 1).all():
            return np.asarray((points[:, ::-1] if shape[0] < shape[1] else points) * [1.0, -1.0])
    return None


def spread_points(size: int, bonds: Ints) -> Floats:
    if size > _MOST_SPRUNG:  # a sunflower, since springs would take minutes
        turns = np.arange(size) * np.pi * (3 - np.sqrt(5))
        return np.asarray(
            np.sqrt(np.arange(size))[:, None] * np.stack([np.cos(turns), np.sin(turns)], 1)
        )
    graph = nx.empty_graph(size)
    graph.add_edges_from(bonds.tolist())
    places = nx.spring_layout(graph, seed=1)
    return np.array([places[vertex] for vertex in range(size)])
