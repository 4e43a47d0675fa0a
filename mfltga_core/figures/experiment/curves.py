"""Line charts of an experiment's many runs, with one line for each algorithm.

`group` is the index of a group of tasks that are solved together, and `setting` that of one
combination of parameter values. An *evaluation* is the scoring of one candidate solution. The
*normalised objective* rescales a task's values so that 0 is the best seen or possible and 1 is the
worst. The *expected running time* of a task is what all runs spent until they solved it or
ended, on all their tasks together, divided by the number of runs that solved it.

Where there is nothing to draw, a function returns a sentence that says why, in place of a figure.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from statistics import geometric_mean
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.paper.comparison_tables import trap_rows
from mfltga_core.experiments.statistics import curves
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.experiments.statistics.significance import mean_with_margin
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import STROKES, translucent

_NO_RUNS_YET = "No run of this pair has finished yet."


class _SweepPoint(NamedTuple):
    """One algorithm's result at one value of a parameter."""

    label: str  # the parameter's value
    mean: float
    margin: float  # half the length of the error bar, or 0 for none


def mean_progress_figure(
    analysis: Analysis, group: int, setting: int, task: int | None = None
) -> Figure | str:
    """Draw the mean normalised objective against evaluations, with its confidence band.

    `task` is the index of one task in the group. Without it, the tasks are averaged.
    """
    objectives = curves.normalised_objectives(analysis, group, setting)
    if not objectives:
        return _NO_RUNS_YET
    evaluations = curves.plotted_totals(analysis, group, setting)
    bands = []
    mean_lines = []
    for algorithm, runs in objectives.items():  # `runs` has the shape (runs, tasks, evaluations).
        run_curves = runs.mean(axis=1) if task is None else runs[:, task]
        mean, margin = mean_with_margin(run_curves)
        band_colour = translucent(STROKES[algorithm].colour, 0.18)
        bands.append(drawing.band(evaluations, mean + margin, mean - margin, band_colour))
        mean_lines.append(_algorithm_line(algorithm, evaluations, mean, "%{y:.4f} after %{x:,.0f}"))
    return drawing.figure(
        [*bands, *mean_lines],
        xaxis=_evaluations_axis(evaluations[0], evaluations[-1]),
        yaxis=drawing.axis("normalised objective"),
    )


def solved_figure(analysis: Analysis, group: int, setting: int) -> Figure | str:
    """Draw the share of runs that have reached the optimum, counting each task of a run apart."""
    samples = curves.samples_of(analysis, group, setting)
    if not samples:
        return _NO_RUNS_YET
    # For each algorithm, the evaluations that its runs needed: ascending, and infinite if unsolved.
    needed = {algorithm: curves.solved_totals(samples, algorithm) for algorithm in samples[0]}
    if not any(np.isfinite(totals).any() for totals in needed.values()):
        is_optimum_known = any(len(totals) for totals in needed.values())
        if is_optimum_known:
            return "No run reached an optimum."
        return "These tasks' optima are not known."
    evaluations = curves.plotted_totals(analysis, group, setting)
    earliest_success = min(totals[0] for totals in needed.values())
    first = max(evaluations[0], earliest_success / 3)  # Every line is at 0 before this.
    last = evaluations[-1]
    traces = []
    for algorithm, totals in needed.items():
        steps = np.unique(np.clip([first, *totals, last], first, last))
        shares = np.searchsorted(totals, steps, side="right") / len(totals)
        hover = "%{y:.0%} after %{x:,.0f}"
        traces.append(_algorithm_line(algorithm, steps, shares, hover, as_steps=True))
    y_axis = drawing.axis("runs solved", tickformat=".0%", range=[-0.03, 1.03])
    return drawing.figure(traces, xaxis=_evaluations_axis(first, last), yaxis=y_axis)


