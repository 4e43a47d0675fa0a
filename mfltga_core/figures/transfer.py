"""What one task has had from the others, over time."""

from __future__ import annotations

from mfltga_core.engine.ledger import GAIN, HELPFUL_PAIRS, MIXED_PAIRS
from mfltga_core.engine.snapshot import TaskState
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import MUTED, translucent


def mixed_pairs_figure(state: TaskState, colour: str) -> Figure:
    return _running_totals(
        [_area(state, MIXED_PAIRS, MUTED, "mixed"), _area(state, HELPFUL_PAIRS, colour, "gained")]
    )


def gain_figure(state: TaskState, colour: str) -> Figure:
    return _running_totals([_area(state, GAIN, colour, "")])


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
