"""Show one whole generation: a figure of all its pairs, and a table of its individuals.

Each individual works on one task, its *skill factor*, and has a *rank* there, 1 being the best.
Parents are paired, and each pair leaves one offspring. In a *mixed* pair the parents work on
different tasks, and the one whose task was not chosen is kept as a *backup*. The offspring, the
backups and anyone without a partner are the *candidates* that fill the next generation. A candidate
that has long failed to improve is *restarted*: it is replaced by a random individual.

docs/algorithm.md gives the details, and `boards/scene.py` explains presenters and scenes.
"""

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

_TABLE_LABELS = {"parents": "Parents", "candidates": "Candidates for the next generation"}
_MAX_ROWS = 500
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
    """A board with an overview of the generation that a search is in."""

    def __init__(self, search: CrossingSearch) -> None:
        self.search = search
        self.generation = search.replay_generation()
        self._chosen_table = "parents"

    def act(self, command: Command) -> None:
        if command.action == "table" and command.text in _TABLE_LABELS:
            self._chosen_table = command.text

    def scene(self) -> Scene:
        title = f"Generation {self.generation.number:,}"
        figure = generation_figure(self.generation)
        panel = Panel("pairs", title, figure, "click a pair to see its crossover", _HELP)
        shows_parents = self._chosen_table == "parents"
        table = self._parents_table() if shows_parents else self._candidates_table()
        remark = "After the start, an individual has a cost and a rank on its skill task alone."
        if len(table.rows) == _MAX_ROWS:
            remark += f" The table shows the fittest {_MAX_ROWS}."
        blocks: list[Block] = [
            Text("sentence", self._summary()),
            Grid("glance", [panel], columns="1fr", row_height="270px"),
            Choice("table", "Individuals", _TABLE_LABELS, [self._chosen_table], "tabs"),
            table,
            Text("remark", remark, "caption"),
        ]
        return Scene(blocks)

    def _summary(self) -> str:
        generation = self.generation
        pair_count = len(generation.pairing.tasks)
        mixed_count = len(generation.pairing.backups)
        single_count = len(generation.pairing.singles)
        singles_clause = f"; {single_count} had no partner" if single_count else ""
        restarts = words.count(len(generation.restarted), "restart")
        return (
            f"{words.count(pair_count, 'pair')}, {mixed_count:,} of them mixed, leave "
            f"{pair_count:,} offspring and {words.count(mixed_count, 'backup')}{singles_clause}. "
            f"After {restarts}, these {len(generation.ranks):,} "
            f"survivors fill the next {len(generation.survivors):,} places."
        )

    def _parents_table(self) -> Table:
        """Return the population as the generation began, and the pair that each member joins."""
        generation = self.generation
        population = generation.population
        destinations = ["no partner"] * len(population.skills)
        for pair_index, pair in enumerate(generation.pairing.parents):
            for parent in pair:
                destinations[parent] = f"pair {pair_index + 1}"
                if population.skills[parent] != generation.pairing.tasks[pair_index]:
                    destinations[parent] += ", then a backup"
        if generation.number == 0:  # only the first population is evaluated on every task
            ranks = self.search.initial_ranks
        else:
            own_ranks = factorial_ranks(population.costs, population.skills, None)
            ranks = self._ranks_by_task(population, own_ranks)
        numbers = [str(index + 1) for index in range(len(destinations))]
        return self._table(population, ranks, {"Individual": numbers, "Goes to": destinations})

    def _candidates_table(self) -> Table:
        """Return the candidates, with where each came from and how many places it fills."""
        generation = self.generation
        pairing = generation.pairing
        candidates = generation.intermediate
        origins = [f"offspring of pair {index + 1}" for index in range(len(pairing.tasks))]
        origins += [f"backup: individual {parent + 1}" for parent in pairing.backups]
        origins += [f"no partner: individual {parent + 1}" for parent in pairing.singles]
        for candidate in generation.restarted:
            origins[candidate] += ", restarted"
        places = [words.count(int(count), "place") for count in np.bincount(generation.survivors)]
        ranks = self._ranks_by_task(candidates, generation.ranks)
        return self._table(candidates, ranks, {"Candidate": origins, "Takes": places})

    def _ranks_by_task(self, individuals: Population, own_ranks: Ints) -> Ints:
        """Spread each individual's rank on its own task into an array of (tasks, individuals).

        An individual has 0 on every other task.
        """
        task_indices = np.arange(len(self.search.tasks))[:, None]
        return np.where(individuals.skills == task_indices, own_ranks, 0)

    def _table(
        self, individuals: Population, ranks: Ints, first_columns: dict[str, list[str]]
    ) -> Table:
        """Return a table of individuals, the fittest first.

        `ranks` has the shape (tasks, individuals). `first_columns` gives the title of each leading
        column, and its cell for every individual.
        """
        tasks = self.search.tasks
        own_ranks = ranks[individuals.skills, np.arange(ranks.shape[1])]
        rows = []
        for individual in np.argsort(own_ranks, kind="stable")[:_MAX_ROWS]:
            task_index = individuals.skills[individual]
            value = tasks[task_index].value(individuals.costs[individual])
            scalar_fitness = 1 / own_ranks[individual]
            row = [column[individual] for column in first_columns.values()]
            row += [f"task {task_index + 1}", words.number(value)]
            row += [str(rank or "–") for rank in ranks[:, individual]]
            row.append(f"{scalar_fitness:.3f}")
            rows.append(row)
        rank_titles = [f"Rank on task {index + 1}" for index in range(len(tasks))]
        header = [*first_columns, "Skill factor", "Value", *rank_titles, "Scalar fitness"]
        return Table("individuals", header, rows, text_columns=3, help=_COLUMN_HELP)
