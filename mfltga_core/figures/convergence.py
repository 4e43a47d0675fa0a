"""The best value so far against total evaluations, for several runs on the same tasks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mfltga_core.engine.snapshot import Curve, Snapshot
from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import GOOD, PAPER, Stroke
from mfltga_core.problems.task import Task

_TITLE_SHARE = 0.075  # of the plot's height, above each of its parts


class Series(NamedTuple):
    label: str
    stroke: Stroke
    snapshot: Snapshot


def normalised(snapshots: Sequence[Snapshot]) -> list[Curve]:
    """Each run's mean over tasks of (f - best) / (worst - best): 0 is best.

    The bounds are pooled over all the runs, and take in the optimum where it is known.
    """
    bounds = []
    for states in zip(*(snapshot.tasks for snapshot in snapshots), strict=True):
        task = states[0].task
        known = [] if task.optimum is None else [task.optimum]
        costs = task.value(np.concatenate([known, *(state.curve.values for state in states)]))
        bounds.append((costs.min(), np.ptp(costs) or 1.0))
    curves = []
    for snapshot in snapshots:
        moments = np.unique(np.concatenate([state.curve.evaluations for state in snapshot.tasks]))
        shares = [
            (state.task.value(state.curve.at(moments)) - best) / span
            for state, (best, span) in zip(snapshot.tasks, bounds, strict=True)
        ]
        curves.append(Curve(moments, np.mean(shares, axis=0)))
    return curves


def convergence_figure(series: Sequence[Series], horizon: float = 0) -> Figure:
    """The normalised objective, then each task in its own terms. The axis reaches `horizon`."""
    snapshots = [each.snapshot for each in series]
    tasks = [state.task for state in snapshots[0].tasks]
    horizon = max(horizon, 1, *(snapshot.evaluations for snapshot in snapshots))
    parts = [
        _Part(
            f"<b>Task {index + 1}</b> {words.value_noun(task)}",
            [snapshot.tasks[index].curve for snapshot in snapshots],
            task.optimum,
            [snapshot.tasks[index].evaluations_to_optimum is not None for snapshot in snapshots],
        )
        for index, task in enumerate(tasks)
    ]
    if len(tasks) > 1:
        solved = np.all([part.solved for part in parts], axis=0).tolist()
        overall = _Part("<b>Overall</b>", normalised(snapshots), _zero(tasks), solved)
        parts.insert(0, overall)
    traces: list[Trace] = []
    layout: dict[str, Any] = {"annotations": []}
    for row, part in enumerate(parts):
        suffix, top = str(row + 1) if row else "", 1 - row / len(parts) - _TITLE_SHARE
        goal, *own = _part_traces(series, part, horizon, in_legend=row == 0)
        traces += [{**made, "yaxis": f"y{suffix}"} for made in (goal, *drawing.live(own, suffix))]
        domain = [max(1 - (row + 1) / len(parts), 0), top]
        layout[f"yaxis{suffix}"] = drawing.axis(domain=domain, nticks=4)
        key = "" if part.optimum is None else f"  <span style='color:{GOOD}'>··· optimum</span>"
        layout["annotations"].append(
            drawing.caption(
                part.title + key, 0, top, xanchor="left", yanchor="bottom", font={"size": 12}
            )
        )
    anchor = traces[-1]["yaxis"]
    layout["xaxis"] = drawing.axis("evaluations, all tasks together", anchor=anchor, nticks=5)
    return drawing.figure(traces, margin={"l": 42, "r": 8, "t": 0, "b": 6}, **layout)


class _Part(NamedTuple):
    title: str
    curves: list[Curve]
    optimum: float | None
    solved: list[bool]


def _zero(tasks: Sequence[Task]) -> float | None:
    return None if any(task.optimum is None for task in tasks) else 0.0


def _part_traces(
    series: Sequence[Series], part: _Part, horizon: float, in_legend: bool
) -> list[Trace]:
    # This line also holds the axis open, so the range stays automatic and a user's zoom is kept.
    level = part.curves[0].values[0] if part.optimum is None else part.optimum
    goal = {"color": GOOD, "width": 0 if part.optimum is None else 1.2, "dash": "2px,3px"}
    traces = [drawing.trace("lines", [0, horizon], [level] * 2, line=goal)]
    for each, curve in zip(series, part.curves, strict=True):
        colour, dash = each.stroke
        traces.append(
            drawing.trace(
                "lines",
                np.append(curve.evaluations, each.snapshot.evaluations),
                np.append(curve.values, curve.values[-1]),
                each.label,
                showlegend=in_legend,
                line={"color": colour, "dash": dash, "width": 2.2, "shape": "hv"},
                hovertemplate=f"{each.label}: %{{y:,.6~r}} after %{{x:,.0f}}<extra></extra>",
            )
        )
    heads = {
        "color": [each.stroke.colour for each in series],
        "symbol": ["star" if solved else "circle" for solved in part.solved],
        "size": [14 if solved else 9 for solved in part.solved],
        "opacity": 1,
        "line": {"color": PAPER, "width": 1},
    }
    ends = [each.snapshot.evaluations for each in series]
    values = [curve.values[-1] for curve in part.curves]
    return [*traces, drawing.trace("markers", ends, values, marker=heads)]
