"""Draw the genes of the individuals that work on one task (one problem) as a heat map."""

from __future__ import annotations

import math

import numpy as np

from mfltga_core.engine.snapshot import TaskState
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import translucent
from mfltga_core.figures.run.dendrogram import genes_by_group

# Beyond these sizes, only every second, third or further individual or gene is drawn.
_MAX_ROWS = 200
_MAX_COLUMNS = 400


def population_figure(state: TaskState, colour: str) -> Figure:
    """Draw a row for each individual, best first, and a column for each gene.

    A larger value is darker, so a column of one shade is a gene on which the population has
    converged. If the task knows which genes belong together, each such group stands side by side.
    """
    task = state.task
    individuals = state.members  # Its shape is (individuals, genes).
    row_stride = math.ceil(len(individuals) / _MAX_ROWS)
    column_stride = math.ceil(task.length / _MAX_COLUMNS)
    genes = genes_by_group(task)[::column_stride]
    values = individuals[::row_stride, genes]
    largest_values = np.maximum(task.cardinalities[genes] - 1, 1)
    heat_map = {
        "type": "heatmap",
        "z": (values / largest_values).astype(np.float32),
        "customdata": values,
        "x": [drawing.escape(task.gene_name(gene)) for gene in genes],
        "y0": 1,
        "dy": row_stride,
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, translucent(colour, 0.08)], [1, colour]],
        "showscale": False,
        "hovertemplate": "rank %{y}<br>%{x} is %{customdata}<extra></extra>",
    }
    has_groups = task.group_of.max() >= 0
    x_title = f"genes, {task.group_noun} by {task.group_noun}" if has_groups else "genes"
    x_axis = drawing.axis(x_title, type="category", showticklabels=False, showgrid=False, ticks="")
    rank_ticks = sorted({1, (len(individuals) + 1) // 2, len(individuals)})
    y_axis = drawing.axis(
        "rank", autorange="reversed", showgrid=False, ticks="", tickvals=rank_ticks
    )
    notices = []
    if values.size < individuals.size:
        text = f"Thinned to {len(values):,} individuals and {len(genes):,} genes"
        notices.append(drawing.omission_notice(text))
    return drawing.figure([heat_map], xaxis=x_axis, yaxis=y_axis, annotations=notices)
