"""Figures of how many evaluations (scorings of a candidate solution) rival runs spend.

Each rival is one way of solving the same tasks, such as multitask or single-task, and is known by
its *role* (see `experiments/live/roles.py`). A `Side` holds one rival's results over many random
seeds. For each seed it has the evaluations needed to solve every task, which are infinite if the
run never did, and the *gap* that was left: how far the run fell short of the optimum, as a share.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from mfltga_core.base.arrays import PENALTY, Floats
from mfltga_core.engine.snapshot import Snapshot
from mfltga_core.experiments.statistics.verdict import Side
from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import INK, PAPER, STROKES

# An infeasible solution costs PENALTY. Its gap is that cost divided by the optimum, so a much lower
# threshold is needed to recognise it.
_INFEASIBLE_GAP = PENALTY**0.5
# These are in rows. A row's dots are spread up and down by this much, so that they overlap less.
_DOT_SPREAD = 0.27
_MEDIAN_HALF_HEIGHT = 0.4


def seeds_figure(
    sides: Mapping[str, Side],
    labels: Mapping[str, str],
    seeds: Sequence[int],
    shown: int | None = None,
) -> Figure:
    """Draw a row for each role, with a dot for each seed and a line at their median.

    The axis shows the evaluations needed or, if no run solved its tasks, the gap left. A run that
    has no place on the axis is a cross at its right end. The dots of the seed `shown` are outlined.
    """
    all_needed = np.concatenate([side.evaluations_needed for side in sides.values()]).clip(1)
    solved = all_needed[np.isfinite(all_needed)]
    if len(solved):
        x_axis = _evaluations_axis(solved, has_unsolved=len(solved) < len(all_needed))
        cross_x = x_axis["tickvals"][-1]
        values = {role: side.evaluations_needed.clip(1) for role, side in sides.items()}
    else:
        x_axis = drawing.axis("gap left at the end", tickformat=".2~%", nticks=5)
        all_gaps = np.concatenate([side.gaps for side in sides.values()])
        cross_x = 1.2 * all_gaps[all_gaps < _INFEASIBLE_GAP].max(initial=0.01)
        values = {
            role: np.where(side.gaps < _INFEASIBLE_GAP, side.gaps, np.inf)
            for role, side in sides.items()
        }
    traces = []
    for row, (role, side) in enumerate(sides.items()):
        finished_seeds = seeds[: len(values[role])]
        is_on_axis = np.isfinite(values[role])
        # Room is kept for the seeds still to come, so that no dot moves when they arrive.
        heights = np.linspace(_DOT_SPREAD, -_DOT_SPREAD, len(seeds))[: len(finished_seeds)] - row
        dots = drawing.trace(
            "markers",
            np.where(is_on_axis, values[role], cross_x),
            heights,
            marker=_seed_markers(role, finished_seeds, is_on_axis.tolist(), shown),
            cliponaxis=False,
            hovertext=[
                _describe_run(seed, needed, gap)
                for seed, needed, gap in zip(
                    finished_seeds, side.evaluations_needed, side.gaps, strict=True
                )
            ],
            customdata=[str(seed) for seed in finished_seeds],  # A click sends it to the app.
        )
        traces += [_median_line(values[role], row, cross_x), dots]
    y_axis = drawing.axis(
        showgrid=False,
        fixedrange=True,
        range=[0.5 - len(sides), 0.5],
        tickvals=-np.arange(len(sides)),
        ticktext=[labels[role] for role in sides],
    )
    return drawing.figure(traces, xaxis=x_axis, yaxis=y_axis)


def _seed_markers(
    role: str, seeds: Sequence[int], is_on_axis: Sequence[bool], shown: int | None
) -> dict[str, Any]:
    return {
        "color": STROKES[role].colour,
        "size": [11 if seed == shown else 8 for seed in seeds],
        "opacity": [1 if seed == shown else 0.7 for seed in seeds],
        "symbol": ["circle" if on_axis else "x" for on_axis in is_on_axis],
        "line": {
            "color": [INK if seed == shown else PAPER for seed in seeds],
            "width": [2 if seed == shown else 0.5 for seed in seeds],
        },
    }


def _median_line(values: Floats, row: int, cross_x: float) -> Trace:
    """Return the line at the median of a row, or among its crosses if the median is infinite."""
    median = float(np.median(values))
    x = median if median < np.inf else cross_x
    bottom = -row - _MEDIAN_HALF_HEIGHT
    top = -row + _MEDIAN_HALF_HEIGHT
    return drawing.segment((x, bottom), (x, top), INK, width=1.5)


def _describe_run(seed: int, needed: float, gap: float) -> str:
    if needed < np.inf:
        return f"Seed {seed}: {needed:,.0f} evaluations"
    if gap < _INFEASIBLE_GAP:
        return f"Seed {seed}: gap {words.percent(gap)}"
    return f"Seed {seed}: infeasible"


def _evaluations_axis(solved: Floats, *, has_unsolved: bool) -> dict[str, Any]:
    """Return a log axis round the solved runs' evaluations, with a last tick for any unsolved."""
    low = solved.min() / 1.25
    high = solved.max() * 1.15
    round_numbers = np.outer(10 ** np.arange(11), _ticks_per_decade(high / low)).ravel()
    ticks = round_numbers[(low <= round_numbers) & (round_numbers <= high)].tolist()
    if not ticks:
        ticks = [float(solved[0])]
    tick_labels = [words.abbreviated(tick) for tick in ticks]
    if has_unsolved:
        spacing = max(high / low, 2) ** 0.12  # On a log axis, this factor is 12% of the length.
        ticks.append(high * spacing**1.5)
        tick_labels.append("unsolved")
        high *= spacing**2.6
    return drawing.axis(
        "evaluations to solve all",
        tickvals=ticks,
        ticktext=tick_labels,
        type="log",
        range=np.log10([low, high]).tolist(),
        tickangle=0,
    )


def _ticks_per_decade(span: float) -> list[float]:
    """Return the ticks from 1 up to 10 for a log axis whose ends differ by the factor `span`."""
    if span > 100:
        return [1]
    if span > 8:
        return [1, 3]
    if span > 5:
        return [1, 2, 5]
    return [1, 1.5, 2, 3, 5, 7]


def totals_figure(
    snapshots: Mapping[str, Snapshot], labels: Mapping[str, str], budget: int
) -> Figure:
    """Draw a bar for the evaluations that each role's run has spent so far, out of `budget`.

    Above each bar stand the run's label and the number of tasks that it has solved.
    """
    bar_height = 0.36
    bar_y = -np.arange(len(snapshots))
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [snapshot.evaluations for snapshot in snapshots.values()],
        "y": bar_y,
        "width": bar_height,
        "marker": {"color": [STROKES[role].colour for role in snapshots]},
        "hoverinfo": "skip",
    }
    headings = []
    for role, snapshot in snapshots.items():
        solved = sum(state.evaluations_to_optimum is not None for state in snapshot.tasks)
        progress = f"{snapshot.evaluations:,} · {solved} of {len(snapshot.tasks)} solved"
        headings.append(f"<b>{labels[role]}</b> {progress}")
    heading_trace = drawing.trace(
        "text", [0] * len(snapshots), bar_y + bar_height, text=headings, textposition="middle right"
    )
    return drawing.figure(
        [bars, heading_trace],
        xaxis=drawing.axis("evaluations", range=[0, budget], showgrid=False, nticks=5),
        yaxis={"visible": False, "range": [0.6 - len(snapshots), 0.65]},
    )
