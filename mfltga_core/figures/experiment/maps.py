"""Two heat maps of an experiment's results.

An experiment runs its algorithms on each *group* of tasks (problems that are solved together)
under each *setting* (one combination of parameter values). *The map* has a cell for each group and
setting, which shows the `Verdict` there: the statistical comparison of the first algorithm with the
second. The *transfer matrix* shows, within one group, how much each task helped each other task.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.base.errors import InputError
from mfltga_core.experiments.plan import Plan
from mfltga_core.experiments.statistics.analysis import Analysis, Case
from mfltga_core.experiments.statistics.findings import verdicts
from mfltga_core.experiments.statistics.verdict import Verdict, format_ratio
from mfltga_core.figures import drawing
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import INK, MUTED, STROKES, TASK_COLOURS, translucent
from mfltga_core.problems.register import parse_variant

_MAX_MAP_CELLS = 150
_MAX_TASKS_WITH_CELL_TEXT = 12
_MAX_CELLS_ACROSS_WITH_TWO_LINES = 8
# Each colour takes a trace of its own, so opacities are rounded to this many steps.
_SHADES = 8
# A ratio of evaluations gets the darkest shade once it is this many doublings away from 1.
_DOUBLINGS_AT_DARKEST = 1.5


class _AxisLabels(NamedTuple):
    """The title of a heat map's axis, and the name of each of its columns or rows."""

    title: str
    names: Sequence[str]


def has_map(plan: Plan) -> bool:
    """Return whether the plan has at least two groups, settings and algorithms, and few cells."""
    groups = len(plan.tasks)
    settings = len(plan.settings)
    return min(groups, settings, len(plan.algorithms)) > 1 and groups * settings <= _MAX_MAP_CELLS


def map_figure(analysis: Analysis) -> Figure:
    """Draw the map, with a column for each group and a row for each setting.

    A cell has the colour of the algorithm that is clearly better there, or else is grey. Its
    `customdata`, which a click sends to the app, is the indices of its group and its setting.
    """
    plan = analysis.plan
    cells = list(np.ndindex(len(plan.tasks), len(plan.settings)))
    cell_verdicts = [next(verdicts(analysis.results, group, setting)) for group, setting in cells]
    is_crowded = max(len(plan.tasks), len(plan.settings)) > _MAX_CELLS_ACROSS_WITH_TWO_LINES
    return _heat_map(
        cells,
        colours=[_cell_colour(plan, verdict) for verdict in cell_verdicts],
        texts=[
            _cell_text(verdict) + _expected_line(verdict, is_crowded) for verdict in cell_verdicts
        ],
        columns=_group_labels(plan),
        rows=_setting_labels(plan),
        hovertext=[_cell_hover(verdict) for verdict in cell_verdicts],
        customdata=[f"{group} {setting}" for group, setting in cells],
    )


def _cell_colour(plan: Plan, verdict: Verdict) -> str:
    # The sign is 1 if the first algorithm is clearly better, -1 if the second is, and else 0.
    if not verdict.sign:
        return translucent(MUTED, 0.13 if verdict.seeds else 0.04)
    winner = plan.algorithms[0 if verdict.sign > 0 else 1]
    doublings = abs(np.log2(verdict.ratio.estimate)) if verdict.ratio else _DOUBLINGS_AT_DARKEST
    shade = round(_SHADES * min(doublings / _DOUBLINGS_AT_DARKEST, 1))
    return translucent(STROKES[winner].colour, 0.25 + 0.6 * shade / _SHADES)


def _cell_text(verdict: Verdict) -> str:
    """Return the typical ratio of evaluations or, if too few runs solved, the chance to win."""
    if not verdict.seeds:
        return ""
    first_median = np.median(verdict.ours.evaluations_needed).clip(1)
    second_median = np.median(verdict.theirs.evaluations_needed).clip(1)
    if verdict.ratio:
        text = format_ratio(verdict.ratio.estimate)
    elif max(first_median, second_median) < np.inf:
        text = format_ratio(first_median / second_median)
    elif verdict.chance:
        text = f"wins {verdict.chance.estimate:.0%}"
    else:
        text = "unsolved"
    return f"<b>{text}</b>" if verdict.sign else f"<span style='color:{MUTED}'>≈ {text}</span>"


def _expected_line(verdict: Verdict, is_crowded: bool) -> str:
    """Return the ratio of expected costs in small type, to follow a cell's main figure."""
    expected = verdict.expected_ratio
    if expected is None or not 0 < expected.estimate < np.inf:
        return ""
    figure = format_ratio(expected.estimate)
    if is_crowded:
        return f" <span style='font-size:9px'>({figure})</span>"
    return f"<br><span style='font-size:11px'>expected {figure}</span>"


def _cell_hover(verdict: Verdict) -> str:
    """Return the verdict in words, broken into lines because Plotly does not wrap them."""
    return drawing.escape(verdict.sentence).replace(". ", ".<br>").replace(": ", ":<br>")


