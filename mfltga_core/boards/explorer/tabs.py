"""What lies under the Explorer's main pictures."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import combinations, permutations

import numpy as np

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.base.errors import FitnessError
from mfltga_core.boards.scene import Block, Grid, Panel, Table, Text
from mfltga_core.engine.likeness import Alike
from mfltga_core.engine.snapshot import Snapshot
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

Snapshots = Mapping[str, Snapshot]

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
_KINSHIP_HELP = (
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


def population_tab(comparison: Comparison, snapshots: Snapshots, role: str) -> list[Block]:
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
    states = snapshots[Role.MT].tasks
    if len(states) == 1:
        return [Text("no transfer", "Transfer needs a second task.", "caption")]
    noun = ALGORITHMS[comparison.spec.algorithm].transfer_unit
    panels = [_likeness_panel(comparison, 1 if states[0].rate else 3)]
    if learnt := comparison.leader.kinship():
        ways = (
            permutations(range(len(states)), 2)
            if len(states) == 2
            else combinations(range(len(states)), 2)
        )
        taken = {f"{b + 1} → {a + 1}": Alike(learnt[0][a, b], learnt[1][a, b]) for a, b in ways}
        figure, note = (
            likeness_figure(taken, ("not at all", "in full")),
            "as far as its own evidence goes",
        )
        panels.append(Panel("kinship", "What MT passes on", figure, note, _KINSHIP_HELP, columns=2))
    elif states[0].rate:
        rates = rate_figure(states, snapshots[Role.MT].evaluations)
        note = "learnt from what foreign genes have lately gained"
        panels.append(Panel("rate", "Transfer rate", rates, note, _RATE_HELP, columns=2))
    for index, state in enumerate(states):
        giver = f"Task {2 - index}" if len(states) == 2 else "Others"
        way, colour = f"{giver} → task {index + 1}", task_colour(index)
        mixed, helpful, gain = state.transfer.values[-1]
        none = "Transfer is off." if comparison.spec.transfer == 0 else f"No {noun} so far."
        imported = np.flatnonzero(state.imported).tolist()
        panels += [
            Panel(
                f"mixed {index}",
                f"{way}: {noun}s",
                mixed_pairs_figure(state, colour) if mixed else none,
                f"{helpful:,.0f} of {words.count(int(mixed), noun)} gained",
                _PAIRS_HELP,
            ),
            Panel(
                f"gain {index}",
                f"{way}: gain",
                gain_figure(state, colour) if mixed else none,
                f"{words.number(gain)} in {words.value_noun(state.task)}, summed",
                _GAIN_HELP,
            ),
            Panel(
                f"imported {index}",
                f"{way}: genes",
                solution_figure(state.task, state.genes, lit=imported),
                f"{len(imported):,} of the best's {state.task.length:,}, in pink",
                _GENES_HELP,
            ),
        ]
    return [Grid("transfer", panels, "1.1fr 1fr 1fr", "250px")]


def _likeness_panel(comparison: Comparison, columns: int) -> Panel:
    pairs = list(combinations(range(len(comparison.tasks)), 2))
    try:
        alike = {
            f"{a + 1}, {b + 1}" * (len(pairs) > 1): comparison.likeness.of(a, b) for a, b in pairs
        }
        figure: Figure | str = likeness_figure(alike)
    except FitnessError as error:
        figure = str(error)
    note = "measured on ST, without transfer"
    return Panel(
        "likeness", "How alike the tasks are", figure, note, _LIKENESS_HELP, columns=columns
    )


def numbers_tab(comparison: Comparison, snapshots: Snapshots, _role: str) -> list[Block]:
    def known(value: float | None) -> str:
        return "–" if value is None else words.number(value)

    rows = []
    for index, task in enumerate(comparison.tasks):
        for role, snapshot in snapshots.items():
            state = snapshot.tasks[index]
            counts = state.evaluations, state.fitness_calls, state.evaluations_to_optimum
            figures = map(known, (state.best, state.optimum, state.generation, *counts))
            rows.append([f"{index + 1} · {task.name}", comparison.label(role), *figures])
    header = ["Task", "Run", "Best", "Optimum", "Generation", *_COLUMN_HELP]
    return [Table("numbers", header, rows, text_columns=2, help=_COLUMN_HELP)]


OF_THE_MOMENT: dict[str, Callable[[Comparison, Snapshots, str], list[Block]]] = {
    "numbers": numbers_tab,
    "population": population_tab,
    "transfer": transfer_tab,
}
TABS = ("numbers", "why", "linkage", "population", "transfer")
