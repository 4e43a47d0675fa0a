"""What rival runs spend, with one seed and with many."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from mfltga_core.engine.snapshot import Snapshot
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import INK, STROKES


def seeds_figure(
    spent: Mapping[str, Sequence[float]], labels: Mapping[str, str], budget: int
) -> Figure:
    """A row for each run and a dot for each seed. Infinity, for unsolved, is a cross."""
    traces = []
    for row, (role, values) in enumerate(spent.items()):
        solved, shown = np.isfinite(values), np.minimum(values, budget)
        marker = {
            "color": STROKES[role].colour,
            "size": 9,
            "opacity": 0.75,
            "symbol": ["circle" if done else "x" for done in solved],
        }
        hover = [f"{value:,.0f}" if np.isfinite(value) else "unsolved" for value in values]
        heights = np.linspace(-0.22, 0.22, len(values)) - row
        traces.append(drawing.trace("markers", shown, heights, marker=marker, hovertext=hover))
        median = np.median(shown)
        traces.append(
            drawing.lines(np.array([[[median, -row - 0.35], [median, 0.35 - row]]]), INK, 2)
        )
    names = {"tickvals": -np.arange(len(spent)), "ticktext": [labels[role] for role in spent]}
    return drawing.figure(
        traces,
        xaxis=drawing.axis("evaluations to solve both tasks", range=[0, budget * 1.04]),
        yaxis=drawing.axis(showgrid=False, **names),
    )


def totals_figure(
    snapshots: Mapping[str, Snapshot], labels: Mapping[str, str], budget: int
) -> Figure:
    """A bar for each run's evaluations so far, under its name and how many tasks it has solved."""
    rows = -np.arange(len(snapshots))
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [snapshot.evaluations for snapshot in snapshots.values()],
        "y": rows,
        "width": 0.36,
        "marker": {"color": [STROKES[role].colour for role in snapshots]},
        "hoverinfo": "skip",
    }
    names = []
    for role, snapshot in snapshots.items():
        solved = sum(state.evaluations_to_optimum is not None for state in snapshot.tasks)
        outcome = f"{snapshot.evaluations:,} · {solved} of {len(snapshot.tasks)} solved"
        names.append(f"<b>{labels[role]}</b> {outcome}")
    titles = drawing.trace(
        "text", [0] * len(rows), rows + 0.36, text=names, textposition="middle right"
    )
    return drawing.figure(
        [bars, titles],
        xaxis=drawing.axis("evaluations", range=[0, budget], showgrid=False, nticks=5),
        yaxis={"visible": False, "range": [0.6 - len(rows), 0.65]},
    )
