"""Heat maps of an experiment: where its first algorithm pays, and which task helps which."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.plan import Plan
from mfltga_core.experiments.statistics.analysis import Analysis, Case
from mfltga_core.experiments.statistics.findings import verdicts
from mfltga_core.experiments.statistics.verdict import Verdict, factor
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import INK, MUTED, STROKES, TASKS, translucent
from mfltga_core.problems.register import parse_variant

_MOST_CELLS = 150
_SHADES = 8


def has_map(plan: Plan) -> bool:
    groups, settings = len(plan.tasks), len(plan.settings)
    return min(groups, settings, len(plan.algorithms)) > 1 and groups * settings <= _MOST_CELLS


def map_figure(analysis: Analysis) -> Figure:
    """A column for each pair and a row for each setting. A cell's `customdata` names both."""
    plan = analysis.plan
    cells = list(np.ndindex(len(plan.tasks), len(plan.settings)))
    found = [next(verdicts(analysis.results, *cell)) for cell in cells]
    ours, theirs = (STROKES[name].colour for name in plan.algorithms[:2])
    colours = [
        translucent(ours if each.sign > 0 else theirs, _strength(each))
        if each.sign
        else translucent(MUTED, 0.13 if each.seeds else 0.04)
        for each in found
    ]
    hover = [
        drawing.plain(each.sentence).replace(". ", ".<br>").replace(": ", ":<br>") for each in found
    ]
    names = [f"{group} {setting}" for group, setting in cells]
    title, columns = _column_names(plan)
    swept = [plan.setting_label(row) for row in range(len(plan.settings))]
    rows = [label.rpartition(" ")[2] for label in swept] if len(plan.swept) == 1 else swept
    return _heat_map(
        cells,
        colours,
        list(map(_cell_text, found)),
        {"hovertext": hover, "customdata": names},
        (title, columns),
        (plan.swept[0].replace("_", " ") * (len(plan.swept) == 1), rows),
    )


def exchange_figure(analysis: Analysis, group: int, setting: int) -> Figure | str:
    count = len(analysis.plan.tasks[group].names)
    totals = np.zeros((count, count, 2))
    for task in range(count):
        sample = analysis.samples.get(Case(group, setting, task), {}).get(
            analysis.plan.algorithms[0]
        )
        for outcome in sample.outcomes if sample else ():
            totals[task] += outcome.received if len(outcome.received) == count else 0
    cells = [(giver, task) for task, giver in np.ndindex(count, count) if giver != task]
    offers, gains = np.array([totals[task, giver] for giver, task in cells]).T
    if not offers.any():
        return "No transfer has been counted."
    shares = gains / offers.clip(1)
    colours = [
        translucent(TASKS[0], 0.05 + round(_SHADES * s / (shares.max() or 1)) / _SHADES * 0.6)
        for s in shares
    ]
    texts = [
        f"{share:.0%}" if tried and count <= 12 else ""
        for share, tried in zip(shares, offers, strict=True)
    ]
    hover = [
        f"task {giver + 1} → task {task + 1}: {gained:,.0f} of {tried:,.0f} gained"
        for (giver, task), gained, tried in zip(cells, gains, offers, strict=True)
    ]
    numbers = [str(task + 1) for task in range(count)]
    return _heat_map(
        cells, colours, texts, {"hovertext": hover}, ("from task", numbers), ("to task", numbers)
    )


def _heat_map(
    cells: Sequence[tuple[int, ...]],
    colours: Sequence[str],
    texts: Sequence[str],
    pointing: dict[str, Any],
    *axes: tuple[str, Sequence[str]],
) -> Figure:
    centres = np.array(cells, float)
    traces = [
        drawing.filled(drawing.boxes(centres[np.array(colours) == colour], 0.96, 0.93), colour)
        for colour in dict.fromkeys(colours)
    ]
    font = {"color": INK, "size": 14 if len(cells) <= 30 else 11}
    traces.append(drawing.trace("text", *centres.T, text=list(texts), textfont=font))
    traces.append(
        drawing.trace("markers", *centres.T, marker={"size": 30, "opacity": 0}, **pointing)
    )
    across, up = (
        drawing.axis(
            title,
            tickvals=list(range(len(names))),
            ticktext=list(map(drawing.plain, names)),
            range=[-0.5, len(names) - 0.5],
            showgrid=False,
            fixedrange=True,
        )
        for title, names in axes
    )
    return drawing.figure(traces, xaxis=across, yaxis=up, hoverdistance=120)


def _strength(verdict: Verdict) -> float:
    size = abs(np.log2(verdict.ratio.estimate)) if verdict.ratio else 1.5
    return 0.25 + 0.6 * round(_SHADES * min(size / 1.5, 1)) / _SHADES


def _cell_text(verdict: Verdict) -> str:
    ours, theirs = verdict.ours, verdict.theirs
    if not verdict.seeds:
        return ""
    medians = [np.median(side.needed).clip(1) for side in (ours, theirs)]
    if verdict.ratio or max(medians) < np.inf:
        text = factor(verdict.ratio.estimate if verdict.ratio else medians[0] / medians[1])
    elif verdict.chance:
        text = f"wins {verdict.chance.estimate:.0%}"
    else:
        text = "unsolved"
    return f"<b>{text}</b>" if verdict.sign else f"<span style='color:{MUTED}'>≈ {text}</span>"


def _column_names(plan: Plan) -> tuple[str, list[str]]:
    try:
        varied = [parse_variant(group.names[-1]) for group in plan.tasks]
    except InputError:  # a user's own name may only look like a spec
        varied = [None]
    if all(varied) and len({each.base for each in varied if each}) == 1:
        return "share drawn again: from identical to unrelated", [
            f"{v.change:.0%}" for v in varied if v
        ]
    return "pair", [str(number + 1) for number in range(len(plan.tasks))]
