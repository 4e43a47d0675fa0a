"""What each change on the way from ST to MT is worth."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mfltga_core.experiments.statistics.verdict import Interval, Verdict, factor
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import BAD, GOOD, INK, MUTED

_COLOURS = {1: GOOD, 0: MUTED, -1: BAD}


def causes_figure(steps: Mapping[str, Verdict]) -> Figure:
    """Ratios of evaluations if every step has one, and else the chance of losing. Left helps."""
    ratios = [step.ratio for step in steps.values() if step.ratio]
    as_ratios = len(ratios) == len(steps)
    if as_ratios:
        ends = np.array([end for ratio in ratios for end in ratio if 0 < end < np.inf])
        reach = max(float(np.exp(abs(np.log(ends)).max())), 1.5) * 1.25
        low, level, high = 1 / reach, 1.0, reach
        powers = 2.0 ** (np.arange(-4, 5) * max(int(np.log2(reach) / 2), 1))
        ticks = {"tickvals": powers, "ticktext": [f"×{power:.2g}" for power in powers]}
        span = np.log10([low, high]).tolist()
        axis = drawing.axis("← fewer evaluations · more →", type="log", range=span, **ticks)
    else:
        low, level, high = 0.0, 0.5, 1.0
        title = "← better · chance that a run is worse for it · worse →"
        axis = drawing.axis(title, range=[-0.04, 1.04], tickformat=".0%")
    traces = [drawing.lines(np.array([[[level, 0.6], [level, 0.5 - len(steps)]]]), INK, 1)]
    names = []
    for row, (name, step) in enumerate(steps.items()):
        assert step.chance is not None
        ahead = step.chance
        worse = Interval(1 - ahead.estimate, 1 - ahead.high, 1 - ahead.low)
        interval = step.ratio if as_ratios and step.ratio else worse
        middle, left, right = np.clip(interval, low, high).tolist()
        colour = _COLOURS[step.sign]
        dot = {"color": colour, "size": 12}
        traces += [
            drawing.lines(np.array([[[left, -row], [right, -row]]]), colour, 4),
            drawing.trace("markers", [middle], [-row], marker=dot, hovertext=[step.figure]),
        ]
        figure = f"×{factor(middle)} {step.ratio_ends}" if as_ratios else _share(worse)
        names.append(f"<b>{name}</b><br>{figure}")
    rows = {"tickvals": -np.arange(len(steps)), "ticktext": names, "fixedrange": True}
    return drawing.figure(traces, xaxis=axis, yaxis=drawing.axis(showgrid=False, **rows))


def _share(interval: Interval) -> str:
    return "{:.0%} ({:.0%} to {:.0%})".format(*interval)
