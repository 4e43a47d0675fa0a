"""Draw short genomes as rows of numbered tiles, with a column for each gene."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import HIGHLIGHT, INK, MUTED, task_colour, translucent


class TileRow(NamedTuple):
    """One row of tiles. Every field but the label has an entry for each tile."""

    label: str
    columns: Ints  # A row need not have a tile in every column.
    values: Ints  # the numbers written on the tiles
    colours: Sequence[str]


def tiles_figure(rows: Sequence[TileRow], highlighted: Collection[int] = ()) -> Figure:
    """Draw the rows from top to bottom, with a frame round each `highlighted` column."""
    traces = []
    for index, row in enumerate(rows):
        traces += _row_traces(row, y=-index)
    middle_y = (1 - len(rows)) / 2
    frame_centres = np.array([[column, middle_y] for column in sorted(highlighted)]).reshape(-1, 2)
    frames = drawing.rectangles(frame_centres, width=0.96, height=len(rows) - 0.1)
    traces.append(drawing.lines(frames, HIGHLIGHT, width=2.5))
    last_column = max(int(row.columns.max()) for row in rows)
    return drawing.figure(
        traces,
        xaxis={"visible": False, "range": [-0.7, last_column + 0.6]},
        yaxis=drawing.axis(
            range=[0.45 - len(rows), 0.55],
            showgrid=False,
            tickvals=-np.arange(len(rows)),
            ticktext=[row.label for row in rows],
        ),
    )


def _row_traces(row: TileRow, y: int) -> list[Trace]:
    """Return a trace for the tiles of each colour, and one that has the text and takes clicks."""
    centres = np.column_stack([row.columns, np.full(len(row.columns), y)])
    traces = []
    for colour in sorted(set(row.colours)):
        has_colour = np.array(row.colours) == colour
        tiles = drawing.rectangles(centres[has_colour], width=0.88, height=0.8)
        traces.append(drawing.filled(tiles, translucent(colour, 0.45)))
    texts = drawing.trace(
        "markers+text",
        *centres.T,
        marker={"size": 22, "opacity": 0},
        text=[str(value) for value in row.values],
        textfont={"color": INK, "size": 13},
        hovertext=[f"gene {column}" for column in row.columns],
        customdata=[str(column) for column in row.columns],  # A click sends it to the app.
    )
    return [*traces, texts]


def unified_figure(space: UnifiedSpace, genes: Ints, highlighted: Collection[int] = ()) -> Figure:
    """Draw a unified genome, and under it the solution that each task reads from it.

    Several tasks (problems) can share a population because they share one *unified* form of
    genome. Each task reads some of its positions, and decodes them into values of its own.
    """
    rows = [TileRow("Genome", np.arange(space.length), genes, [MUTED] * space.length)]
    for task, positions in enumerate(space.positions):
        colours = [task_colour(task)] * len(positions)
        rows.append(
            TileRow(f"Task {task + 1} reads", positions, space.decode(task, genes), colours)
        )
    return tiles_figure(rows, highlighted)
