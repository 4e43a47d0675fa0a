"""Figures of *transfer*, the passing of genes between tasks that share one population.

Each individual works on one task, so genes pass when a *mixed pair* mates: two parents that work on
different tasks. Such a pair is *helpful* if its offspring is an improvement, and its *gain* is the
size of that improvement. A `TaskState` has the running totals of all three for the task that
received the genes. Time is counted in evaluations, each of which scores one candidate solution.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from mfltga_core.engine.counters import GAIN, HELPFUL_PAIRS, MIXED_PAIRS
from mfltga_core.engine.likeness import LikenessScores
from mfltga_core.engine.snapshot import TaskState
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import MUTED, task_colour, translucent

# These labels are in the order of the fields of `LikenessScores`.
_LIKENESS_MEASURES = ("Linkage", "Good solutions")


def mixed_pairs_figure(state: TaskState, colour: str) -> Figure:
    """Draw how many mixed pairs one task has tried so far, and how many of them were helpful."""
    tried = _running_total(state, MIXED_PAIRS, MUTED, name="tried")
    helpful = _running_total(state, HELPFUL_PAIRS, colour, name="gained")
    return _running_totals_figure([tried, helpful])


def gain_figure(state: TaskState, colour: str) -> Figure:
    """Draw the total gain that one task has had from mixed pairs so far."""
    return _running_totals_figure([_running_total(state, GAIN, colour)])


def rate_figure(states: Sequence[TaskState], evaluations: int) -> Figure:
    """Draw the chance of transfer to each task, for a run that adapts this chance as it goes.

    `evaluations` is the run's present total, up to which the latest chance is drawn.
    """
    traces = []
    for task, state in enumerate(states):
        if state.rate is None:
            continue
        dash = "dash" if task % 2 else "solid"  # Two lines that coincide can then both be seen.
        traces.append(
            drawing.trace(
                "lines",
                np.append(state.rate.evaluations, evaluations),
                np.append(state.rate.values, state.rate.values[-1]),
                f"to task {task + 1}",
                line={"color": task_colour(task), "width": 2, "shape": "hv", "dash": dash},
                hovertemplate="%{y:.2f} after %{x:,.0f} evaluations<extra></extra>",
            )
        )
    return drawing.figure(
        traces,
        xaxis=drawing.axis("evaluations", nticks=8, range=[0, max(evaluations, 1)]),
        yaxis=drawing.axis(range=[0, 1.05], dtick=0.5),
    )


def likeness_figure(
    pairs: Mapping[str, LikenessScores], ends: Sequence[str] = ("unrelated", "identical")
) -> Figure:
    """Draw two bars for each named pair of tasks, which show how alike the tasks are.

    One bar is for their linkage (which genes depend on each other), and one is for their good
    solutions. A measure is None while it is too early to tell. `ends` labels the axis at 0 and 1.
    """
    labels = []
    values = []
    for name, likeness in pairs.items():
        for measure, value in zip(_LIKENESS_MEASURES, likeness, strict=True):
            labels.append(f"{measure} {name}".strip())
            values.append(value)
    lengths = [value or 0 for value in values]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": lengths,
        "y": labels,
        "text": ["too early" if value is None else f"{value:z.2f}" for value in values],
        "textposition": "outside",
        "cliponaxis": False,
        "marker": {"color": [task_colour(row % 2) for row in range(len(labels))]},
        "hoverinfo": "skip",
    }
    x_start = min(0, 1.4 * min(lengths))  # This leaves room for the text beside a negative bar.
    return drawing.figure(
        [bars],
        xaxis=drawing.axis(range=[x_start - 0.02, 1.12], tickvals=[0, 1], ticktext=list(ends)),
        yaxis=drawing.axis(autorange="reversed", ticklabelstandoff=8),
        bargap=0.45,
    )


def _running_total(state: TaskState, column: int, colour: str, name: str = "") -> Trace:
    """Return one column of the task's running totals as a line with the area under it shaded."""
    return drawing.trace(
        "lines",
        state.transfer.evaluations,
        state.transfer.values[:, column],
        name,
        line={"color": colour, "width": 2},
        fill="tozeroy",
        fillcolor=translucent(colour, 0.15),
        hovertemplate="%{y:,.6~r} after %{x:,.0f} evaluations<extra></extra>",
    )


def _running_totals_figure(traces: list[Trace]) -> Figure:
    return drawing.figure(
        traces,
        xaxis=drawing.axis("evaluations", nticks=5),
        yaxis=drawing.axis(rangemode="tozero", nticks=5),
    )
