"""The cards that more than one page shows, each with its title, figure and explanation."""

from __future__ import annotations

import functools
import math
from collections.abc import Mapping

from mfltga_core.engine.snapshot import Snapshot, TaskState
from mfltga_core.experiments.comparison import Comparison
from mfltga_core.figures import words
from mfltga_core.figures.convergence import Series, convergence_figure
from mfltga_core.figures.dendrogram import dendrogram_figure, groups_found
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import STROKES
from mfltga_core.figures.solution import optimum_figure, solution_figure, solution_help
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.problems.task import Task
from mfltga_core.ui.board.scene import Panel

Genes = tuple[int, ...]

_CONVERGENCE_HELP = (
    "The best value so far, with every run charged the same total of evaluations. MT is one "
    "population for all tasks; ST is a population of the same size for each task.\n\n"
    "Overall is the mean over tasks of (value − best) / (worst − best), so 0 is best. A star "
    "means that the optimum was reached. One seed is an anecdote: try others."
)
_TREE_HELP = (
    "Each tile at the bottom is a gene. Genes whose values go together in the population join "
    "low down; unrelated ones join near 1. Crossover swaps one whole branch at a time. "
    "Genes that everyone agrees on join at 0."
)
_GROUPS_HELP = (
    "\n\nColours show each gene's true {0}, which the algorithm is never told. A {0} is found when "
    "it is exactly one branch. It can be lost again, as when stalled individuals restart at random."
)


def convergence_panel(
    comparison: Comparison, snapshots: Mapping[str, Snapshot], rows: int = 1
) -> Panel:
    series = [
        Series(comparison.label(role), STROKES[role], snapshot)
        for role, snapshot in snapshots.items()
    ]
    figure = convergence_figure(series, _horizon(comparison))
    note = "best so far, at equal cost"
    return Panel("convergence", "Convergence", figure, note, _CONVERGENCE_HELP, rows)


def tree_panel(
    key: str, title: str, state: TaskState, lit: Genes = (), clickable: bool = True
) -> Panel:
    task = state.task
    if state.tree is None:
        return Panel(key, title, "This algorithm learns no linkage tree.")
    figure, (found, total) = _tree_picture(task, state.tree, lit)
    remarks = [f"{found} of {words.count(total, task.group_noun)} found"] if total else []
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
        _TREE_HELP + (_GROUPS_HELP.format(task.group_noun) if total else ""),
    )


def solution_panel(key: str, title: str, state: TaskState, lit: Genes = ()) -> Panel:
    figure = solution_figure(state.task, state.genes, state.earlier_genes, lit)
    note = words.standing(state.task, state.best)
    return Panel(key, title, figure, note, solution_help(state.task))


def optimum_panel(key: str, title: str, task: Task) -> Panel:
    figure = optimum_figure(task)
    if figure is None or task.optimum is None:
        return Panel(key, title, "No optimal solution is known for this task.")
    note = f"{words.value_noun(task)} {words.number(task.optimum)}, computed exactly"
    return Panel(key, title, figure, note, solution_help(task))


@functools.lru_cache(maxsize=8)  # a tree lasts a generation, which is many frames
def _tree_picture(task: Task, tree: LinkageTree, lit: Genes) -> tuple[Figure, tuple[int, int]]:
    return dendrogram_figure(task, tree, lit), groups_found(task, tree)


def _horizon(comparison: Comparison) -> float:
    """The axis doubles when the curves reach its end, so it stands still most of the time."""
    if comparison.finished:
        return comparison.position
    least = 4 * comparison.generation_evaluations
    doublings = math.ceil(math.log2(max(comparison.position / least, 1)))
    return float(min(least * 2**doublings, comparison.spec.budget))
