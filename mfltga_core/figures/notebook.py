"""The public function `plot`, which gives scripts and notebooks the pictures that the app shows."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import cycle
from typing import Literal

import plotly.graph_objects as go

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.base.errors import InputError
from mfltga_core.engine.snapshot import Snapshot
from mfltga_core.experiments.live.roles import Role
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import STROKES
from mfltga_core.figures.run.convergence import Series, convergence_figure
from mfltga_core.figures.run.dendrogram import dendrogram_figure
from mfltga_core.figures.run.population import population_figure
from mfltga_core.figures.solution.picture import solution_figure


def plot(
    what: Literal["convergence", "tree", "solution", "population"],
    *snapshots: Snapshot,
    task: int = 0,
) -> go.Figure:
    """Draw a picture of a run.

    Args:
        what: The picture to draw. "convergence" is the best value so far against the number of
            evaluations. "tree" is the linkage tree, which groups the genes that the algorithm has
            found to depend on each other. "solution" is the best solution so far. "population"
            is a heat map of the genes of the task's individuals.
        *snapshots: The state of each run at one moment, as `run.snapshot()` returns it.
            "convergence" takes any number of runs on the same tasks. The other pictures take one.
        task: The index, from 0, of the task (the problem) to draw. "convergence" draws them all.

    Returns:
        A Plotly figure. A notebook displays it, and a script can call its `show()`.

    Raises:
        InputError: If there is no such picture, or the snapshots do not suit it.

    Examples:
        >>> from mfltga_core import plot, start
        >>> snapshot = start("trap:k=3,m=4", population=20).step()
        >>> figure = plot("tree", snapshot)
        >>> figure.layout.yaxis.title.text
        'merge distance'
    """
    if not snapshots or not all(isinstance(snapshot, Snapshot) for snapshot in snapshots):
        raise InputError(
            'plot takes a name and then snapshots, as in plot("tree", run.snapshot()).'
        )
    if what == "convergence":
        return go.Figure(_convergence_of(snapshots))
    if len(snapshots) > 1 or task not in range(len(snapshots[0].tasks)):
        raise InputError(f"{what!r} takes one snapshot, and the number of one of its tasks from 0.")
    state = snapshots[0].tasks[task]
    if what == "tree":
        if state.tree is None:
            raise InputError(f"{snapshots[0].algorithm} learns no linkage tree.")
        return go.Figure(dendrogram_figure(state.task, state.tree))
    if what == "solution":
        return go.Figure(solution_figure(state.task, state.genes))
    if what == "population":
        multitask_colour = STROKES[Role.MT].colour
        return go.Figure(population_figure(state, multitask_colour))
    raise InputError(
        f"There is no plot {what!r:.40}: try convergence, tree, solution or population."
    )


def _convergence_of(snapshots: Sequence[Snapshot]) -> Figure:
    """Draw the runs' progress together. Each gets its own line style, whatever its algorithm."""
    task_lists = {tuple(state.task.name for state in snapshot.tasks) for snapshot in snapshots}
    if len(task_lists) > 1:
        raise InputError("Only runs on the same tasks can share a convergence plot.")
    distinct_strokes = dict.fromkeys(STROKES.values())
    series = [
        Series(ALGORITHMS[snapshot.algorithm].label, stroke, snapshot)
        for snapshot, stroke in zip(snapshots, cycle(distinct_strokes))
    ]
    return convergence_figure(series)
