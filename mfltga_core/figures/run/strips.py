"""Genomes as rows of tiles, one above the other."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import INK, LIT, MUTED, TASKS, translucent


class Strip(NamedTuple):
    label: str
    columns: Ints
    values: Ints
    colours: Sequence[str]


def tiles_figure(strips: Sequence[Strip], lit: Collection[int] = ()) -> Figure:
    """A click on a tile sends its column. `lit` columns are framed."""
    traces = []
    for row, strip in enumerate(strips):
        centres = np.column_stack([strip.columns, np.full(len(strip.columns), -row)])
        for colour in sorted(set(strip.colours)):
            tiles = drawing.boxes(centres[np.array(strip.colours) == colour], 0.88, 0.8)
            traces.append(drawing.filled(tiles, translucent(colour, 0.45)))
        traces.append(
            drawing.trace(
                "markers+text",
                *centres.T,
                marker={"size": 22, "opacity": 0},
                text=[str(value) for value in strip.values],
                textfont={"color": INK, "size": 13},
                hovertext=[f"gene {column}" for column in strip.columns],
                customdata=[str(column) for column in strip.columns],
            )
        )
    rows, width = len(strips), max(int(strip.columns.max()) for strip in strips)
    middles = np.array([[column, (1 - rows) / 2] for column in sorted(lit)]).reshape(-1, 2)
    traces.append(drawing.lines(drawing.boxes(middles, 0.96, rows - 0.1), LIT, 2.5))
    labels = {"tickvals": -np.arange(rows), "ticktext": [strip.label for strip in strips]}
    return drawing.figure(
        traces,
        xaxis={"visible": False, "range": [-0.7, width + 0.6]},
        yaxis=drawing.axis(range=[0.45 - rows, 0.55], showgrid=False, **labels),
    )


def unified_figure(space: UnifiedSpace, genes: Ints, lit: Collection[int] = ()) -> Figure:
    """A unified genome, above what each task reads in it."""
    strips = [Strip("Genome", np.arange(space.length), genes, [MUTED] * space.length)]
    for task, positions in enumerate(space.positions):
        colours = [TASKS[task % len(TASKS)]] * len(positions)
        strips.append(
            Strip(f"Task {task + 1} reads", positions, space.decode(task, genes), colours)
        )
    return tiles_figure(strips, lit)
