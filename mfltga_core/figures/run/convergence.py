"""The convergence figure: the best value so far against evaluations, for runs on the same tasks.

An *evaluation* is the scoring of one candidate solution, and a *task* is one problem to optimise.
The figure is a stack of plots that share their horizontal axis. There is one for each task and,
if there are several tasks, an overall plot on top. That one shows the mean *gap*, the rescaled
distance from the best value (see `gaps.py`). This module decides what each plot shows and where
it goes, and `convergence_plot.py` draws it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.engine.snapshot import Curve, Snapshot
from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import Stroke
from mfltga_core.figures.run.convergence_plot import ConvergencePlot, PlotContent, PlottedRun
from mfltga_core.figures.run.gaps import GapScale, SeedCurves, gap_scales, mean_gap

# This share of the figure's height is left between two plots, for the title of the lower one.
_TITLE_HEIGHT = 0.075
# A logarithmic axis cannot begin at 0 evaluations, so it begins here.
_LOG_AXIS_START = 100


class Series(NamedTuple):
    """One run to draw."""

    label: str
    stroke: Stroke  # the colour and dashes of its line
    snapshot: Snapshot  # its state at the moment shown
    spread: SeedCurves | None = None  # the same run with other seeds, which is drawn as a band


class AxisOptions(NamedTuple):
    """The reader's choices of how the figure is drawn."""

    each_task: bool = True  # Whether each task has its own plot under the overall one.
    log_gap: bool = False  # Whether every plot shows gaps, on a logarithmic axis.
    log_evaluations: bool = False  # Whether the horizontal axis is logarithmic.


def convergence_figure(
    series: Sequence[Series], horizon: float = 0, axes: AxisOptions | None = None
) -> Figure:
    """Draw the runs together. The horizontal axis reaches at least `horizon` evaluations."""
    axes = axes or AxisOptions()
    x_end = max(horizon, 1, *(run.snapshot.evaluations for run in series))
    x_start = min(_LOG_AXIS_START, x_end / 10) if axes.log_evaluations else 0
    contents = _plot_contents(series, axes)
    traces: list[Trace] = []
    layout: dict[str, Any] = {"annotations": []}
    for row, content in enumerate(contents):
        is_first = row == 0
        plot = ConvergencePlot(content, x_start, x_end, is_log=axes.log_gap)
        suffix = "" if is_first else str(row + 1)  # Plotly names its axes y, y2, y3 and so on.
        run_traces = drawing.mark_live(plot.run_traces(in_legend=is_first), suffix)
        for trace in (plot.optimum_line(), *plot.band_traces(), *run_traces):
            traces.append(trace | {"yaxis": f"y{suffix}"})

        # These are shares of the figure's height, measured from its bottom.
        top = 1.0 if is_first else 1 - row / len(contents) - _TITLE_HEIGHT
        bottom = max(1 - (row + 1) / len(contents), 0)
        ticks = plot.y_axis_settings(plot_count=len(contents))
        layout[f"yaxis{suffix}"] = drawing.axis(domain=[bottom, top], **ticks)
        layout["annotations"].append(
            drawing.caption(
                plot.title, x=0, y=top, xanchor="left", yanchor="bottom", font={"size": 12}
            )
        )
    x_ticks: dict[str, Any] = {"type": "log", "dtick": 1} if axes.log_evaluations else {"nticks": 5}
    lowest_y_axis = traces[-1]["yaxis"]
    layout["xaxis"] = drawing.axis(
        "evaluations, all tasks together", anchor=lowest_y_axis, tickformat="~s", **x_ticks
    )
    return drawing.figure(traces, margin={"l": 42, "r": 8, "t": 20, "b": 6}, **layout)


def _plot_contents(series: Sequence[Series], axes: AxisOptions) -> list[PlotContent]:
    """Return what each plot shows, from top to bottom."""
    spreads = [run.spread for run in series if run.spread]
    scales = gap_scales([run.snapshot for run in series], spreads, relative=axes.log_gap)
    tasks = [
        _task_content(series, index, scale, as_gaps=axes.log_gap)
        for index, scale in enumerate(scales)
    ]
    if len(tasks) == 1:
        return tasks
    are_optima_known = all(task.optimum is not None for task in tasks)
    subtitle = _gap_title(are_optima_known) if axes.log_gap else ""
    overall = PlotContent(
        title=f"<b>Overall</b> {subtitle}",
        runs=[_mean_over_tasks(run, scales) for run in series],
        optimum=0.0 if are_optima_known else None,
        best=0.0,
    )
    return [overall, *tasks] if axes.each_task else [overall]


def _task_content(
    series: Sequence[Series], index: int, scale: GapScale, *, as_gaps: bool
) -> PlotContent:
    """Return the plot of the task with this index, in its own values or as gaps."""
    task = scale.task
    best_value = task.value(scale.best_cost)
    is_optimum_known = task.optimum is not None and not task.beats_optimum(best_value)
    runs = []
    for run in series:
        state = run.snapshot.tasks[index]
        curve = state.curve
        seed_values = run.spread.values[index] if run.spread else None
        if as_gaps:
            curve = Curve(curve.evaluations, scale.to_gaps(curve.values))
            seed_values = None if seed_values is None else scale.to_gaps(seed_values)
        is_solved = state.evaluations_to_optimum is not None
        runs.append(_plotted_run(run, curve, seed_values, is_solved=is_solved))
    heading = f"<b>Task {index + 1}</b> "
    if as_gaps:
        zero_gap = 0.0 if is_optimum_known else None
        return PlotContent(heading + _gap_title(is_optimum_known), runs, zero_gap, best=0.0)
    optimum = task.optimum if is_optimum_known else None
    return PlotContent(heading + words.value_noun(task), runs, optimum, best_value)


def _mean_over_tasks(run: Series, scales: Sequence[GapScale]) -> PlottedRun:
    """Return a run as the overall plot shows it. It counts as solved once all its tasks are."""
    seed_gaps = None
    if run.spread:
        gaps_by_task = [
            scale.to_gaps(values) for scale, values in zip(scales, run.spread.values, strict=True)
        ]
        seed_gaps = np.mean(gaps_by_task, axis=0)
    is_solved = all(state.evaluations_to_optimum is not None for state in run.snapshot.tasks)
    return _plotted_run(run, mean_gap(run.snapshot, scales), seed_gaps, is_solved=is_solved)


def _plotted_run(
    run: Series, curve: Curve, seed_values: Floats | None, *, is_solved: bool
) -> PlottedRun:
    seed_curves = None
    if run.spread and seed_values is not None:
        seed_curves = Curve(run.spread.evaluations, seed_values)
    return PlottedRun(
        run.label, run.stroke, run.snapshot.evaluations, curve, seed_curves, is_solved
    )


def _gap_title(is_optimum_known: bool) -> str:
    return "gap to the optimum" if is_optimum_known else "gap to the best seen"
