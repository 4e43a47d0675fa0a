"""What rival runs spend, with one seed and with many."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mfltga_core.base.arrays import PENALTY, Floats
from mfltga_core.engine.snapshot import Snapshot
from mfltga_core.experiments.statistics.verdict import Side
from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import INK, PAPER, STROKES

_INFEASIBLE = PENALTY**0.5  # as a gap


def seeds_figure(
    sides: Mapping[str, Side],
    labels: Mapping[str, str],
    seeds: Sequence[int],
    shown: int | None = None,
) -> Figure:
    """A row for each run, a dot for each seed and a line at the median. `shown` has a ring.

    The axis is the evaluations needed, with a cross for unsolved; if no run solved, the gap left.
    """
    needed = np.concatenate([side.needed for side in sides.values()]).clip(1)
    solved = needed[np.isfinite(needed)]
    axis = _needed_axis(solved, len(solved) < len(needed)) if len(solved) else None
    gaps, traces = np.concatenate([side.gaps for side in sides.values()]), []
    for row, (role, side) in enumerate(sides.items()):
        values = (
            side.needed.clip(1) if axis else np.where(side.gaps < _INFEASIBLE, side.gaps, np.inf)
        )
        done, own = np.isfinite(values), seeds[: len(values)]
        beyond = axis["tickvals"][-1] if axis else 1.2 * gaps[gaps < _INFEASIBLE].max(initial=0.01)
        marker = {
            "color": STROKES[role].colour,
            "size": [11 if seed == shown else 8 for seed in own],
            "opacity": [1 if seed == shown else 0.7 for seed in own],
            "symbol": np.where(done, "circle", "x").tolist(),
            "line": {
                "color": [INK if seed == shown else PAPER for seed in own],
                "width": [2 if seed == shown else 0.5 for seed in own],
            },
        }
        hover = [
            f"Seed {seed}: " + (f"{total:,.0f} evaluations" if total < np.inf else _gap_left(gap))
            for seed, total, gap in zip(own, side.needed, side.gaps, strict=True)
        ]
        heights = np.linspace(0.27, -0.27, len(seeds))[: len(own)] - row
        median = np.median(values) if np.median(values) < np.inf else beyond
        traces += [
            drawing.lines(np.array([[[median, -row - 0.4], [median, 0.4 - row]]]), INK, 1.5),
            drawing.trace(
                "markers",
                np.where(done, values, beyond),
                heights,
                marker=marker,
                cliponaxis=False,
                hovertext=hover,
                customdata=[str(seed) for seed in own],
            ),
        ]
    names = {"tickvals": -np.arange(len(sides)), "ticktext": [labels[role] for role in sides]}
    return drawing.figure(
        traces,
        xaxis=axis or drawing.axis("gap left at the end", tickformat=".2~%", nticks=5),
        yaxis=drawing.axis(showgrid=False, fixedrange=True, range=[0.5 - len(sides), 0.5], **names),
    )


def _gap_left(gap: float) -> str:
    return f"gap {words.percent(gap)}" if gap < _INFEASIBLE else "infeasible"


def _needed_axis(solved: Floats, any_unsolved: bool) -> dict[str, Any]:
    low, high = solved.min() / 1.25, solved.max() * 1.15
    steps = [1] if high / low > 100 else [1, 3] if high / low > 8 else [1, 2, 5]
    candidates = np.outer(
        10 ** np.arange(11), steps if high / low > 5 else [1, 1.5, 2, 3, 5, 7]
    ).ravel()
    ticks = candidates[(low <= candidates) & (candidates <= high)].tolist() or [float(solved[0])]
    names = [words.short(tick) for tick in ticks]
    if any_unsolved:
        room = max(high / low, 2) ** 0.12
        ticks, names, high = [*ticks, high * room**1.5], [*names, "unsolved"], high * room**2.6
    scale = {"type": "log", "range": np.log10([low, high]).tolist(), "tickangle": 0}
    return drawing.axis("evaluations to solve all", tickvals=ticks, ticktext=names, **scale)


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
