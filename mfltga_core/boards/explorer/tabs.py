"""Build the Explorer's Numbers, Population and Transfer tabs, which lie under its main figures.

The Explorer compares runs on the same tasks. Each has a *role*, such as MT (multitask: one
population for all tasks) or ST (single-task: one for each), and a *snapshot* is its state at the
moment on show. In MT, each individual works on one task, its *skill factor*. A *mixed pair* has
parents from different tasks, and *transfer* is the passing of genes between tasks through such
pairs. The help texts below say what each panel shows, and docs/algorithm.md explains the rest.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import combinations, permutations

import numpy as np

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.base.arrays import Floats
from mfltga_core.base.errors import FitnessError
from mfltga_core.boards.scene import Block, Grid, Panel, Table, Text
from mfltga_core.engine.likeness import LikenessScores
from mfltga_core.engine.snapshot import Snapshot, TaskState
from mfltga_core.experiments.live.comparison import Comparison
from mfltga_core.experiments.live.roles import Role
from mfltga_core.figures import words
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.palette import STROKES, task_colour
from mfltga_core.figures.run.population import population_figure
from mfltga_core.figures.run.transfer import (
    gain_figure,
    likeness_figure,
    mixed_pairs_figure,
    rate_figure,
)
from mfltga_core.figures.solution.picture import solution_figure

Snapshots = Mapping[str, Snapshot]  # by role

_POPULATION_HELP = (
    "A row is an individual whose skill factor is this task, the best at the top. A column is a "
    "gene, shaded by its value. Upright stripes are genes that the population has settled."
)
_PAIRS_HELP = (
    "A running count of the pairs crossed on this task with one parent from the other task, and "
    "of those whose offspring beat this task's own parent. MF-GOMEA counts each donor instead."
)
_RATE_HELP = (
    "Masks with another task's genes have lately gained F an evaluation, and the task's own masks "
    "O. The rate is F / (F + O), and at least 0.05 so that it can rise again."
)
_LIKENESS_HELP = (
    "Linkage: the correlation between the two tasks' gene distances. Chance keeps it under 1 even "
    "for twins.\n\nGood solutions: how far one task's best beats a random solution on the other, "
    "over how far that task's own best does."
)
_LEARNT_TRANSFER_HELP = (
    "Linkage: two tasks pool their gene distances as surely as their climbers' distances "
    "correlate.\n\nGood solutions: a task takes donors from another as far as that one's best, "
    "flipped or not, is as good here as a climb."
)
_GAIN_HELP = (
    "How much the offspring of mixed pairs improved on this task's own parent, added up. A random "
    "mate would bring some gain too: the Why tab says whether transfer pays."
)
_GENES_HELP = (
    "The genes of the best solution that an ancestor took from a parent of the other task, in "
    "place of a different value of its own."
)
_COLUMN_HELP = {
    "Evaluations": "Counted as in the paper: two for each mask of each crossover.",
    "Fitness calls": "Costs really computed. Masks that change nothing are skipped.",
    "To optimum": "This task's evaluations when its optimum was first reached.",
}
_COUNTERS_CAPTION = (
    "Fitness calls count every solution that was really scored. MF-LTGA and LTGA count evaluations "
    "as the paper does: two for each swap of genes that crossover tries. Their random first "
    "population therefore costs fitness calls, but no evaluations."
)


def population_tab(comparison: Comparison, snapshots: Snapshots, role: str) -> list[Block]:
    """Return a picture of the individuals of each task, in the run with this role."""
    panels = [
        Panel(
            f"population {index}",
            f"Task {index + 1} population",
            population_figure(state, STROKES[role].colour),
            f"{comparison.label(role)} · {words.count(len(state.members), 'individual')}",
            _POPULATION_HELP,
        )
        for index, state in enumerate(snapshots[role].tasks)
    ]
    return [Grid("population", panels)]


def transfer_tab(comparison: Comparison, snapshots: Snapshots, _role: str) -> list[Block]:
    """Return panels on how alike the tasks are, and on what each gains from the others in MT."""
    states = snapshots[Role.MT].tasks
    if len(states) == 1:
        return [Text("no transfer", "Transfer needs a second task.", "caption")]

    # The grid has three columns. A run that adapts its transfer gets two of the first row.
    adapts_rate = states[0].rate is not None
    panels = [_likeness_panel(comparison, columns=1 if adapts_rate else 3)]
    learnt_weights = comparison.multitask_search.transfer_weights()
    if learnt_weights:
        panels.append(_learnt_transfer_panel(*learnt_weights, task_count=len(states)))
    elif adapts_rate:
        figure = rate_figure(states, snapshots[Role.MT].evaluations)
        note = "learnt from what foreign genes have lately gained"
        panels.append(Panel("rate", "Transfer rate", figure, note, _RATE_HELP, columns=2))

    for index, state in enumerate(states):
        panels += _incoming_transfer_panels(comparison, index, state)
    return [Grid("transfer", panels, columns="1.1fr 1fr 1fr", row_height="250px")]


def _likeness_panel(comparison: Comparison, columns: int) -> Panel:
    """Return the panel on how alike each two tasks are. It spans this many columns."""
    task_pairs = list(combinations(range(len(comparison.tasks)), 2))
    try:
        likeness_by_label = {}
        for first, second in task_pairs:
            label = f"{first + 1}, {second + 1}" if len(task_pairs) > 1 else ""
            likeness_by_label[label] = comparison.likeness.of(first, second)
        figure: Figure | str = likeness_figure(likeness_by_label)
    except FitnessError as error:  # measuring calls the user's fitness function, which may fail
        figure = str(error)
    note = "measured on ST, without transfer"
    return Panel(
        "likeness", "How alike the tasks are", figure, note, _LIKENESS_HELP, columns=columns
    )


def _learnt_transfer_panel(
    linkage_weights: Floats, solution_weights: Floats, task_count: int
) -> Panel:
    """Return the panel on how far each task has learnt to use another's linkage and solutions.

    Both arrays have a row for the receiving task and a column for the giving one.
    """
    # Two tasks are shown in both directions, and more tasks in one direction for each pair.
    indices = range(task_count)
    directions = permutations(indices, 2) if task_count == 2 else combinations(indices, 2)
    weights_by_label = {}
    for receiver, giver in directions:
        weights = LikenessScores(
            linkage_weights[receiver, giver], solution_weights[receiver, giver]
        )
        weights_by_label[f"{giver + 1} → {receiver + 1}"] = weights
    figure = likeness_figure(weights_by_label, ("not at all", "in full"))
    note = "as far as its own evidence goes"
    return Panel(
        "learnt transfer", "What MT passes on", figure, note, _LEARNT_TRANSFER_HELP, columns=2
    )


def _incoming_transfer_panels(comparison: Comparison, index: int, state: TaskState) -> list[Panel]:
    """Return a row of three panels on what the task with this index has received from others."""
    unit = ALGORITHMS[comparison.spec.algorithm].transfer_unit  # such as "mixed pair"
    giver = f"Task {2 - index}" if len(comparison.tasks) == 2 else "Others"
    direction = f"{giver} → task {index + 1}"
    colour = task_colour(index)
    mixed_count, helpful_count, total_gain = state.transfer.values[-1]
    why_empty = "Transfer is off." if comparison.spec.transfer == 0 else f"No {unit} so far."
    imported_genes = np.flatnonzero(state.imported).tolist()
    return [
        Panel(
            f"mixed {index}",
            f"{direction}: {unit}s",
            mixed_pairs_figure(state, colour) if mixed_count else why_empty,
            f"{helpful_count:,.0f} of {words.count(int(mixed_count), unit)} gained",
            _PAIRS_HELP,
        ),
        Panel(
            f"gain {index}",
            f"{direction}: gain",
            gain_figure(state, colour) if mixed_count else why_empty,
            f"{words.number(total_gain)} in {words.value_noun(state.task)}, summed",
            _GAIN_HELP,
        ),
        Panel(
            f"imported {index}",
            f"{direction}: genes",
            solution_figure(state.task, state.genes, highlighted=imported_genes),
            f"{len(imported_genes):,} of the best's {state.task.length:,}, in pink",
            _GENES_HELP,
        ),
    ]


def numbers_tab(comparison: Comparison, snapshots: Snapshots, _role: str) -> list[Block]:
    """Return a table with a row for each task in each run."""
    rows = []
    for index, task in enumerate(comparison.tasks):
        for role, snapshot in snapshots.items():
            state = snapshot.tasks[index]
            numbers = [
                state.best,
                state.optimum,
                state.generation,
                state.evaluations,
                state.fitness_calls,
                state.evaluations_to_optimum,
            ]
            cells = ["–" if number is None else words.number(number) for number in numbers]
            rows.append([f"{index + 1} · {task.name}", comparison.label(role), *cells])
    header = ["Task", "Run", "Best", "Optimum", "Generation", *_COLUMN_HELP]
    table = Table("numbers", header, rows, text_columns=2, help=_COLUMN_HELP)
    return [table, Text("counters", _COUNTERS_CAPTION, "caption")]


# These tabs need only the present snapshots. Each builder is also given the role of the run on
# show. The other two tabs are built in why.py and linkage_tab.py.
SNAPSHOT_TABS: dict[str, Callable[[Comparison, Snapshots, str], list[Block]]] = {
    "numbers": numbers_tab,
    "population": population_tab,
    "transfer": transfer_tab,
}
# These are all the tabs, from left to right.
TABS = ("numbers", "why", "linkage", "population", "transfer")
