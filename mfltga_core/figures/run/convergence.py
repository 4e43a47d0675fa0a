"""The best value so far against total evaluations, for several runs on the same tasks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mfltga_core.base.arrays import PENALTY, Floats
from mfltga_core.engine.snapshot import Curve, Snapshot
from mfltga_core.figures import drawing, words
from mfltga_core.figures.drawing import Figure, Trace
from mfltga_core.figures.palette import GOOD, PAPER, Stroke, translucent
from mfltga_core.figures.run.gaps import Ruler, Spread, ceiling, mean_gap, rulers

_TITLE_SHARE = 0.075  # of the plot's height, between two of its parts
_LEAST_GAP = 1e-6
_FIRST_ON_LOG_AXIS = 100


class Series(NamedTuple):
    label: str
    stroke: Stroke
    snapshot: Snapshot
    spread: Spread | None = None


class Axes(NamedTuple):
    each_task: bool = True
    log_gap: bool = False
    log_evaluations: bool = False


class _Part(NamedTuple):
    """One of the plots that are stacked. Each list has an entry for each series."""

    title: str
    curves: list[Curve]
    bands: list[Floats | None]  # by seed and moment
    solved: list[bool]
    optimum: float | None
    best: float = 0.0  # from which distances are taken


def convergence_figure(
    series: Sequence[Series], horizon: float = 0, axes: Axes | None = None
) -> Figure:
    """The mean over the tasks, then each task. The axis reaches `horizon`."""
    axes = axes or Axes()
    horizon = max(horizon, 1, *(each.snapshot.evaluations for each in series))
    start = min(_FIRST_ON_LOG_AXIS, horizon / 10) if axes.log_evaluations else 0
    parts = _parts(series, axes)
    traces: list[Trace] = []
    layout: dict[str, Any] = {"annotations": []}
    for row, part in enumerate(parts):
        suffix, top = str(row + 1) if row else "", 1 - row / len(parts) - _TITLE_SHARE * bool(row)
        plot = _Plot(series, part, (start, horizon), axes.log_gap)
        own = [plot.goal(), *plot.bands(), *drawing.live(plot.runs(in_legend=row == 0), suffix)]
        traces += [{**made, "yaxis": f"y{suffix}"} for made in own]
        domain = [max(1 - (row + 1) / len(parts), 0), top]
        layout[f"yaxis{suffix}"] = drawing.axis(domain=domain, **plot.scale(len(parts)))
        place = {"xanchor": "left", "yanchor": "bottom", "font": {"size": 12}}
        layout["annotations"].append(drawing.caption(plot.title, 0, top, **place))
    scale: dict[str, Any] = {"type": "log", "dtick": 1} if axes.log_evaluations else {"nticks": 5}
    layout["xaxis"] = drawing.axis(
        "evaluations, all tasks together", anchor=traces[-1]["yaxis"], tickformat="~s", **scale
    )
    return drawing.figure(traces, margin={"l": 42, "r": 8, "t": 20, "b": 6}, **layout)


def _parts(series: Sequence[Series], axes: Axes) -> list[_Part]:
    spreads = [each.spread for each in series if each.spread]
    scales = rulers([each.snapshot for each in series], spreads, relative=axes.log_gap)
    parts = [_task_part(series, index, ruler, axes.log_gap) for index, ruler in enumerate(scales)]
    if len(parts) == 1:
        return parts
    known = all(part.optimum is not None for part in parts)
    bands = [
        np.mean([ruler(own) for ruler, own in zip(scales, each.spread.values, strict=True)], axis=0)
        if each.spread
        else None
        for each in series
    ]
    overall = _Part(
        f"<b>Overall</b> {_gap_noun(known) if axes.log_gap else ''}",
        [mean_gap(each.snapshot, scales) for each in series],
        bands,
        np.all([part.solved for part in parts], axis=0).tolist(),
        0.0 if known else None,
    )
    return [overall, *parts] if axes.each_task else [overall]


def _task_part(series: Sequence[Series], index: int, ruler: Ruler, as_gap: bool) -> _Part:
    task, states = ruler.task, [each.snapshot.tasks[index] for each in series]
    solved = [state.evaluations_to_optimum is not None for state in states]
    curves = [state.curve for state in states]
    bands = [each.spread.values[index] if each.spread else None for each in series]
    known = task.optimum is not None and not task.beats_optimum(task.value(ruler.best))
    title, optimum = f"<b>Task {index + 1}</b> ", task.optimum if known else None
    if not as_gap:
        noun = words.value_noun(task)
        return _Part(title + noun, curves, bands, solved, optimum, task.value(ruler.best))
    curves = [Curve(curve.evaluations, ruler(curve.values)) for curve in curves]
    bands = [None if band is None else ruler(band) for band in bands]
    return _Part(title + _gap_noun(known), curves, bands, solved, 0.0 if known else None)


def _gap_noun(known: bool) -> str:
    return "gap to the optimum" if known else "gap to the best seen"


class _Plot:
    """One part's traces. Values far above all the rest are left off, and the title says so."""

    def __init__(
        self, series: Sequence[Series], part: _Part, span: tuple[float, float], log: bool
    ) -> None:
        self._series, self._part, self._span, self._log = series, part, span, log
        self._quartiles = [None if band is None else _quartiles(band) for band in part.bands]
        drawn = [own.ravel() for own in self._quartiles if own is not None]
        gaps: Floats = abs(np.concatenate([*drawn, *(c.values for c in part.curves)]) - part.best)
        present = [abs(curve.values[-1] - part.best) for curve in part.curves]
        self._top = max([ceiling(gaps, log), *(gap for gap in present if gap < PENALTY)])
        self._cut = bool(gaps.max() > self._top)
        least = max(gaps[gaps > 0].min(initial=1), _LEAST_GAP)
        self._decade = math.floor(math.log10(least))
        self._floor = 10 ** (self._decade - 0.5) if log else -np.inf  # where a gap of 0 is drawn

    @property
    def title(self) -> str:
        keyed = self._part.optimum is not None and not self._log
        key = f"  <span style='color:{GOOD}'>··· optimum</span>" if keyed else ""
        remark = "  (starts off the scale)" if self._cut else ""
        if all(abs(curve.values[-1]) >= PENALTY for curve in self._part.curves):
            remark = "  (nothing feasible yet)"
        return self._part.title + key + remark

    def scale(self, stacked: int) -> dict[str, Any]:
        if not self._log:
            return {"nticks": 4 if stacked > 1 else 6}
        highest = math.ceil(math.log10(max(self._top, self._floor)))
        stride = 1 + (highest - self._decade) * stacked // 9
        ticks = 10.0 ** np.arange(self._decade + stride - 1, highest + 1, stride)
        names = ["0", *(f"{100 * tick:g}%" for tick in ticks)]
        return {"type": "log", "tickvals": [self._floor, *ticks.tolist()], "ticktext": names}

    def goal(self) -> Trace:
        """It also holds the axis open, so the range stays automatic and a user's zoom is kept."""
        part = self._part
        line = {"color": GOOD, "width": 0 if part.optimum is None else 1.2, "dash": "2px,3px"}
        level = max(part.best if part.optimum is None else part.optimum, self._floor)
        return drawing.trace("lines", list(self._span), [level] * 2, line=line)

    def bands(self) -> list[Trace]:
        traces = []
        for each, quartiles in zip(self._series, self._quartiles, strict=True):
            if each.spread is None or quartiles is None:
                continue
            x, colour = each.spread.evaluations, each.stroke.colour
            shown = (abs(quartiles - self._part.best) <= self._top).all(axis=0)
            shown &= (x >= self._span[0]) & (x <= self._span[1])
            x, (low, middle, high) = x[shown], np.maximum(quartiles[:, shown], self._floor)
            outline = np.column_stack([np.append(x, x[::-1]), np.append(low, high[::-1])])
            traces += [
                drawing.filled(outline[None], translucent(colour, 0.15)) | {"meta": "band"},
                drawing.trace(
                    "lines", x, middle, line={"color": translucent(colour, 0.6), "width": 1}
                ),
            ]
        return traces

    def runs(self, in_legend: bool) -> list[Trace]:
        traces, part, start = [], self._part, self._span[0]
        form = ".2~%" if self._log else ",.6~r"
        for each, curve in zip(self._series, part.curves, strict=True):
            shown = abs(curve.values - part.best) <= self._top
            values = drawing.feasible(np.append(curve.values[shown], curve.values[-1]))
            colour, dash = each.stroke
            hover = f"{each.label}: %{{customdata:{form}}} after %{{x:,.0f}}<extra></extra>"
            traces.append(
                drawing.trace(
                    "lines",
                    np.append(curve.evaluations[shown], each.snapshot.evaluations).clip(start),
                    np.maximum(values, self._floor),
                    each.label,
                    customdata=values,
                    showlegend=in_legend,
                    line={"color": colour, "dash": dash, "width": 2.2, "shape": "hv"},
                    hovertemplate=hover,
                )
            )
        heads = {
            "color": [each.stroke.colour for each in self._series],
            "symbol": ["star" if solved else "circle" for solved in part.solved],
            "size": [14 if solved else 9 for solved in part.solved],
            "opacity": 1,
            "line": {"color": PAPER, "width": 1},
        }
        ends = [max(each.snapshot.evaluations, start) for each in self._series]
        lasts = drawing.feasible(np.array([c.values[-1] for c in part.curves]).clip(self._floor))
        return [*traces, drawing.trace("markers", ends, lasts, marker=heads)]


def _quartiles(by_seed: Floats) -> Floats:
    """The median of an even count lies between two seeds; `np.quantile` is too slow for Play."""
    places = np.array([0.25, 0.5, 0.75]) * (len(by_seed) - 1)
    ordered, share = np.sort(by_seed.clip(-PENALTY, PENALTY), axis=0), (places % 1)[:, None]
    below, above = ordered[places.astype(int)], ordered[np.ceil(places).astype(int)]
    return np.asarray(np.where(below == above, below, below * (1 - share) + above * share))
