"""What one task has had from the others, over time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from mfltga_core.engine.counters import GAIN, HELPFUL_PAIRS, MIXED_PAIRS
from mfltga_core.engine.likeness import Alike
from mfltga_core.engine.snapshot import TaskState
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import MUTED, task_colour, translucent


def mixed_pairs_figure(state: TaskState, colour: str) -> Figure:
    return _running_totals(
        [_area(state, MIXED_PAIRS, MUTED, "tried"), _area(state, HELPFUL_PAIRS, colour, "gained")]
    )


def gain_figure(state: TaskState, colour: str) -> Figure:
    return _running_totals([_area(state, GAIN, colour, "")])


def rate_figure(states: Sequence[TaskState], evaluations: int) -> Figure:
    """The learnt chance of transfer to each task, up to the present total."""
    traces = [
        drawing.trace(
            "lines",
            np.append(state.rate.evaluations, evaluations),
            np.append(state.rate.values, state.rate.values[-1]),
            f"to task {index + 1}",
            line={
                "color": task_colour(index),
                "width": 2,
                "shape": "hv",
                "dash": "dash" if index % 2 else "solid",
            },
            hovertemplate="%{y:.2f} after %{x:,.0f} evaluations<extra></extra>",
        )
        for index, state in enumerate(states)
        if state.rate
    ]
    across = drawing.axis("evaluations", nticks=8, range=[0, max(evaluations, 1)])
    return drawing.figure(traces, xaxis=across, yaxis=drawing.axis(range=[0, 1.05], dtick=0.5))


def likeness_figure(
    pairs: Mapping[str, Alike], ends: Sequence[str] = ("unrelated", "identical")
) -> Figure:
    rows = [
        (f"{what} {name}".strip(), value)
        for name, alike in pairs.items()
        for what, value in zip(("Linkage", "Good solutions"), alike, strict=True)
    ]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [value or 0 for _, value in rows],
        "y": [label for label, _ in rows],
        "text": ["too early" if value is None else f"{value:z.2f}" for _, value in rows],
        "textposition": "outside",
        "cliponaxis": False,
        "marker": {"color": [task_colour(row % 2) for row in range(len(rows))]},
        "hoverinfo": "skip",
    }
    least = min(0, *(1.4 * (value or 0) for _, value in rows))
    ticks = {"tickvals": [0, 1], "ticktext": list(ends)}
    return drawing.figure(
        [bars],
        xaxis=drawing.axis(range=[least - 0.02, 1.12], **ticks),
        yaxis=drawing.axis(autorange="reversed", ticklabelstandoff=8),
        bargap=0.45,
    )


def _area(state: TaskState, column: int, colour: str, name: str) -> Trace:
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


def _running_totals(traces: list[Trace]) -> Figure:
    return drawing.figure(
        traces,
        xaxis=drawing.axis("evaluations", nticks=5),
        yaxis=drawing.axis(rangemode="tozero", nticks=5),
    )
