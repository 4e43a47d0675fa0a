"""One generation at a glance, with every individual's ranks."""

from __future__ import annotations

import numpy as np

from mfltga_core.algorithms.replays import CrossingSearch
from mfltga_core.base.arrays import Ints
from mfltga_core.boards.scene import (
    Block,
    Choice,
    Command,
    Grid,
    Panel,
    Presenter,
    Scene,
    Table,
    Text,
)
from mfltga_core.engine.population import Population, factorial_ranks
from mfltga_core.figures import words
from mfltga_core.figures.run.generation import generation_figure

_TABLES = {"parents": "Parents", "candidates": "Candidates for the next generation"}
_MOST_ROWS = 500
_HELP = (
    "A column is a pair. It leaves one offspring, skilled in the task on which it was crossed. In "
    "a mixed pair, the parent from the other task is kept too, as a backup. These candidates are "
    "fewer than the places, so the fittest take more than one."
)
_COLUMN_HELP = {
    "Skill factor": "The task on which the individual ranks best. Offspring inherit it.",
    "Scalar fitness": "1 over its best rank. It puts all tasks on one scale.",
}


class GenerationPresenter(Presenter):
    def __init__(self, search: CrossingSearch) -> None:
        self.search, self.table = search, "parents"
        self.generation = self.search.replay_generation()

    def act(self, command: Command) -> None:
        if command.action == "table" and command.text in _TABLES:
            self.table = command.text

    def scene(self) -> Scene:
        made = self.generation
        pairing = made.pairing
        pairs, mixed, singles = len(pairing.tasks), len(pairing.backups), len(pairing.singles)
        summary = (
            f"{words.count(pairs, 'pair')}, {mixed:,} of them mixed, leave {pairs:,} offspring and "
            f"{words.count(mixed, 'backup')}{f'; {singles} had no partner' if singles else ''}. "
            f"After {words.count(len(made.restarted), 'restart')}, these {len(made.ranks):,} "
            f"survivors fill the next {len(made.survivors):,} places."
        )
        note = "click a pair to see its crossover"
        panel = Panel("pairs", f"Generation {made.number:,}", generation_figure(made), note, _HELP)
        table = self._parents() if self.table == "parents" else self._candidates()
        blocks: list[Block] = [
            Text("sentence", summary),
            Grid("glance", [panel], "1fr", "270px"),
            Choice("table", "Individuals", _TABLES, [self.table], "tabs"),
            table,
        ]
        remark = "After the start, an individual has a cost and a rank on its skill task alone."
        if len(table.rows) == _MOST_ROWS:
            remark += f" The table shows the fittest {_MOST_ROWS}."
        return Scene([*blocks, Text("remark", remark, "caption")])

    def _parents(self) -> Table:
        made = self.generation
        everyone = made.population
        roles = ["no partner"] * len(everyone.skills)
        for index, pair in enumerate(made.pairing.parents):
            for parent in pair:
                backup = everyone.skills[parent] != made.pairing.tasks[index]
                roles[parent] = f"pair {index + 1}" + (", then a backup" if backup else "")
        ranks = self._on_own_task(everyone, factorial_ranks(everyone.costs, everyone.skills, None))
        if made.number == 0:
            ranks = self.search.initial_ranks
        names = [str(place + 1) for place in range(len(roles))]
        return self._table(everyone, ranks, {"Individual": names, "Goes to": roles})

    def _candidates(self) -> Table:
        made = self.generation
        origins = [f"offspring of pair {index + 1}" for index in range(len(made.pairing.tasks))]
        origins += [f"backup: individual {parent + 1}" for parent in made.pairing.backups]
        origins += [f"no partner: individual {parent + 1}" for parent in made.pairing.singles]
        for row in made.restarted:
            origins[row] += ", restarted"
        places = [words.count(int(count), "place") for count in np.bincount(made.survivors)]
        ranks = self._on_own_task(made.intermediate, made.ranks)
        return self._table(made.intermediate, ranks, {"Candidate": origins, "Takes": places})

    def _on_own_task(self, individuals: Population, ranks: Ints) -> Ints:
        """A row of ranks for each task, with 0 where there is none."""
        return np.where(individuals.skills == np.arange(len(self.search.tasks))[:, None], ranks, 0)

    def _table(self, individuals: Population, ranks: Ints, lead: dict[str, list[str]]) -> Table:
        tasks = self.search.tasks
        own = ranks[individuals.skills, np.arange(ranks.shape[1])]
        rows = [
            [
                *(column[row] for column in lead.values()),
                f"task {individuals.skills[row] + 1}",
                words.number(tasks[individuals.skills[row]].value(individuals.costs[row])),
                *(str(rank or "–") for rank in ranks[:, row]),
                f"{1 / own[row]:.3f}",
            ]
            for row in np.argsort(own, kind="stable")[:_MOST_ROWS]
        ]
        by_task = [f"Rank on task {index + 1}" for index in range(len(tasks))]
        header = [*lead, "Skill factor", "Value", *by_task, "Scalar fitness"]
        return Table("individuals", header, rows, text_columns=3, help=_COLUMN_HELP)
