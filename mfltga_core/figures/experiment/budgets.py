"""Who is ahead on the paper's instances, against the budget."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from mfltga_core.base.arrays import Array
from mfltga_core.experiments.live.roles import Role, short_label
from mfltga_core.experiments.paper.budgets import Stages
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.experiment.charts import Chart
from mfltga_core.figures.palette import INK, MUTED, STROKES

_TICKS = [10_000, 30_000, 100_000, 300_000, 1_000_000]


def stage_charts(stages: Stages) -> list[Chart]:
    ahead = {role: stages.ahead(role) for role in stages.gaps if role != Role.ST}
    gaps = {role: stages.median_gap(role) for role in stages.gaps}
    counts = drawing.axis("instances", range=[-1, stages.instances + 2])
    shares = drawing.axis(tickformat=".0%", range=[-0.01, 5 * stages.paper_gap])
    return [
        Chart(
            "Ahead of ST",
            _figure(stages, ahead, stages.paper_ahead, counts, "d"),
            f"of the paper's {stages.instances} instances, by mean cost",
        ),
        Chart(
            "Gap to the optimum",
            _figure(stages, gaps, stages.paper_gap, shares, ".1%"),
            "the median over those instances",
        ),
    ]


def _figure(
    stages: Stages, lines: Mapping[str, Array], printed: float, axis: dict[str, Any], form: str
) -> Figure:
    stage, traces = int(stages.budgets[stages.stage]), []
    for role, values in lines.items():
        (colour, dash), label = STROKES[role], short_label(role)
        line = {"color": colour, "dash": dash, "width": 3 if role == Role.MT else 2}
        hover = f"{label}: %{{y:{form}}} after %{{x:,}}<extra></extra>"
        traces.append(
            drawing.trace("lines", stages.budgets, values, label, line=line, hovertemplate=hover)
        )
    ring = {"symbol": "circle-open", "size": 12, "color": INK, "line": {"width": 2}}
    traces.append(
        drawing.trace(
            "markers+text",
            [stage],
            [printed],
            marker=ring,
            text=["the paper's MT "],
            textposition="middle left",
        )
    )
    rule = {"type": "line", "x0": stage, "x1": stage, "yref": "paper", "y0": 0, "y1": 1}
    return drawing.figure(
        traces,
        shapes=[rule | {"line": {"color": MUTED, "width": 1}}],
        xaxis=drawing.axis("budget for a pair", type="log", tickvals=_TICKS, tickformat="~s"),
        yaxis=axis,
    )
