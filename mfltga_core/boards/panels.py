"""The cards that more than one page shows, each with its title, figure and explanation."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping

from mfltga_core.boards.scene import Panel
from mfltga_core.engine.snapshot import Snapshot, TaskState
from mfltga_core.experiments.live.comparison import Comparison
from mfltga_core.figures import words
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import STROKES
from mfltga_core.figures.run.convergence import Axes, Series, convergence_figure
from mfltga_core.figures.run.dendrogram import dendrogram_figure
from mfltga_core.figures.run.gaps import Spread
from mfltga_core.figures.solution.picture import optimum_figure, solution_figure, solution_help
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.problems.graphs.optimum import exact_optimum
from mfltga_core.problems.task import Task

Genes = tuple[int, ...]

_CONVERGENCE_HELP = (
    "The best value so far, with every run charged the same total of evaluations. MT is one "
    "population for all tasks; ST is a population of the same size for each task.\n\n"
    "Overall is the mean over the tasks: of the gap as a share of the optimum or, without log gap, "
    "of (value − best) / (worst − best). A star means that the optimum was reached. Thick lines "
    "are this seed; a thin line is the median of many, and a band holds their middle half."
)
_TREE_HELP = (
    "Each tile at the bottom is a gene. Genes whose values go together in the population join "
    "low down; unrelated ones join near 1. Crossover swaps one whole branch at a time. "
    "Genes that everyone agrees on join at 0."
)
_GROUPS_HELP = (
    "\n\nColours show each gene's true {0}, which the algorithm is never told. The linkage score "
    "is 1 if the tree keeps genes that belong together close, and about 0.5 by chance."
)
_ZOOM_HELP = "\n\nDrag or press + to zoom, then drag or use the arrow keys to pan. 0 shows all."


def convergence_panel(
    comparison: Comparison,
    snapshots: Mapping[str, Snapshot],
    axes: Axes | None = None,
    spreads: Mapping[str, Spread] | None = None,
) -> Panel:
    spreads = spreads or {}
    series = [
        Series(comparison.label(role), STROKES[role], snapshot, spreads.get(role))
        for role, snapshot in snapshots.items()
    ]
    horizon, note = _horizon(comparison), "best so far, at equal cost"
    for spread in spreads.values():
        horizon = max(horizon, spread.end)
        note = f"seed {comparison.spec.seed}, and the middle half of {spread.values.shape[1]} seeds"
    figure = convergence_figure(series, horizon, axes)
    return Panel("convergence", "Convergence", figure, note, _CONVERGENCE_HELP)


def tree_panel(
    key: str, title: str, state: TaskState, lit: Genes = (), clickable: bool = True
) -> Panel:
    task = state.task
    if state.tree is None:
        return Panel(key, title, "This algorithm learns no linkage tree.")
    figure, score = _tree_picture(task, state.tree, lit)
    remarks = [] if score is None else [f"linkage score {score:.2f}"]
    if clickable:
        remarks.append(f"{words.count(len(lit), 'gene')} lit" if lit else "click a branch")
    note = " · ".join(remarks)
    if not state.tree.heights.any():  # every branch is then a tie, broken by chance
        note = "flat: no gene varies on its own"
    return Panel(
        key,
        title,
        figure,
        note,
        _TREE_HELP + (_GROUPS_HELP.format(task.group_noun) if task.structure else "") + _ZOOM_HELP,
    )


def solution_panel(key: str, title: str, state: TaskState, lit: Genes = ()) -> Panel:
    figure = solution_figure(state.task, state.genes, state.earlier_genes, lit)
    note = words.standing(state.task, state.best)
    return Panel(key, title, figure, note, solution_help(state.task))


def optimum_panel(key: str, title: str, task: Task) -> Panel:
    figure = optimum_figure(task)
    if figure is None or task.optimum is None:
        return Panel(key, title, "No optimal solution is known for this task.")
    exact = exact_optimum(task.graph) if task.graph else None
    value = words.number(exact.cost if exact else task.optimum)
    note = f"{words.value_noun(task)} {value}, computed exactly"
    return Panel(key, title, figure, note, solution_help(task))


def forget_pictures() -> None:
    _tree_picture.cache_clear()


@functools.lru_cache(maxsize=8)  # a tree lasts a generation, which is many frames
def _tree_picture(task: Task, tree: LinkageTree, lit: Genes) -> tuple[Figure, float | None]:
    return dendrogram_figure(task, tree, lit), task.structure.score(
        tree
    ) if task.structure else None


def _horizon(comparison: Comparison) -> float:
    """The axis doubles when the curves reach its end, so it stands still most of the time."""
    if comparison.finished:
        return comparison.position
    least = 4 * comparison.generation_evaluations
    doublings = math.ceil(math.log2(max(comparison.position / least, 1)))
    return float(min(least * 2**doublings, comparison.spec.budget))
