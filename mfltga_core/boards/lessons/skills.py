"""Skill factors and the unified space."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.boards import panels
from mfltga_core.boards.lessons.lesson import Lesson, Setting, Step, cards, numbered
from mfltga_core.boards.scene import Block, Grid, Panel
from mfltga_core.engine.spec import RunSpec
from mfltga_core.figures import words
from mfltga_core.figures.run.skills import pairs_figure, ranks_figure
from mfltga_core.figures.run.strips import unified_figure
from mfltga_core.figures.solution.picture import solution_figure

SETTING = Setting(
    RunSpec.checked(tasks=("trap:k=4,m=5", "slide-18"), population=60, budget=100_000),
    tab="population",
)


def _readings(step: Step, individual: int, lit: int | None = None) -> list[Panel]:
    space, genes = step.search.space, step.search.population.genes[individual]
    return [
        Panel(
            f"reading {index}",
            f"As task {index + 1}: {noun}",
            solution_figure(
                task,
                space.decode(index, genes),
                lit=np.flatnonzero(space.positions[index] == lit).tolist(),
            ),
        )
        for index, (task, noun) in enumerate(zip(space.tasks, ("bits", "a tree"), strict=True))
    ]


class OneGenome(Step):
    title, setting, pick = "One genome, two readings", SETTING, "0"

    def picks(self) -> Collection[str]:
        return numbered(self.search.space.length)

    def idea(self) -> str:
        trap, graph = self.comparison.tasks
        return (
            f"Task 1 is a trap of {trap.length} bits; task 2 wants a tree, written in "
            f"{graph.length} small numbers. One genome serves both. Each task reads the genes it "
            "needs, and takes the remainder where a value is too large for it."
        )

    def prompt(self) -> str:
        return "Click a gene. See the bit that it sets and the vertex that it names."

    def pictures(self) -> list[Block]:
        search, gene = self.search, int(self.pick)
        figure = unified_figure(search.space, search.population.genes[0], [gene])
        return [
            Grid("genome", [Panel("genome", "Individual 1", figure)], "1fr", "130px"),
            cards(*_readings(self, 0, gene), spare=90),
        ]

    def finding(self) -> str:
        space, gene = self.search.space, int(self.pick)
        value = self.search.population.genes[0, gene]
        readings = []
        for number, (task, positions) in enumerate(
            zip(space.tasks, space.positions, strict=True), 1
        ):
            reading = "does not read it"
            for own in np.flatnonzero(positions == gene).tolist():
                size = task.cardinalities[own]
                reading = f"reads {value} mod {size} = {value % size} ({task.gene_name(own)})"
            readings.append(f"Task {number} {reading}.")
        return f"Gene {gene} holds {value}. {' '.join(readings)}"


class Ranks(Step):
    title, setting, pick = "Who works on what", SETTING, "0"

    def picks(self) -> Collection[str]:
        return numbered(self.comparison.spec.population)

    def idea(self) -> str:
        return (
            "A score and a tree's cost cannot be compared, but ranks can. At the start everyone "
            "is ranked on both tasks. The task with the better rank is the individual's skill "
            "factor, and 1 / that rank is its scalar fitness, which decides who survives."
        )

    def prompt(self) -> str:
        return "Click dots on each side of the diagonal. Rank 1 is the best."

    def pictures(self) -> list[Block]:
        search, row = self.search, int(self.pick)
        figure = ranks_figure(search.initial_ranks, search.population.skills, row)
        first, second = np.bincount(search.population.skills)
        ranks = Panel(
            "ranks", "Factorial ranks", figure, f"{first} go to task 1, {second} to task 2"
        )
        return [cards(ranks, *_readings(self, row), columns="1.5fr 1fr 1fr", spare=-40)]

    def finding(self) -> str:
        row = int(self.pick)
        ranks, skill = self.search.initial_ranks[:, row], self.search.population.skills[row]
        tie = ", by lot" if ranks[0] == ranks[1] else ""
        return (
            f"Individual {row + 1} ranks {ranks[0]} on task 1 and {ranks[1]} on task 2. Its skill "
            f"factor is task {skill + 1}{tie}, and its scalar fitness is 1/{ranks[skill]}."
        )


class MixedPairs(Step):
    title, setting, playable = "Where tasks meet", SETTING, True

    def pair_skills(self) -> Ints:
        return self.search.population.skills[self.search.pairing.parents]

    def idea(self) -> str:
        return (
            "Parents are paired at random, so some pairs are mixed. Such a pair is crossed on one "
            "parent's task, with that task's linkage tree, and the other parent lends its genes. "
            "That is all there is to transfer."
        )

    def prompt(self) -> str:
        return "Press Step a few times. Count the mixed pairs, and see both tasks improve."

    def pictures(self) -> list[Block]:
        figure = pairs_figure(self.pair_skills(), self.search.steps_done)
        pairs = Panel("pairs", "This generation's pairs", figure, "by skill factor")
        best = [
            panels.solution_panel(f"best {t}", f"Task {t + 1} best", self.state(t)) for t in (0, 1)
        ]
        return [cards(pairs, *best, columns="1.3fr 1fr 1fr")]

    def finding(self) -> str:
        skills = self.pair_skills()
        mixed = int(np.sum(skills[:, 0] != skills[:, 1]))
        first, second = np.bincount(self.search.population.skills)
        return (
            f"Generation {self.search.generation} has {words.count(mixed, 'mixed pair')} among "
            f"{len(skills)}. Task 1 has {words.count(first, 'individual')} and task 2 has {second}."
        )


LESSON = Lesson(
    "One population, two tasks",
    "How can one population solve two different problems?",
    (OneGenome, Ranks, MixedPairs),
    "Every genome can be read by every task. Skill factors give each task about half of the "
    "population, and mixed pairs carry genes between the halves.",
)
