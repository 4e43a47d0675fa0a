"""A figure of why multitasking differs from solving each task alone.

`experiments/live/causes.py` goes from single-task runs to multitask runs in *steps*, each of which
changes one thing, such as the size of the population. Each step has a `Verdict`, the statistical
comparison of many runs with the change against many without it. The figure has a row for each
step, with a dot at the estimated effect and a bar for its confidence interval.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from mfltga_core.experiments.statistics.verdict import Interval, Verdict, format_ratio
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import BAD, GOOD, INK, MUTED

# A verdict's sign is 1 if the change clearly helps, -1 if it clearly harms, and otherwise 0.
_COLOUR_BY_SIGN = {1: GOOD, 0: MUTED, -1: BAD}
# The axis of ratios reaches at least the first factor either side of 1, times the second as margin.
_MIN_RATIO_SHOWN = 1.5
_RATIO_MARGIN = 1.25


class _EffectScale(NamedTuple):
    """The horizontal axis: its limits, the value that means no effect, and its Plotly layout."""

    low: float
    neutral: float
    high: float
    axis: dict[str, Any]


def causes_figure(steps: Mapping[str, Verdict]) -> Figure:
    """Draw the effect of each named step. A step that helps lies to the left.

    The effect is the typical ratio of evaluations with and without the change. If any step has
    too many unsolved runs for a ratio, all rows show the chance that the change makes a run worse.
    """
    ratios = [step.ratio for step in steps.values() if step.ratio]
    shows_ratios = len(ratios) == len(steps)
    scale = _ratio_scale(ratios) if shows_ratios else _chance_scale()
    bottom = 0.5 - len(steps)
    traces = [drawing.segment((scale.neutral, 0.6), (scale.neutral, bottom), INK, width=1)]
    row_labels = []
    for row, (name, step) in enumerate(steps.items()):
        effect = step.ratio if shows_ratios and step.ratio else _chance_of_losing(step)
        estimate, left, right = np.clip(effect, scale.low, scale.high).tolist()
        colour = _COLOUR_BY_SIGN[step.sign]
        dot = {"color": colour, "size": 12}
        hover = f"{step.comparison_clause}.<br>{step.expected_sentence}"
        traces += [
            drawing.segment((left, -row), (right, -row), colour, width=4),
            drawing.trace("markers", [estimate], [-row], marker=dot, hovertext=[hover]),
        ]
        if shows_ratios:
            effect_text = f"×{format_ratio(estimate)} {step.ratio_interval_text}"
        else:
            effect_text = f"{effect.estimate:.0%} ({effect.low:.0%} to {effect.high:.0%})"
        row_labels.append(f"<b>{name}</b><br>{effect_text}")
    y_axis = drawing.axis(
        showgrid=False, tickvals=-np.arange(len(steps)), ticktext=row_labels, fixedrange=True
    )
    return drawing.figure(traces, xaxis=scale.axis, yaxis=y_axis)


def _chance_of_losing(step: Verdict) -> Interval:
    assert step.chance is not None
    winning = step.chance
    return Interval(1 - winning.estimate, 1 - winning.high, 1 - winning.low)


def _ratio_scale(ratios: Sequence[Interval]) -> _EffectScale:
    """Return a logarithmic scale centred on 1. An end at 0 or infinity runs to its edge."""
    finite = np.array([value for ratio in ratios for value in ratio if 0 < value < np.inf])
    furthest_from_one = float(np.exp(abs(np.log(finite)).max()))
    high = max(furthest_from_one, _MIN_RATIO_SHOWN) * _RATIO_MARGIN
    low = 1 / high
    doublings_per_tick = max(int(np.log2(high) / 2), 1)
    ticks = 2.0 ** (np.arange(-4, 5) * doublings_per_tick)
    axis = drawing.axis(
        "← typically fewer evaluations · more →",
        type="log",
        range=np.log10([low, high]).tolist(),
        tickvals=ticks,
        ticktext=[f"×{tick:.2g}" for tick in ticks],
    )
    return _EffectScale(low=low, neutral=1.0, high=high, axis=axis)


def _chance_scale() -> _EffectScale:
    title = "← better · chance that a run is worse for it · worse →"
    axis = drawing.axis(title, range=[-0.04, 1.04], tickformat=".0%")
    return _EffectScale(low=0.0, neutral=0.5, high=1.0, axis=axis)
