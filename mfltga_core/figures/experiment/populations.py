"""A figure of how each algorithm's expected cost depends on its population.

`experiments/statistics/populations.py` defines the expected cost, and chooses the best population.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.experiments.statistics.populations import PopulationCurve
from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import INK, MUTED, PAPER, STROKES

# Populations without a value are crosses, in a row for each curve above all the values. This is
# the distance between those rows, as a share of the height that the values take.
_CROSS_ROW_SPACING = 0.1
_MAX_FEASIBLE_GAP = 1e30  # A larger gap comes from the penalty of an infeasible solution.


def populations_figure(curves: Mapping[str, PopulationCurve], shown_population: int) -> Figure:
    """Draw a curve for each role, with a star at its best and a line at `shown_population`.

    If no run at all was solved, there is no expected cost, and the curves show how far the runs
    fell short. Each point carries its population as text, so that it can be clicked.
    """
    shows_costs = any(curve.is_ever_solved for curve in curves.values())
    values = {role: _values(curve, shows_costs) for role, curve in curves.items()}
    all_values = np.concatenate(list(values.values()))
    traces = []
    for row, (role, curve) in enumerate(curves.items(), start=1):
        cross_height = _cross_height(all_values, row, is_log=shows_costs)
        traces += _curve_traces(curve, values[role], cross_height, STROKES[role].colour)

    # Positions are logarithms on a linear axis, since Plotly places lines and labels on a
    # logarithmic one by different rules.
    populations = sorted({shown_population}.union(*(curve.sides for curve in curves.values())))
    ticks = [
        f"<b>{size:,}</b>" if size == shown_population else f"{size:,}" for size in populations
    ]
    x_axis = drawing.axis("population", tickvals=np.log(populations), ticktext=ticks)
    shown_x = float(np.log(shown_population))
    label = drawing.caption("current", x=shown_x, xref="x", yanchor="bottom")
    return drawing.figure(
        traces,
        xaxis=x_axis,
        yaxis=_y_axis(shows_costs),
        shapes=[drawing.vertical_line(shown_x, MUTED, width=1.5) | {"layer": "below"}],
        annotations=[label],
        margin={"l": 6, "r": 6, "t": 18, "b": 6},
    )


def _values(curve: PopulationCurve, shows_costs: bool) -> Floats:
    """Return the height of the curve at each population, or NaN where it has none."""
    if shows_costs:
        costs = np.array([max(side.expected_cost, 1) for side in curve.sides.values()])
        return np.where(np.isfinite(costs), costs, np.nan)
    gaps = np.array([curve.median_gap(population) for population in curve.sides])
    return np.where(gaps < _MAX_FEASIBLE_GAP, gaps, np.nan)


def _cross_height(values: Floats, row: int, is_log: bool) -> float:
    known = values[np.isfinite(values)]
    share = row * _CROSS_ROW_SPACING
    if is_log:
        return float(known.max() * max(known.max() / known.min(), 2) ** share)
    return float((known.max(initial=0) or 1) * (1 + share))


def _curve_traces(
    curve: PopulationCurve, values: Floats, cross_height: float, colour: str
) -> list[Trace]:
    """Return the line, which breaks where there is no value, and the points."""
    populations = list(curve.sides)
    x = np.log(populations)
    is_missing = np.isnan(values)
    is_best = np.equal(populations, curve.best) & ~is_missing
    marker = {
        "color": colour,
        "symbol": np.select([is_missing, is_best], ["x", "star"], default="circle").tolist(),
        "size": np.where(is_best, 17, 9).tolist(),
        "opacity": 1,
        "line": {"color": [INK if best else PAPER for best in is_best], "width": 1},
    }
    points = drawing.trace(
        "markers",
        x,
        np.where(is_missing, cross_height, values),
        marker=marker,
        hovertext=[_hover_text(curve, population) for population in populations],
        customdata=[str(population) for population in populations],
    )
    line = drawing.trace("lines", x, values, curve.name, line={"color": colour, "width": 2})
    return [line, points]


def _hover_text(curve: PopulationCurve, population: int) -> str:
    side = curve.sides[population]
    lines = [
        f"<b>{curve.name}, population {population:,}</b>",
        f"{curve.seeds - side.unsolved} of {words.count(curve.seeds, 'run')} solved",
    ]
    if np.isfinite(side.expected_cost):
        lines.append(f"expected cost: {side.expected_cost:,.0f} evaluations")
    elif curve.median_gap(population) < _MAX_FEASIBLE_GAP:
        lines.append(f"median shortfall: {curve.median_gap(population):.2%}")
    return "<br>".join(lines)


def _y_axis(shows_costs: bool) -> dict[str, Any]:
    if shows_costs:
        return drawing.axis("expected cost, in evaluations", type="log", minorloglabels="complete")
    return drawing.axis("shortfall from the best known", tickformat=".2~%", rangemode="tozero")
