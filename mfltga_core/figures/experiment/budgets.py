"""Charts of how the outcome of the MF-LTGA paper's comparison depends on the budget.

The paper compares multitasking (MT: one population for a pair of tasks) with single-tasking (ST:
one run for each task) on a set of graph instances. The *budget* is the number of evaluations
allowed for a pair. `experiments/paper/budgets.py` computes the numbers, for MT, ST and two control
runs. Each of these four is called a *role*, and has a line here. A ring marks the paper's own
result, at the budget where our MT is as close to the optima as the paper's.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from mfltga_core.base.arrays import Array
from mfltga_core.experiments.live.roles import Role, short_label
from mfltga_core.experiments.paper.budgets import BudgetComparison
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.experiment.charts import Chart
from mfltga_core.figures.palette import INK, MUTED, STROKES

_BUDGET_TICKS = [10_000, 30_000, 100_000, 300_000, 1_000_000]


def budget_charts(comparison: BudgetComparison) -> list[Chart]:
    """Return a chart of how often each role beats ST, and one of how far it is from the optima."""
    return [_wins_chart(comparison), _gap_chart(comparison)]


def _wins_chart(comparison: BudgetComparison) -> Chart:
    wins = {role: comparison.wins(role) for role in comparison.gaps if role != Role.ST}
    y_axis = drawing.axis("instances", range=[-1, comparison.instance_count + 2])
    figure = _budget_figure(comparison, wins, comparison.paper_wins, y_axis, hover_format="d")
    note = f"of the paper's {comparison.instance_count} instances, by mean cost"
    return Chart("Ahead of ST", figure, note)


def _gap_chart(comparison: BudgetComparison) -> Chart:
    gaps = {role: comparison.median_gap(role) for role in comparison.gaps}
    y_axis = drawing.axis(tickformat=".0%", range=[-0.01, 5 * comparison.paper_gap])
    figure = _budget_figure(comparison, gaps, comparison.paper_gap, y_axis, hover_format=".1%")
    return Chart("Gap to the optimum", figure, "the median over those instances")


def _budget_figure(
    comparison: BudgetComparison,
    values_by_role: Mapping[str, Array],
    paper_value: float,
    y_axis: dict[str, Any],
    hover_format: str,
) -> Figure:
    """Draw each role's values, of which there is one for each budget, and the paper's value."""
    traces = []
    for role, values in values_by_role.items():
        colour, dash = STROKES[role]
        label = short_label(role)
        line = {"color": colour, "dash": dash, "width": 3 if role == Role.MT else 2}
        hover = f"{label}: %{{y:{hover_format}}} after %{{x:,}}<extra></extra>"
        traces.append(
            drawing.trace(
                "lines", comparison.budgets, values, label, line=line, hovertemplate=hover
            )
        )
    matching_budget = int(comparison.budgets[comparison.matching_index])
    paper_ring = drawing.trace(
        "markers+text",
        [matching_budget],
        [paper_value],
        marker={"symbol": "circle-open", "size": 12, "color": INK, "line": {"width": 2}},
        text=["the paper's MT "],
        textposition="middle left",
    )
    return drawing.figure(
        [*traces, paper_ring],
        shapes=[drawing.vertical_line(matching_budget, MUTED, width=1)],
        xaxis=drawing.axis(
            "budget for a pair", type="log", tickvals=_BUDGET_TICKS, tickformat="~s"
        ),
        yaxis=y_axis,
    )
