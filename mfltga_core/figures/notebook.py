"""The app's pictures as Plotly figures, for scripts and notebooks."""

from __future__ import annotations

from itertools import cycle
from typing import Literal

import plotly.graph_objects as go

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.base.errors import InputError
from mfltga_core.engine.snapshot import Snapshot
from mfltga_core.experiments.live.roles import Role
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
    """Convergence takes any number of snapshots of the same tasks; the others take one."""
    if not snapshots or not all(isinstance(snapshot, Snapshot) for snapshot in snapshots):
        raise InputError(
            'plot takes a name and then snapshots, as in plot("tree", run.snapshot()).'
        )
    if what == "convergence":
        if len({tuple(state.task.name for state in each.tasks) for each in snapshots}) > 1:
            raise InputError("Only runs on the same tasks can share a convergence plot.")
        series = [
            Series(ALGORITHMS[snapshot.algorithm].label, stroke, snapshot)
            for snapshot, stroke in zip(snapshots, cycle(dict.fromkeys(STROKES.values())))
        ]
        return go.Figure(convergence_figure(series))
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
        return go.Figure(population_figure(state, STROKES[Role.MT].colour))
    raise InputError(
        f"There is no plot {what!r:.40}: try convergence, tree, solution or population."
    )
