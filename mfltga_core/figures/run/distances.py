"""The distances between genes, with the clusters that have formed so far."""

from __future__ import annotations

import math

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import GROUPS, INK, LIT, translucent
from mfltga_core.figures.run.dendrogram import arrange
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.problems.task import Task

_MOST_GENES = 160


def distance_figure(task: Task, tree: LinkageTree, distances: Floats, merges: int) -> Figure:
    """Rows follow the dendrogram's leaves. The cells that the last merge averaged are framed."""
    order, length = arrange(task, tree).leaves, tree.length
    step = math.ceil(length / _MOST_GENES)
    shown = order[::step]
    cells = distances[np.ix_(shown, shown)].astype(np.float32)
    np.fill_diagonal(cells, np.nan)  # its zeros would stretch the scale
    heat = {
        "type": "heatmap",
        "z": cells,
        "x0": (step - 1) / 2,
        "y0": (step - 1) / 2,
        "dx": step,
        "dy": step,
        "colorscale": [[0, GROUPS[0]], [1, translucent(GROUPS[0], 0.04)]],
        "colorbar": {"thickness": 9, "outlinewidth": 0, "len": 0.7, "tickfont": {"size": 11}},
        "hovertemplate": "distance %{z:.3f}<extra></extra>",
        "hoverongaps": False,
    }
    place = np.argsort(order)

    def frame(rows: int, columns: int) -> Floats:
        x, y = (place[tree.genes(node)].mean() for node in (columns, rows))
        return drawing.boxes(np.array([[x, y]]), tree.sizes[columns], tree.sizes[rows])

    traces = [heat]
    if merges:
        formed = np.setdiff1d(np.arange(length, length + merges), tree.children[:merges])
        left, right = tree.children[merges - 1]
        traces.append(drawing.lines(np.vstack([frame(node, node) for node in formed]), INK, 1.2))
        traces.append(drawing.lines(np.vstack([frame(left, right), frame(right, left)]), LIT, 2.5))
    span = [-1, length]
    notice = f"Thinned to {len(shown)} of {length:,} genes"
    return drawing.figure(
        traces,
        xaxis={"visible": False, "range": span, "constrain": "domain"},
        yaxis={"visible": False, "range": span[::-1], "scaleanchor": "x", "constrain": "domain"},
        annotations=[drawing.thinning_notice(notice)] if step > 1 else [],
    )
