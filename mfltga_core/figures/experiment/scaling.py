"""Draws expected cost against problem size on log axes, with a panel for each family of problems.

`experiments/statistics/scaling.py` explains the points and the fitted lines.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from mfltga_core.experiments.results import Results
from mfltga_core.experiments.statistics.populations import NO_POPULATION
from mfltga_core.experiments.statistics.scaling import Growth, Scaling, SizePoint, scalings
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.experiment.charts import Chart
from mfltga_core.figures.palette import MUTED, STROKES

_MAX_PANELS = 12
_WAITING = "The picture needs finished runs with two seeds at every size."
_NOWHERE = np.array([np.nan])  # A trace with this coordinate appears only in the legend.
_PLAIN = "circle"
_AT_LADDER_END = "circle-open"
_UNSOLVED = "x-thin-open"
_MEANINGS = {
    _AT_LADDER_END: "best population is at an end",
    _UNSOLVED: "not solved at this cost",
}


def scaling_charts(results: Results) -> list[Chart]:
    """Return a chart for each family that a plan has at three sizes or more.

    The list is empty unless the plan sweeps the population.
    """
    return [
        Chart(scaling.name, _figure(scaling) if scaling.growths else _WAITING, _note(scaling))
        for scaling in scalings(results)[:_MAX_PANELS]
    ]


def _note(scaling: Scaling) -> str:
    budget = f" · budget {scaling.budget:,}" if scaling.budget else ""
    return f"each at its best population · 95% intervals{budget}"


def _figure(scaling: Scaling) -> Figure:
    points = [point for growth in scaling.growths for point in growth.points]
    traces = [_fitted_line(growth) for growth in scaling.growths]
    traces += [_markers(growth, scaling.unit) for growth in scaling.growths]
    symbols = {_symbol(point) for point in points}
    for symbol, meaning in _MEANINGS.items():
        if symbol in symbols:
            marker = _marker_style(MUTED, symbol)
            traces.append(drawing.trace("markers", _NOWHERE, _NOWHERE, meaning, marker=marker))
    sizes = sorted({point.size for point in points})
    x_axis = drawing.axis(f"{scaling.unit} in a task", type="log", tickvals=sizes)
    return drawing.figure(traces, xaxis=x_axis, yaxis=_cost_axis(list(map(_height, points))))


def _cost_axis(costs: Sequence[float]) -> dict[str, Any]:
    """Return a log axis with ticks at 1, 2, 5, 10 and so on, or only at the tens if it is long."""
    leading_digits = (1,) if max(costs) > 1000 * min(costs) else (1, 2, 5)
    ticks = [digit * 10**power for power in range(13) for digit in leading_digits]
    return drawing.axis("expected cost, evaluations", type="log", tickvals=ticks, tickformat="~s")


def _fitted_line(growth: Growth) -> Trace:
    """Return the line, whose entry in the legend gives the slope or says that there is none."""
    colour, dash = STROKES[growth.algorithm]
    line = {"color": colour, "dash": dash, "width": 2}
    if not growth.slope:
        name = f"{growth.label}: too few sizes solved for a slope"
        return drawing.trace("lines", _NOWHERE, _NOWHERE, name, line=line)
    name = f"{growth.label}: slope {growth.slope.text}"
    return drawing.trace("lines", list(growth.log_costs), growth.fitted_costs(), name, line=line)


def _markers(growth: Growth, unit: str) -> Trace:
    colour = STROKES[growth.algorithm].colour
    heights = np.array([_height(point) for point in growth.points])
    lows, highs = np.array([_cost_range(point) for point in growth.points]).T
    error_bars = {"array": highs - heights, "arrayminus": heights - lows, "symmetric": False}
    return drawing.trace(
        "markers",
        [point.size for point in growth.points],
        heights,
        marker=_marker_style(colour, [_symbol(point) for point in growth.points]),
        error_y=error_bars | {"color": colour, "thickness": 1.2, "width": 3},
        hovertext=[_hover(growth.label, point, unit) for point in growth.points],
    )


def _marker_style(colour: str, symbol: str | list[str]) -> dict[str, Any]:
    return {"color": colour, "symbol": symbol, "size": 9, "line": {"color": colour, "width": 2}}


def _symbol(point: SizePoint) -> str:
    if not point.log_cost:
        return _UNSOLVED
    return _AT_LADDER_END if point.ladder_end else _PLAIN


def _height(point: SizePoint) -> float:
    """Return the expected cost or, without a solved run, what it would be had just one been."""
    if point.log_cost:
        return float(np.exp(point.log_cost.value))
    return max(float(point.side.spent.sum()), 1)


def _cost_range(point: SizePoint) -> tuple[float, float]:
    """Return the ends of a point's error bar. Both are at the point if it has no interval."""
    if point.log_cost and (interval := point.log_cost.interval):
        return float(np.exp(interval.low)), float(np.exp(interval.high))
    return _height(point), _height(point)


def _hover(label: str, point: SizePoint, unit: str) -> str:
    run_count = len(point.side.spent)
    cost = f"{_height(point):,.0f} evaluations" if point.log_cost else "not solved"
    lines = [
        f"{label}, {point.size:,} {unit}: {cost}",
        f"{run_count - point.side.unsolved} of {run_count} runs solved",
    ]
    if point.population != NO_POPULATION:
        ladder_end = f", the {point.ladder_end} tried" if point.ladder_end else ""
        lines.append(f"best population {point.population:,}{ladder_end}")
    return "<br>".join(lines)
