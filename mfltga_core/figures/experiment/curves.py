"""Many runs at once: mean curves with bands, the share solved, and sweeps."""

from __future__ import annotations

from statistics import geometric_mean
from typing import Any

import numpy as np

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.paper.tables import trap_rows
from mfltga_core.experiments.statistics import curves
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.experiments.statistics.significance import mean_with_margin
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import STROKES, translucent

NOT_YET = "No run of this pair has finished yet."


def band_figure(
    analysis: Analysis, group: int, setting: int, task: int | None = None
) -> Figure | str:
    """The normalised objective of one task, or its mean over the tasks."""
    objectives = curves.normalised_objectives(analysis, group, setting)
    if not objectives:
        return NOT_YET
    moments, bands, means = curves.moments_of(analysis, group, setting), [], []
    for name, runs in objectives.items():
        mean, margin = mean_with_margin(runs.mean(axis=1) if task is None else runs[:, task])
        outline = [
            np.append(moments, moments[::-1]),
            np.append(mean + margin, (mean - margin)[::-1]),
        ]
        shade = translucent(STROKES[name].colour, 0.18)
        bands.append(drawing.filled(np.column_stack(outline)[None], shade))
        means.append(_line(name, moments, mean, "%{y:.4f} after %{x:,.0f}"))
    axes = {"xaxis": _totals_axis(*moments[[0, -1]]), "yaxis": drawing.axis("normalised objective")}
    return drawing.figure([*bands, *means], **axes)


def solved_figure(analysis: Analysis, group: int, setting: int) -> Figure | str:
    samples = curves.samples_of(analysis, group, setting)
    if not samples:
        return NOT_YET
    totals = {name: curves.solved_totals(samples, name) for name in samples[0]}
    if not any(np.isfinite(own).any() for own in totals.values()):
        known = any(map(len, totals.values()))
        return "No run reached an optimum." if known else "These tasks' optima are not known."
    first, last = curves.moments_of(analysis, group, setting)[[0, -1]]
    first = max(first, min(own[0] for own in totals.values()) / 3)
    traces = []
    for name, own in totals.items():
        steps = np.unique(np.clip([first, *own, last], first, last))
        shares = np.searchsorted(own, steps, side="right") / len(own)
        traces.append(_line(name, steps, shares, "%{y:.0%} after %{x:,.0f}", shape="hv"))
    share = drawing.axis("runs solved", tickformat=".0%", range=[-0.03, 1.03])
    return drawing.figure(traces, xaxis=_totals_axis(first, last), yaxis=share)


def sweep_figures(
    analysis: Analysis, group: int, setting: int, parameter: str
) -> tuple[Figure | str, Figure | str]:
    """The final objective and the expected running time as one parameter varies."""
    plan = analysis.plan
    values = plan.parameters[parameter]
    if not any(isinstance(value, str) for value in values):
        values = tuple(sorted(values))
    finals: dict[str, list[Any]] = {}
    times: dict[str, list[Any]] = {}
    labels = [drawing.plain(str(value)) for value in values]
    for value, label in zip(values, labels, strict=True):
        varied = plan.settings.index(plan.settings[setting] | {parameter: value})
        samples = curves.samples_of(analysis, group, varied)
        for name, runs in curves.normalised_objectives(analysis, group, varied).items():
            mean, margin = mean_with_margin(runs[:, :, -1].mean(axis=1))
            finals.setdefault(name, []).append((label, float(mean), float(margin)))
            each = [task[name].expected_running_time for task in samples]
            if None not in each:
                typical = geometric_mean(max(time or 0, 1) for time in each)
                times.setdefault(name, []).append((label, typical, 0))

    def figure(points: dict[str, list[Any]], title: str) -> Figure:
        traces = []
        for name, own in points.items():
            x, y, margin = map(list, zip(*own, strict=True))
            bars = {"array": margin, "visible": any(margin), "thickness": 1.2}
            traces.append(
                _line(name, x, y, "%{y:,.4~r}") | {"mode": "lines+markers", "error_y": bars}
            )
        steps = drawing.axis(parameter.replace("_", " "), type="category", categoryarray=labels)
        return drawing.figure(traces, xaxis=steps, yaxis=drawing.axis(title, rangemode="tozero"))

    level = "Every run ended at the same, best value." if finals else NOT_YET
    varies = any(mean for own in finals.values() for _, mean, _ in own)
    return (
        figure(finals, "final normalised objective") if varies else level,
        figure(times, "evaluations") if times else "No algorithm reached every task's optimum.",
    )


def trap_counts_figure(analysis: Analysis, k: int) -> Figure:
    """The paper's Figure 4 for one block size: its counts as rings, and ours as lines."""
    traces = []
    for name in ("ltga", "mfltga"):
        rows = [row for row in trap_rows(analysis, name) if row.published.k == k]
        blocks, label = [row.published.m for row in rows], ALGORITHMS[name].label
        ours = _line(name, blocks, [row.evaluations for row in rows], "%{y:,.0f}")
        ring = {"symbol": "circle-open", "size": 9, "color": STROKES[name].colour}
        printed = [row.published.mean_evaluations for row in rows]
        hover = f"{label}, paper: %{{y:,.0f}}<extra></extra>"
        traces += [
            ours | {"name": f"{label}, ours"},
            drawing.trace(
                "markers", blocks, printed, f"{label}, paper", marker=ring, hovertemplate=hover
            ),
        ]
    counts = drawing.axis("evaluations needed", rangemode="tozero")
    return drawing.figure(traces, xaxis=drawing.axis("blocks m", dtick=5), yaxis=counts)


def _totals_axis(first: float, last: float) -> dict[str, Any]:
    steps = (1,) if last > 500 * first else (1, 3)
    ticks = [step * 10**power for power in range(10) for step in steps]
    return drawing.axis(
        "evaluations, all tasks together", type="log", tickvals=ticks, tickformat="~s"
    )


def _line(name: str, x: Any, y: Any, hover: str, shape: str = "linear") -> Trace:
    label, (colour, dash) = ALGORITHMS[name].label, STROKES[name]
    line = {"color": colour, "dash": dash, "width": 2.2, "shape": shape}
    template = f"{label}: {hover}<extra></extra>"
    return drawing.trace("lines", x, y, label, line=line, hovertemplate=template)
