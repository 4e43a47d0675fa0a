"""Draw a solution of a spin glass or a max-cut problem.

Each vertex of a graph has one bit, its *spin*, which is up (1) or down (0). An edge is called a
*bond*. A bond of positive weight is satisfied if its two spins differ, and one of negative weight
if they agree. A bond that is not satisfied is *frustrated*, and is drawn glowing. The graph is
either a *lattice*, a square grid whose edges may wrap round, or any other network.
"""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from mfltga_core.base.arrays import Flags, Floats, Ints
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import FAINT, HIGHLIGHT, translucent
from mfltga_core.problems.pictures import Spins

_UP_COLOUR = "#57c7ff"
_DOWN_COLOUR = "#3b4fc4"
_FRUSTRATED_COLOUR = "#ff7a1a"
# A lattice has a dark background on light and dark pages alike. These colours are chosen for it.
_LATTICE_BACKGROUND = "#141a3a"
_DOWN_ARROW_COLOUR = "#6f83f2"
_STRONG_WALL_COLOUR = "#ffd166"
_FRUSTRATED_SQUARE_COLOUR = "#ffffff"

# A network with a multiple of this many bonds shows only every second, third or further one.
_NETWORK_BONDS_DRAWN = 1500
_UP_ARROW = np.array([[0, 0.33], [0.25, -0.25], [0, -0.1], [-0.25, -0.25], [0, 0.33]])


def spins_figure(spins: Spins, genes: Ints, highlighted: Collection[int] = ()) -> Figure:
    """Draw the graph `spins` with the bits in `genes`, and pick out the `highlighted` vertices."""
    spins_differ = genes[spins.bonds[:, 0]] != genes[spins.bonds[:, 1]]
    should_differ = spins.weights > 0
    is_frustrated = (spins_differ != should_differ) & (spins.weights != 0)
    draw = _lattice_traces if spins.is_lattice else _network_traces
    traces = drawing.mark_live(draw(spins, genes, is_frustrated, sorted(highlighted)))
    hover = [f"vertex {vertex + 1}" for vertex in range(len(genes))]
    traces.append(drawing.trace("markers", *spins.points.T, marker={"opacity": 0}, hovertext=hover))
    legend = [
        ("▲", _UP_COLOUR, "1"),
        ("▼", _DOWN_COLOUR, "0"),
        ("<b>—</b>", _FRUSTRATED_COLOUR, "frustrated bond"),
    ]
    return drawing.figure(traces, **drawing.equal_axes(), **drawing.legend_below(legend))


def _lattice_traces(
    spins: Spins, genes: Ints, is_frustrated: Flags, highlighted: list[int]
) -> list[Trace]:
    """Draw each spin as an arrow in a square cell, and each frustrated bond as a wall between two.

    The wall of a bond with at least the median strength has a bright core.
    """
    points = spins.points
    size = np.ptp(points, axis=0) + 1  # the numbers of columns and rows
    scale = float(np.clip(10 / size.max(), 0.3, 1.3))
    middle = points.min(axis=0) + (size - 1) / 2
    background = drawing.rectangles(middle[None], *(size + 0.4))
    up_cells = drawing.rectangles(points[genes == 1], width=1, height=1)
    highlighted_cells = drawing.rectangles(points[highlighted], width=1, height=1)

    # The arrow of a down spin has its y values multiplied by -1.
    arrow_flips = np.column_stack([np.ones(len(genes)), 2 * genes - 1])
    arrows = points[:, None] + _UP_ARROW * arrow_flips[:, None]

    walls = _walls(spins)
    frustrated_walls = walls[is_frustrated]
    is_strong = abs(spins.weights[is_frustrated]) >= np.median(abs(spins.weights))
    squares = _frustrated_squares(walls, is_frustrated)
    square_marker = {"color": _FRUSTRATED_SQUARE_COLOUR, "size": 5.5 * scale}
    return [
        drawing.filled(background, _LATTICE_BACKGROUND),
        drawing.filled(up_cells, translucent(_UP_COLOUR, 0.13)),
        drawing.filled(highlighted_cells, translucent(HIGHLIGHT, 0.75)),
        drawing.filled(arrows[genes == 0], _DOWN_ARROW_COLOUR),
        drawing.filled(arrows[genes == 1], _UP_COLOUR),
        drawing.lines(frustrated_walls, translucent(_FRUSTRATED_COLOUR, 0.35), width=8 * scale),
        drawing.lines(frustrated_walls, _FRUSTRATED_COLOUR, width=2.6 * scale),
        drawing.lines(frustrated_walls[is_strong], _STRONG_WALL_COLOUR, width=1.4 * scale),
        drawing.trace("markers", *squares.T, marker=square_marker),
    ]


def _walls(spins: Spins) -> Floats:
    """Return the two (x, y) ends of the side that each bond's cells share, as (bonds, 2, 2)."""
    starts, ends = spins.points[spins.bonds].swapaxes(0, 1)
    steps = ends - starts
    # A bond that wraps round to the far side of the lattice leaves by the near edge.
    steps = np.where(abs(steps) > 1, -np.sign(steps), steps)
    midpoints = starts + steps / 2
    across = steps[:, ::-1]  # Swapping x and y turns a step by a right angle.
    return np.asarray(midpoints[:, None] + across[:, None] * [[-0.5], [0.5]])


def _frustrated_squares(walls: Floats, is_frustrated: Flags) -> Floats:
    """Return the centre of each square of four bonds that no choice of spins can all satisfy.

    Flipping a spin changes two bonds of a square. So if an odd number of them are frustrated
    with these spins, that is so with any spins. The four bonds' walls meet at the square's centre.
    """
    # As complex numbers, the (x, y) points can be sorted and compared by `np.unique`.
    wall_ends = walls.reshape(-1, 2) @ [1, 1j]
    centres, centre_of_end = np.unique(wall_ends, return_inverse=True)
    bond_counts = np.bincount(centre_of_end)
    frustrated_counts = np.bincount(centre_of_end, weights=np.repeat(is_frustrated, 2))
    chosen = centres[(bond_counts == 4) & (frustrated_counts % 2 == 1)]
    return np.column_stack([chosen.real, chosen.imag])


def _network_traces(
    spins: Spins, genes: Ints, is_frustrated: Flags, highlighted: list[int]
) -> list[Trace]:
    """Draw each spin as a dot, and each bond as a line."""
    stride = max(len(spins.bonds) // _NETWORK_BONDS_DRAWN, 1)
    paths = spins.points[spins.bonds[::stride]]
    is_frustrated = is_frustrated[::stride]
    # The more there is to draw, the smaller the dots and the fainter the lines.
    dot_size = float(np.clip(80 / len(genes) ** 0.5, 2, 12))
    opacity = min(0.9, 9 / len(paths) ** 0.5)
    halo = {"color": HIGHLIGHT, "size": 1.8 * dot_size}
    traces = [
        drawing.lines(paths[~is_frustrated], FAINT, width=0.8),
        drawing.lines(paths[is_frustrated], translucent(_FRUSTRATED_COLOUR, opacity), width=1.2),
        drawing.trace("markers", *spins.points[highlighted].T, marker=halo),
    ]
    for bit, colour in enumerate((_DOWN_COLOUR, _UP_COLOUR)):
        dot = {"color": colour, "size": dot_size}
        traces.append(drawing.trace("markers", *spins.points[genes == bit].T, marker=dot))
    return traces
