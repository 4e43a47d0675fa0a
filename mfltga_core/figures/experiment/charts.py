"""Choose an experiment's figures and give them captions, for the app and for the HTML report.

An experiment runs several algorithms on each *group* of tasks (problems that are solved together,
usually a pair) under each *setting* (one combination of parameter values). `group` and `setting`
are indices into the experiment's plan. A parameter that is given several values is *swept*. An
`Analysis` holds the results. "The paper" is the MF-LTGA paper, whose experiments are repeated in
`experiments/paper/`.
"""

from __future__ import annotations

from typing import NamedTuple

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.experiments.paper.plans import FIGURE_PAIRS
from mfltga_core.experiments.statistics.analysis import Analysis
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.experiment.curves import (
    mean_progress_figure,
    solved_figure,
    sweep_figures,
    trap_counts_figure,
)
from mfltga_core.figures.experiment.maps import has_map, map_figure, transfer_matrix_figure

_PROGRESS_NOTE = "mean with its 95% band; 0 is best"
_PAPER_BLOCK_SIZES = (3, 4, 5)


class Chart(NamedTuple):
    """A figure with its caption."""

    title: str
    figure: Figure | str  # A string is a sentence that says why there is nothing to draw.
    note: str  # This goes under the title in small print.


def pair_name(analysis: Analysis, group: int) -> str:
    """Return a short name for a group of tasks, such as "a and b" or "5 variants of a"."""
    names = [facts.name for facts in analysis.results.facts(group)]
    if len(names) <= 2:
        return " and ".join(names)
    if base := analysis.family_of(group):
        return f"{len(names)} variants of {base}"
    return f"{names[0]} and {len(names) - 1} more"


def map_chart(analysis: Analysis) -> list[Chart]:
    """Return the heat map that compares the first two algorithms on every group and setting.

    The list is empty if the plan does not suit such a map, and otherwise has one chart.
    """
    if not has_map(analysis.plan):
        return []
    first, second = (ALGORITHMS[name].label for name in analysis.plan.algorithms[:2])
    note = "below 1 it pays; grey is no clear difference"
    return [Chart(f"{first}'s typical evaluations over {second}'s", map_figure(analysis), note)]


def charts(analysis: Analysis, group: int, setting: int) -> list[Chart]:
    """Return all the charts of one group of tasks under one setting."""
    chosen = [
        Chart("Convergence", mean_progress_figure(analysis, group, setting), _PROGRESS_NOTE),
        Chart("Runs solved", solved_figure(analysis, group, setting), "each task counts apart"),
    ]
    if len(analysis.plan.tasks[group].names) > 2:
        transfers = transfer_matrix_figure(analysis, group, setting)
        chosen.append(Chart("Transfer, task by task", transfers, "the share of offers that gained"))
    for parameter in analysis.plan.swept:
        objective, running_time = sweep_figures(analysis, group, setting, parameter)
        label = parameter.replace("_", " ")
        chosen += [
            Chart(f"Result by {label}", objective, "mean with its 95% interval; lower is better"),
            Chart(
                f"Expected running time by {label}", running_time, "geometric mean over the tasks"
            ),
        ]
    return chosen


def figure_4(analysis: Analysis) -> list[Chart]:
    """Redraw the paper's Figure 4: the evaluations needed on trap problems with k bits a block."""
    note = "rings are the paper's, and lines ours"
    return [
        Chart(f"Figure 4: k = {k}", trap_counts_figure(analysis, block_size=k), note)
        for k in _PAPER_BLOCK_SIZES
    ]


def figures_6_and_7(analysis: Analysis) -> list[Chart]:
    """Redraw the paper's convergence curves, for those of its pairs that the results include.

    Figure 6 is the mean over a pair's two tasks, and Figure 7 shows each task by itself.
    """
    chosen = []
    for group, tasks in enumerate(analysis.plan.tasks):
        if tasks.names not in FIGURE_PAIRS:
            continue
        both_tasks = mean_progress_figure(analysis, group, setting=0)
        chosen.append(Chart(f"Figure 6: {pair_name(analysis, group)}", both_tasks, _PROGRESS_NOTE))
        for task, name in enumerate(tasks.names):
            one_task = mean_progress_figure(analysis, group, setting=0, task=task)
            chosen.append(Chart(f"Figure 7: {name}", one_task, _PROGRESS_NOTE))
    return chosen
