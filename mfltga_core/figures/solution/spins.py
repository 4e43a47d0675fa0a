"""Spins and their frustrated bonds, on a lattice or any other graph."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from mfltga_core.base.arrays import Flags, Floats, Ints
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import FAINT, LIT, translucent
from mfltga_core.problems.pictures import Spins

_UP, _DOWN, _NIGHT = "#57c7ff", "#3b4fc4", "#141a3a"  # on a dark plate, in either theme
_GLOW, _CORE, _KNOT = "#ff7a1a", "#ffd166", "#ffffff"
_MOST_BONDS = 1500
_ARROW = np.array([[0, 0.33], [0.25, -0.25], [0, -0.1], [-0.25, -0.25], [0, 0.33]])


def spins_figure(spins: Spins, genes: Ints, lit: Collection[int] = ()) -> Figure:
    cut = genes[spins.bonds[:, 0]] != genes[spins.bonds[:, 1]]
    frustrated = (cut != (spins.weights > 0)) & (spins.weights != 0)
    draw = _lattice if spins.lattice else _network
    key = [("▲", _UP, "1"), ("▼", _DOWN, "0"), ("<b>—</b>", _GLOW, "frustrated bond")]
    hover = [f"vertex {vertex + 1}" for vertex in range(len(genes))]
    handles = drawing.trace("markers", *spins.points.T, marker={"opacity": 0}, hovertext=hover)
    traces = [*drawing.live(draw(spins, genes, frustrated, sorted(lit))), handles]
    return drawing.figure(traces, **drawing.equal_axes(), **drawing.key_below(key))


def _lattice(spins: Spins, genes: Ints, frustrated: Flags, lit: list[int]) -> list[Trace]:
    """A frustrated bond is a wall between its spins. Walls form strings, which end at knots."""
    points, size = spins.points, np.ptp(spins.points, axis=0) + 1
    scale = float(np.clip(10 / size.max(), 0.3, 1.3))
    one, other = points[spins.bonds].swapaxes(0, 1)
    step = other - one
    step = np.where(abs(step) > 1, -np.sign(step), step)  # round the torus
    walls = (one + step / 2)[:, None] + step[:, None, ::-1] * [[-0.5], [0.5]]
    plate = drawing.boxes((points.min(axis=0) + (size - 1) / 2)[None], *(size + 0.4))
    arrows = (
        points[:, None] + _ARROW * np.column_stack([np.ones(len(genes)), 2 * genes - 1])[:, None]
    )
    strength = abs(spins.weights[frustrated])
    strong = strength >= np.median(abs(spins.weights))
    return [
        drawing.filled(plate, _NIGHT),
        drawing.filled(drawing.boxes(points[genes == 1], 1, 1), translucent(_UP, 0.13)),
        drawing.filled(drawing.boxes(points[lit], 1, 1), translucent(LIT, 0.75)),
        drawing.filled(arrows[genes == 0], "#6f83f2"),
        drawing.filled(arrows[genes == 1], _UP),
        drawing.lines(walls[frustrated], translucent(_GLOW, 0.35), 8 * scale),
        drawing.lines(walls[frustrated], _GLOW, 2.6 * scale),
        drawing.lines(walls[frustrated][strong], _CORE, 1.4 * scale),
        drawing.trace(
            "markers", *_knots(walls, frustrated).T, marker={"color": _KNOT, "size": 5.5 * scale}
        ),
    ]


def _knots(walls: Floats, frustrated: Flags) -> Floats:
    """The squares round which no choice of spins satisfies all four bonds."""
    corners, places = np.unique(walls.reshape(-1, 2) @ [1, 1j], return_inverse=True)
    odd = (np.bincount(places) == 4) & (np.bincount(places, np.repeat(frustrated, 2)) % 2 == 1)
    return np.column_stack([corners.real[odd], corners.imag[odd]])


def _network(spins: Spins, genes: Ints, frustrated: Flags, lit: list[int]) -> list[Trace]:
    every = max(len(spins.bonds) // _MOST_BONDS, 1)
    paths, frustrated = spins.points[spins.bonds[::every]], frustrated[::every]
    size = float(np.clip(80 / len(genes) ** 0.5, 2, 12))
    return [
        drawing.lines(paths[~frustrated], FAINT, 0.8),
        drawing.lines(paths[frustrated], translucent(_GLOW, min(0.9, 9 / len(paths) ** 0.5)), 1.2),
        drawing.trace("markers", *spins.points[lit].T, marker={"color": LIT, "size": 1.8 * size}),
        *(
            drawing.trace(
                "markers", *spins.points[genes == bit].T, marker={"color": colour, "size": size}
            )
            for bit, colour in enumerate((_DOWN, _UP))
        ),
    ]
