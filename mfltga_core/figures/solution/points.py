"""Draw a choice of items as points on two axes. An item is chosen if its gene is 1."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import numpy as np

from mfltga_core.base.arrays import Flags, Ints
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import FAINT, GOOD, HIGHLIGHT, MUTED
from mfltga_core.problems.pictures import Points
from mfltga_core.problems.task import Task

_RING_GAP = 7  # A highlight's ring is this many pixels wider than the point inside it.


def points_figure(task: Task, points: Points, genes: Ints, highlighted: Collection[int]) -> Figure:
    """Draw the chosen items filled and the others hollow, and ring the `highlighted` genes."""
    size = float(np.clip(55 / len(genes) ** 0.5, 3, 11))  # The more points, the smaller each is.

    def markers(is_drawn: Flags, **marker: Any) -> Trace:
        return drawing.trace("markers", points.x[is_drawn], points.y[is_drawn], marker=marker)

    is_highlighted = np.isin(np.arange(len(genes)), list(highlighted))
    visible = [
        markers(
            is_highlighted,
            color=FAINT,
            size=size + _RING_GAP,
            line={"color": HIGHLIGHT, "width": 2},
        ),
        markers(genes == 0, color=FAINT, size=size, line={"color": MUTED, "width": 1}),
        markers(genes != 0, color=GOOD, size=size),
    ]
    # These invisible points answer the mouse, and keep the axes still as items come and go.
    names = [drawing.escape(task.gene_name(gene)) for gene in range(len(genes))]
    handles = drawing.trace(
        "markers",
        points.x,
        points.y,
        marker={"opacity": 0, "size": size + _RING_GAP},
        hovertext=names,
    )
    caption = drawing.caption(drawing.escape(points.caption(genes)), x=0.01, xanchor="left")
    return drawing.figure(
        [*drawing.mark_live(visible), handles],
        xaxis=drawing.axis(drawing.escape(points.x_title)),
        yaxis=drawing.axis(drawing.escape(points.y_title)),
        annotations=[caption],
    )
