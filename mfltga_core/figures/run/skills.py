"""How a population divides between two tasks."""

from __future__ import annotations

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import INK, LIT, MUTED, TASKS


def ranks_figure(ranks: Ints, skills: Ints, picked: int) -> Figure:
    """A dot for each individual at its two factorial ranks. A click sends its row."""
    size = len(skills)
    traces = [drawing.lines(np.array([[[0, 0], [size, size]]]), MUTED, 1, line={"dash": "dot"})]
    for task, colour in enumerate(TASKS[:2]):
        rows = np.flatnonzero(skills == task)
        traces.append(
            drawing.trace(
                "markers",
                ranks[0, rows],
                ranks[1, rows],
                f"skilled in task {task + 1}",
                marker={"color": colour, "size": 9, "symbol": ("circle", "diamond")[task]},
                hovertext=[f"individual {row + 1}" for row in rows],
                customdata=[str(row) for row in rows],
            )
        )
    ring = {"symbol": "circle-open", "color": LIT, "size": 18, "line": {"width": 2.5}}
    traces.append(drawing.trace("markers", *ranks[:, [picked]], marker=ring))
    xaxis, yaxis = (drawing.axis(f"rank on task {n}", range=[-2, size + 3]) for n in (1, 2))
    return drawing.figure(traces, xaxis=xaxis, yaxis=yaxis)


def pairs_figure(skills: Ints, crossed: int) -> Figure:
    """Pairs of skill factors in mating order, with the first `crossed` of them ticked."""
    row, column = np.divmod(np.arange(len(skills)), 5)
    ends = np.stack([np.column_stack([column + side, -row]) for side in (-0.2, 0.2)], axis=1)
    mixed = skills[:, 0] != skills[:, 1]
    traces = [drawing.lines(ends[~mixed], MUTED, 1), drawing.lines(ends[mixed], INK, 4)]
    for task, colour in enumerate(TASKS[:2]):
        marker = {"color": colour, "size": 13, "symbol": ("circle", "diamond")[task]}
        traces.append(drawing.trace("markers", *ends[skills == task].T, marker=marker))
    ticks = ["✓"] * crossed
    traces.append(drawing.trace("text", column[:crossed], 0.3 - row[:crossed], text=ticks))
    key = [("●", TASKS[0], "task 1"), ("◆", TASKS[1], "task 2"), ("▬", INK, "mixed pair")]
    xaxis, yaxis = {"visible": False}, {"visible": False, "range": [-row.max() - 0.5, 0.6]}
    return drawing.figure(traces, xaxis=xaxis, yaxis=yaxis, **drawing.key_below(key))
