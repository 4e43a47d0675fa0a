"""What lies under the Explorer's main pictures."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from mfltga_core.comparison import Comparison
from mfltga_core.engine.snapshot import Snapshot
from mfltga_core.figures import words
from mfltga_core.figures.palette import STROKES
from mfltga_core.figures.population import population_figure
from mfltga_core.ui.board.scene import Block, Grid, Panel, Table

Snapshots = Mapping[str, Snapshot]

_POPULATION_HELP = (
    "A row is an individual whose skill factor is this task, the best at the top. A column is a "
    "gene, shaded by its value. Upright stripes are genes that the population has settled."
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


def numbers_tab(comparison: Comparison, snapshots: Snapshots, _role: str) -> list[Block]:
    def known(value: float | None) -> str:
        return "–" if value is None else words.number(value)

    rows = []
    for index, task in enumerate(comparison.tasks):
        for role, snapshot in snapshots.items():
            state = snapshot.tasks[index]
            counts = state.evaluations, state.fitness_calls, state.evaluations_to_optimum
            figures = map(known, (state.best, task.optimum, state.generation, *counts))
            rows.append([f"{index + 1} · {task.name}", comparison.label(role), *figures])
    header = ["Task", "Run", "Best", "Optimum", "Generation", *_COLUMN_HELP]
    return [Table("numbers", header, rows, text_columns=2, help=_COLUMN_HELP)]


TABS: dict[str, Callable[[Comparison, Snapshots, str], list[Block]]] = {
    "numbers": numbers_tab,
    "population": population_tab,
}
