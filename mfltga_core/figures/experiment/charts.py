"""An experiment's figures with their captions, for the app and for the HTML report."""

from __future__ import annotations

from typing import NamedTuple

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.paper.plans import FIGURE_PAIRS
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.experiment.curves import (
    band_figure,
    solved_figure,
    sweep_figures,
    trap_counts_figure,
)
from mfltga_core.figures.experiment.maps import exchange_figure, has_map, map_figure

_BAND = "mean with its 95% band; 0 is best"


class Chart(NamedTuple):
    title: str
    figure: Figure | str  # or why there is none
    note: str


def pair_name(analysis: Analysis, group: int) -> str:
    names = [facts.name for facts in analysis.results.facts(group)]
    if len(names) <= 2:
        return " and ".join(names)
    if base := analysis.family_of(group):
        return f"{len(names)} variants of {base}"
    return f"{names[0]} and {len(names) - 1} more"


def map_chart(analysis: Analysis) -> list[Chart]:
    if not has_map(analysis.plan):
        return []
    ours, theirs = (ALGORITHMS[name].label for name in analysis.plan.algorithms[:2])
    note = "below 1 it pays; grey is no clear difference"
    return [Chart(f"{ours}'s evaluations over {theirs}'s", map_figure(analysis), note)]


def charts(analysis: Analysis, group: int, setting: int) -> list[Chart]:
    made = [
        Chart("Convergence", band_figure(analysis, group, setting), _BAND),
        Chart("Runs solved", solved_figure(analysis, group, setting), "each task counts apart"),
    ]
    if len(analysis.plan.tasks[group].names) > 2:
        exchanges = exchange_figure(analysis, group, setting)
        made.append(Chart("Transfer, task by task", exchanges, "the share of offers that gained"))
    for parameter in analysis.plan.swept:
        final, time = sweep_figures(analysis, group, setting, parameter)
        by = parameter.replace("_", " ")
        made += [
            Chart(f"Result by {by}", final, "mean with its 95% interval; lower is better"),
            Chart(f"Expected running time by {by}", time, "geometric mean over the tasks"),
        ]
    return made


def figure_4(analysis: Analysis) -> list[Chart]:
    note = "rings are the paper's, and lines ours"
    return [Chart(f"Figure 4: k = {k}", trap_counts_figure(analysis, k), note) for k in (3, 4, 5)]


def figures_6_and_7(analysis: Analysis) -> list[Chart]:
    """For each of the paper's pairs: the mean over both tasks, and then each task."""
    made = []
    for group, tasks in enumerate(analysis.plan.tasks):
        if tasks.names in FIGURE_PAIRS:
            title = f"Figure 6: {pair_name(analysis, group)}"
            made.append(Chart(title, band_figure(analysis, group, 0), _BAND))
            for task, name in enumerate(tasks.names):
                figure = band_figure(analysis, group, 0, task)
                made.append(Chart(f"Figure 7: {name}", figure, _BAND))
    return made
