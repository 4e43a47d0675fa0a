"""Figures of one crossover, step by step.

A crossover tries a series of *masks*, each of which is a set of genes. For each mask it swaps those
genes between the two parents. The *outcome* is that the swap is kept if it gives a better solution,
undone if it does not, or skipped if it would change nothing. One figure shows the individuals'
genes as *strips*, which are rows of tiles. The other shows the value that each mask gave.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.records import KEPT, SKIPPED, UNDONE
from mfltga_core.algorithms.replays import PairReplay
from mfltga_core.base.arrays import Flags, Floats, Ints
from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import (
    BAD,
    GOOD,
    HIGHLIGHT,
    INK,
    MUTED,
    PARENT_COLOURS,
    translucent,
)
from mfltga_core.problems.task import Task

# A strip shows its genes' values only if they need at most this many digits in all.
_MAX_DIGITS_IN_STRIP = 64
_MAX_GENES_WITH_HOVER = 400
# From this length on, there is no space between the tiles of a strip.
_MIN_GENES_WITHOUT_SPACING = 150
_STRIP_SPACING = 1.75
# The vertical axis always has room for four strips, so none moves when their number changes.
_STRIPS_Y_RANGE = (-5.9, 1.25)


class IndividualStrip(NamedTuple):
    """One individual, to be drawn as a row of tiles."""

    label: str
    genes: Ints
    value: float | None  # its score or cost, or None to show none
    from_second: Flags  # for each gene, whether it came from the second parent


def strips_figure(
    task: Task, strips: Sequence[IndividualStrip], order: Ints, mask: Collection[int] = ()
) -> Figure:
    """Draw the strips one under another, with their genes from left to right in `order`.

    A tile has the colour of the parent that gave the gene, and is darker for a larger value. The
    genes of `mask` get one frame, so they must be adjacent in `order`.
    """
    length = task.length
    heights = -_STRIP_SPACING * np.arange(len(strips))
    traces = []
    titles = []
    for y, strip in zip(heights, strips, strict=True):
        centres = np.column_stack([np.arange(length), np.full(length, y)])
        traces += _tiles(task, strip, order, centres)
        if length <= _MAX_GENES_WITH_HOVER:
            traces.append(_tile_texts(task, strip, order, centres))
        title = f"<b>{strip.label}</b>"
        if strip.value is not None:
            title += f"  {words.value_noun(task)} {words.number(strip.value)}"
        titles.append(
            drawing.caption(title, x=0, y=y + 0.5, yref="y", xanchor="left", yanchor="bottom")
        )
    if len(mask):
        mask_columns = np.flatnonzero(np.isin(order, list(mask)))
        centres = np.column_stack([np.full(len(heights), mask_columns.mean()), heights])
        frames = drawing.rectangles(centres, width=len(mask_columns), height=1.04)
        traces.append(drawing.lines(frames, HIGHLIGHT, width=2.5))
    return drawing.figure(
        traces,
        xaxis={"visible": False, "range": [-0.5 - length / 200, length * 1.005 - 0.5]},
        yaxis={"visible": False, "range": list(_STRIPS_Y_RANGE)},
        annotations=titles,
    )


def _tiles(task: Task, strip: IndividualStrip, order: Ints, centres: Floats) -> list[Trace]:
    """Return a strip's tiles as four traces: a light one and a dark one for each parent."""
    width = 0.88 if task.length < _MIN_GENES_WITHOUT_SPACING else 1
    # A gene's cardinality is the number of values that it can take.
    is_large = strip.genes[order] >= task.cardinalities[order] / 2
    traces = []
    for parent, colour in enumerate(PARENT_COLOURS):
        is_from_parent = strip.from_second[order] == parent
        for has_shade, opacity in ((~is_large, 0.25), (is_large, 0.7)):
            tiles = drawing.rectangles(centres[is_from_parent & has_shade], width, height=0.9)
            traces.append(drawing.filled(tiles, translucent(colour, opacity)))
    return traces


def _tile_texts(task: Task, strip: IndividualStrip, order: Ints, centres: Floats) -> Trace:
    """Return the hover text of a strip's tiles, and the values on them if those fit."""
    digits_per_gene = len(str(task.cardinalities.max() - 1))
    do_values_fit = task.length <= _MAX_DIGITS_IN_STRIP // digits_per_gene
    texts = [str(value) if do_values_fit else "" for value in strip.genes[order]]
    hover = [f"{drawing.escape(task.gene_name(gene))} is {strip.genes[gene]}" for gene in order]
    font = {"size": 11 if task.length <= 40 else 9, "color": INK}
    return drawing.trace("text", *centres.T, text=texts, textfont=font, hovertext=hover)


def pair_trials_figure(replay: PairReplay, current: int) -> Figure:
    """Draw `trials_figure` for a recorded crossover, with the better parent and better children."""
    task = replay.task
    # `task.value` turns values into costs, for which lower is better, and costs back into values.
    parent_cost = task.value(replay.parents.values).min()
    child_costs = task.value(replay.child_values).min(axis=1)
    return trials_figure(task, parent_cost, child_costs, replay.outcomes, current)


def trials_figure(task: Task, cost: float, costs: Floats, outcomes: Ints, current: int) -> Figure:
    """Draw a dot at the value that each mask gave, and a line at the value that it had to beat.

    `cost` is the cost before the first mask. `costs` and `outcomes` have an entry for each mask.
    Masks after the one with the index `current` are not shown yet.
    """
    values = drawing.hide_infeasible(task.value(np.append(cost, costs)))
    start_value = values[0]
    mask_values = values[1:]
    outcomes_so_far = outcomes[: current + 1]

    kept = np.flatnonzero(outcomes_so_far == KEPT)
    values_to_beat = np.append(start_value, mask_values[kept])
    step_x = np.concatenate([[0], kept + 1, [len(outcomes_so_far)]])
    step_y = np.append(values_to_beat, values_to_beat[-1])
    line = {"color": INK, "width": 1.5, "shape": "hv"}
    traces = [drawing.trace("lines", step_x, step_y, line=line)]

    for outcome, colour, size in ((UNDONE, BAD, 5), (KEPT, GOOD, 10)):
        masks = np.flatnonzero(outcomes_so_far == outcome)
        traces.append(
            drawing.trace(
                "markers",
                masks + 1,
                mask_values[masks],
                marker={"color": colour, "size": size},
                customdata=[str(mask) for mask in masks],  # A click sends it to the app.
                hovertemplate="mask %{x}: %{y:,.6~r}<extra></extra>",
            )
        )

    # Two invisible points span all the masks, so that the axes hold still as `current` advances.
    all_values = np.append(start_value, mask_values[outcomes != SKIPPED])
    x_extent = [0, len(outcomes) + 1]
    y_extent = np.array([np.fmin.reduce(all_values), np.fmax.reduce(all_values)])  # ignoring NaN
    invisible = {"color": MUTED, "opacity": 0}
    traces.append(drawing.trace("markers", x_extent, y_extent, marker=invisible))

    cursor = drawing.vertical_line(current + 1, HIGHLIGHT, width=1.5)
    return drawing.figure(
        traces,
        xaxis=drawing.axis("mask", nticks=3, tickangle=0),
        yaxis=drawing.axis(words.value_noun(task), nticks=5),
        shapes=[cursor | {"layer": "below"}],
    )
