"""One crossover: the individuals as strips, and what each mask did."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.records import KEPT, SKIPPED, UNDONE
from mfltga_core.algorithms.replays import PairReplay
from mfltga_core.base.arrays import Flags, Floats, Ints
from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import BAD, GOOD, INK, LIT, MUTED, PARENTS, translucent
from mfltga_core.problems.task import Task

_MOST_LETTERED = 64
_MOST_HOVERED = 400


class Strip(NamedTuple):
    label: str
    genes: Ints
    value: float | None
    from_second: Flags  # which genes the second parent gave


def pair_trials_figure(replay: PairReplay, current: int) -> Figure:
    """Each mask's better child, against the better parent."""
    task = replay.task
    parent, children = task.value(replay.parents.values).min(), task.value(replay.child_values)
    return trials_figure(task, parent, children.min(axis=1), replay.outcomes, current)


def strips_figure(
    task: Task, strips: Sequence[Strip], order: Ints, mask: Collection[int] = ()
) -> Figure:
    """Genes stand in `order`, coloured by the parent that gave them, darker for larger values."""
    length, traces, labels = task.length, [], []
    rows = -1.75 * np.arange(len(strips))
    dark = task.cardinalities[order] / 2
    for row, strip in zip(rows, strips, strict=True):
        centres = np.column_stack([np.arange(length), np.full(length, row)])
        values = strip.genes[order]
        for side, colour in enumerate(PARENTS):
            for high, opacity in (False, 0.25), (True, 0.7):
                which = (strip.from_second[order] == side) & ((values >= dark) == high)
                tiles = drawing.boxes(centres[which], 0.88 if length < 150 else 1, 0.9)
                traces.append(drawing.filled(tiles, translucent(colour, opacity)))
        if length <= _MOST_HOVERED:
            letters = length <= _MOST_LETTERED // len(str(task.cardinalities.max() - 1))
            text = [str(value) if letters else "" for value in values]
            hover = [
                f"{drawing.plain(task.gene_name(gene))} is {strip.genes[gene]}" for gene in order
            ]
            font = {"size": 11 if length <= 40 else 9, "color": INK}
            traces.append(
                drawing.trace("text", *centres.T, text=text, textfont=font, hovertext=hover)
            )
        title = f"<b>{strip.label}</b>"
        if strip.value is not None:
            title += f"  {words.value_noun(task)} {words.number(strip.value)}"
        labels.append(
            drawing.caption(title, 0, row + 0.5, yref="y", xanchor="left", yanchor="bottom")
        )
    if len(mask):
        places = np.flatnonzero(np.isin(order, list(mask)))
        centres = np.column_stack([np.full(len(rows), places.mean()), rows])
        traces.append(drawing.lines(drawing.boxes(centres, len(places), 1.04), LIT, 2.5))
    return drawing.figure(
        traces,
        xaxis={"visible": False, "range": [-0.5 - length / 200, length * 1.005 - 0.5]},
        yaxis={"visible": False, "range": [-5.9, 1.25]},
        annotations=labels,
    )


def trials_figure(task: Task, cost: float, costs: Floats, outcomes: Ints, current: int) -> Figure:
    """What each mask up to `current` made, against the value that it had to beat."""
    values = drawing.feasible(task.value(np.append(cost, costs)))
    first, better, tried = values[0], values[1:], outcomes != SKIPPED
    outcomes = outcomes[: current + 1]
    kept = np.flatnonzero(outcomes == KEPT)
    levels = np.append(first, better[kept])
    steps = np.concatenate([[0], kept + 1, [len(outcomes)]])
    line = {"color": INK, "width": 1.5, "shape": "hv"}
    traces = [drawing.trace("lines", steps, np.append(levels, levels[-1]), line=line)]
    for outcome, colour, size in (UNDONE, BAD, 5), (KEPT, GOOD, 10):
        masks = np.flatnonzero(outcomes == outcome)
        traces.append(
            drawing.trace(
                "markers",
                masks + 1,
                better[masks],
                marker={"color": colour, "size": size},
                customdata=[str(mask) for mask in masks],
                hovertemplate="mask %{x}: %{y:,.6~r}<extra></extra>",
            )
        )
    # Invisible points hold both axes still while the masks go by.
    every = np.append(first, better[tried])
    extent = [0, len(tried) + 1], np.array([np.fmin.reduce(every), np.fmax.reduce(every)])
    traces.append(drawing.trace("markers", *extent, marker={"color": MUTED, "opacity": 0}))
    now = {"type": "line", "x0": current + 1, "x1": current + 1, "yref": "paper", "y0": 0, "y1": 1}
    return drawing.figure(
        traces,
        xaxis=drawing.axis("mask", nticks=3, tickangle=0),
        yaxis=drawing.axis(words.value_noun(task), nticks=5),
        shapes=[{**now, "line": {"color": LIT, "width": 1.5}, "layer": "below"}],
    )