def _group_labels(plan: Plan) -> _AxisLabels:
    """Label the groups by number, unless each ends with a variant of the same task.

    A variant is a task with a share of it drawn again at random. That share is then the label.
    """
    numbered = _AxisLabels("pair", [str(group + 1) for group in range(len(plan.tasks))])
    try:
        parsed = [parse_variant(group.names[-1]) for group in plan.tasks]
    except InputError:  # The name of a user's own task can resemble that of a variant.
        return numbered
    variants = [variant for variant in parsed if variant]
    if len(variants) < len(parsed) or len({variant.base for variant in variants}) != 1:
        return numbered
    shares = [f"{variant.change:.0%}" for variant in variants]
    return _AxisLabels("share drawn again: from identical to unrelated", shares)


def _setting_labels(plan: Plan) -> _AxisLabels:
    """Label the settings. If only one parameter varies, its name moves to the axis title."""
    labels = [plan.setting_label(setting) for setting in range(len(plan.settings))]
    if len(plan.swept) != 1:
        return _AxisLabels("", labels)
    values = [label.rpartition(" ")[2] for label in labels]
    return _AxisLabels(plan.swept[0].replace("_", " "), values)


def transfer_matrix_figure(analysis: Analysis, group: int, setting: int) -> Figure | str:
    """Draw the share of the offers from each task to each other task that brought a gain.

    An *offer* is an attempt to improve a solution of one task with genes from another. If there
    were none, a sentence that says so is returned in place of the figure.
    """
    totals = _transfer_totals(analysis, group, setting)
    task_count = len(totals)
    cells = [
        (giver, receiver)
        for receiver, giver in np.ndindex(task_count, task_count)
        if giver != receiver
    ]
    offers, gains = np.array([totals[receiver, giver] for giver, receiver in cells]).T
    if not offers.any():
        return "No transfer has been counted."
    shares = gains / offers.clip(1)
    largest_share = shares.max() or 1
    shades = [round(_SHADES * share / largest_share) for share in shares]
    has_room_for_text = task_count <= _MAX_TASKS_WITH_CELL_TEXT
    texts = [
        f"{share:.0%}" if offered and has_room_for_text else ""
        for share, offered in zip(shares, offers, strict=True)
    ]
    hover = [
        f"task {giver + 1} → task {receiver + 1}: {gained:,.0f} of {offered:,.0f} gained"
        for (giver, receiver), gained, offered in zip(cells, gains, offers, strict=True)
    ]
    task_numbers = [str(task + 1) for task in range(task_count)]
    return _heat_map(
        cells,
        colours=[translucent(TASK_COLOURS[0], 0.05 + shade / _SHADES * 0.6) for shade in shades],
        texts=texts,
        columns=_AxisLabels("from task", task_numbers),
        rows=_AxisLabels("to task", task_numbers),
        hovertext=hover,
    )


def _transfer_totals(analysis: Analysis, group: int, setting: int) -> Floats:
    """Sum the offers and gains of the first algorithm's runs, as (receivers, givers, 2)."""
    task_count = len(analysis.plan.tasks[group].names)
    totals = np.zeros((task_count, task_count, 2))
    for receiver in range(task_count):
        samples = analysis.samples.get(Case(group, setting, receiver), {})
        sample = samples.get(analysis.plan.algorithms[0])
        if sample is None:
            continue
        for outcome in sample.outcomes:
            if len(outcome.received) == task_count:  # Not every algorithm counts its offers.
                totals[receiver] += outcome.received
    return totals


def _heat_map(
    cells: Sequence[tuple[int, ...]],
    colours: Sequence[str],
    texts: Sequence[str],
    columns: _AxisLabels,
    rows: _AxisLabels,
    **mouse_settings: Any,
) -> Figure:
    """Draw a rectangle with a text at each (column, row) in `cells`.

    `mouse_settings` go to an invisible marker in each cell, which takes hovers and clicks.
    """
    centres = np.array(cells, float)
    traces = []
    for colour in dict.fromkeys(colours):
        has_colour = np.array(colours) == colour
        boxes = drawing.rectangles(centres[has_colour], width=0.96, height=0.93)
        traces.append(drawing.filled(boxes, colour))
    font = {"color": INK, "size": 14 if len(cells) <= 30 else 11}
    traces += [
        drawing.trace("text", *centres.T, text=list(texts), textfont=font),
        drawing.trace("markers", *centres.T, marker={"size": 30, "opacity": 0}, **mouse_settings),
    ]
    return drawing.figure(
        traces, xaxis=_labelled_axis(columns), yaxis=_labelled_axis(rows), hoverdistance=120
    )


def _labelled_axis(labels: _AxisLabels) -> dict[str, Any]:
    return drawing.axis(
        labels.title,
        tickvals=list(range(len(labels.names))),
        ticktext=[drawing.escape(name) for name in labels.names],
        range=[-0.5, len(labels.names) - 0.5],
        showgrid=False,
        fixedrange=True,
    )