def sweep_figures(
    analysis: Analysis, group: int, setting: int, parameter: str
) -> tuple[Figure | str, Figure | str]:
    """Draw the final normalised objective, and the expected running time, against one parameter.

    Every other parameter keeps the value that it has in `setting`.
    """
    plan = analysis.plan
    values = plan.parameters[parameter]
    if not any(isinstance(value, str) for value in values):
        values = tuple(sorted(values))
    labels = [drawing.escape(str(value)) for value in values]
    objectives: dict[str, list[_SweepPoint]] = {}
    running_times: dict[str, list[_SweepPoint]] = {}
    for value, label in zip(values, labels, strict=True):
        varied_setting = plan.settings.index(plan.settings[setting] | {parameter: value})
        samples = curves.samples_of(analysis, group, varied_setting)
        runs_by_algorithm = curves.normalised_objectives(analysis, group, varied_setting)
        for algorithm, runs in runs_by_algorithm.items():
            final_objectives = runs[:, :, -1].mean(axis=1)  # for each run, the mean over its tasks
            mean, margin = mean_with_margin(final_objectives)
            point = _SweepPoint(label, float(mean), float(margin))
            objectives.setdefault(algorithm, []).append(point)
            # A task that no run has solved has no expected running time.
            task_times = [sample[algorithm].expected_total for sample in samples]
            if None not in task_times:
                mean_time = geometric_mean(max(time or 0, 1) for time in task_times)
                point = _SweepPoint(label, mean_time, margin=0)
                running_times.setdefault(algorithm, []).append(point)

    objective_figure: Figure | str = _NO_RUNS_YET
    if any(point.mean for points in objectives.values() for point in points):
        objective_figure = _sweep_figure(
            objectives, parameter, labels, "final normalised objective"
        )
    elif objectives:
        objective_figure = "Every run ended at the same, best value."
    if not running_times:
        return objective_figure, "No algorithm reached every task's optimum."
    return objective_figure, _sweep_figure(running_times, parameter, labels, "evaluations")


def _sweep_figure(
    points_by_algorithm: Mapping[str, Sequence[_SweepPoint]],
    parameter: str,
    value_labels: list[str],
    y_title: str,
) -> Figure:
    traces = []
    for algorithm, points in points_by_algorithm.items():
        labels, means, margins = map(list, zip(*points, strict=True))
        line = _algorithm_line(algorithm, labels, means, "%{y:,.4~r}")
        error_bars = {"array": margins, "visible": any(margins), "thickness": 1.2}
        traces.append(line | {"mode": "lines+markers", "error_y": error_bars})
    x_axis = drawing.axis(parameter.replace("_", " "), type="category", categoryarray=value_labels)
    return drawing.figure(traces, xaxis=x_axis, yaxis=drawing.axis(y_title, rangemode="tozero"))


def trap_counts_figure(analysis: Analysis, block_size: int) -> Figure:
    """Redraw one panel of the MF-LTGA paper's Figure 4, with its results as rings, ours as lines.

    It shows the evaluations needed to solve a trap, a benchmark problem of m blocks of k bits,
    against m. `block_size` is k.
    """
    traces = []
    for algorithm in ("ltga", "mfltga"):
        label = ALGORITHMS[algorithm].label
        rows = [row for row in trap_rows(analysis, algorithm) if row.published.k == block_size]
        block_counts = [row.published.m for row in rows]
        our_evaluations: list[Any] = [row.evaluations for row in rows]  # None leaves a gap.
        our_line = _algorithm_line(algorithm, block_counts, our_evaluations, "%{y:,.0f}")
        paper_rings = drawing.trace(
            "markers",
            block_counts,
            [row.published.mean_evaluations for row in rows],
            f"{label}, paper",
            marker={"symbol": "circle-open", "size": 9, "color": STROKES[algorithm].colour},
            hovertemplate=f"{label}, paper: %{{y:,.0f}}<extra></extra>",
        )
        traces += [our_line | {"name": f"{label}, ours"}, paper_rings]
    return drawing.figure(
        traces,
        xaxis=drawing.axis("blocks m", dtick=5),
        yaxis=drawing.axis("evaluations needed", rangemode="tozero"),
    )


def _evaluations_axis(first: float, last: float) -> dict[str, Any]:
    """Return a log axis with ticks at 1, 3, 10, 30 and so on, or without the threes if long."""
    leading_digits = (1,) if last > 500 * first else (1, 3)
    ticks = [digit * 10**power for power in range(10) for digit in leading_digits]
    return drawing.axis(
        "evaluations, all tasks together", type="log", tickvals=ticks, tickformat="~s"
    )


def _algorithm_line(
    algorithm: str, x: ArrayLike, y: ArrayLike, hover: str, *, as_steps: bool = False
) -> Trace:
    """Return a line in the algorithm's own style. `hover` is a Plotly hover template."""
    label = ALGORITHMS[algorithm].label
    colour, dash = STROKES[algorithm]
    line = {"color": colour, "dash": dash, "width": 2.2, "shape": "hv" if as_steps else "linear"}
    template = f"{label}: {hover}<extra></extra>"
    return drawing.trace("lines", x, y, label, line=line, hovertemplate=template)
