"""The individuals skilled in one task, as a heat map."""

from __future__ import annotations

import math

import numpy as np

from mfltga_core.engine.snapshot import TaskState
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import translucent
from mfltga_core.figures.run.dendrogram import genes_by_group

_MOST_ROWS, _MOST_COLUMNS = 200, 400


def population_figure(state: TaskState, colour: str) -> Figure:
    """A row for each individual, best first. A column of one shade is a gene that has converged."""
    task, members = state.task, state.members
    row_step = math.ceil(len(members) / _MOST_ROWS)
    column_step = math.ceil(task.length / _MOST_COLUMNS)
    genes = genes_by_group(task)[::column_step]
    values = members[::row_step, genes]
    heat = {
        "type": "heatmap",
        "z": (values / np.maximum(task.cardinalities[genes] - 1, 1)).astype(np.float32),
        "customdata": values,
        "x": [drawing.plain(task.gene_name(gene)) for gene in genes],
        "y0": 1,
        "dy": row_step,
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, translucent(colour, 0.08)], [1, colour]],
        "showscale": False,
        "hovertemplate": "rank %{y}<br>%{x} is %{customdata}<extra></extra>",
    }
    notice = f"Thinned to {len(values):,} individuals and {len(genes):,} genes"
    order = (
        f"genes, {task.group_noun} by {task.group_noun}" if task.group_of.max() >= 0 else "genes"
    )
    ranks = sorted({1, (len(members) + 1) // 2, len(members)})
    return drawing.figure(
        [heat],
        xaxis=drawing.axis(order, type="category", showticklabels=False, showgrid=False, ticks=""),
        yaxis=drawing.axis("rank", autorange="reversed", showgrid=False, ticks="", tickvals=ranks),
        annotations=[drawing.thinning_notice(notice)] if values.size < members.size else [],
    )
