"""One pair, mask by mask."""

from __future__ import annotations

import numpy as np

from mfltga_core.algorithms.records import KEPT, SKIPPED
from mfltga_core.algorithms.replays import Couple, CrossingSearch
from mfltga_core.boards.crossover.stepper import MaskStepper
from mfltga_core.boards.scene import Block, Code, Command, Grid, Panel, Presenter, Scene, Text
from mfltga_core.figures import words
from mfltga_core.figures.run.crossover import Strip, pair_trials_figure, strips_figure
from mfltga_core.figures.run.dendrogram import arrange, dendrogram_figure
from mfltga_core.figures.solution.picture import solution_figure

_CODE_HELP = (
    "The crossover in plain Python, with the paper's line numbers in the margin. The lit lines "
    "decide this step. The run itself uses a compiled version that makes the same choices. "
    "Of the two individuals returned, Algorithm 4 keeps the better."
)
_STRIPS_HELP = (
    "Genes stand in the order of the tree's leaves, so a mask is one stretch. Colour tells which "
    "parent a gene came from when this crossover began; darker tiles hold larger values."
)
_TRIALS_HELP = (
    "Each dot is the better child of one mask: green if it was kept, red if the swap was undone. "
    "The line is the better parent, which a child must beat. Click a dot to go to its mask."
)
# The first row never gets too low for the code.
_ROW_HEIGHTS = "clamp(240px, 50vh - 120px, 400px) clamp(200px, 50vh - 140px, 400px)"


class MaskPresenter(Presenter):
    """Its last moment, after every mask, shows the offspring."""

    def __init__(self, search: CrossingSearch, pair: int = 0, mask: int = 0) -> None:
        self.replay = search.replay_pair(pair)
        self.stepper = MaskStepper(self.replay.outcomes, len(self.replay.outcomes), mask)
        self._order = arrange(self.replay.task, self.replay.tree).leaves

    @property
    def mask(self) -> int:
        return self.stepper.at

    def act(self, command: Command) -> None:
        self.stepper.act(command)

    def scene(self) -> Scene:
        replay, index, last = self.replay, self.mask, self.stepper.last
        task, done = replay.task, index == last
        mask = () if done else tuple(replay.mask(index).tolist())
        strips, code = self._strips(), self._code()
        trials = pair_trials_figure(replay, index)
        tree = dendrogram_figure(task, replay.tree, mask)
        note = f"the mask holds {words.count(len(mask), 'gene')}" if mask else "every mask is tried"
        top = [
            Panel("tree", f"Task {replay.task_index + 1} linkage tree", tree, note),
            Panel(
                "strips",
                "Parents and offspring" if done else "Parents and children",
                strips_figure(task, strips, self._order, mask),
                self._who(),
                _STRIPS_HELP,
                columns=2,
            ),
            Panel("code", "Algorithm 5", code, replay.listing.source, _CODE_HELP, columns=2),
        ]
        bottom = [
            *(self._picture(place, strips, mask) for place in range(len(strips))),
            Panel("trials", "Masks so far", trials, self.stepper.tally, _TRIALS_HELP),
        ]
        blocks: list[Block] = [
            Text("sentence", self._sentence()),
            Grid("masks", top + bottom, "repeat(5, 1fr)", _ROW_HEIGHTS),
        ]
        status = f"All {last:,} masks tried" if done else f"Mask {index + 1:,} of {last:,}"
        return Scene(blocks, self.stepper.transport(status))

    def _code(self) -> Code:
        listing, outcomes = self.replay.listing, self.replay.outcomes
        if self.mask < self.stepper.last:
            lit = listing.by_outcome[outcomes[self.mask]]
        else:
            lit = listing.improved if KEPT in outcomes else listing.punished
        return Code(listing.lines, listing.labels, lit)

    def _strips(self) -> list[Strip]:
        def both(noun: str, couple: Couple) -> list[Strip]:
            return [
                Strip(
                    f"{noun} {name}",
                    couple.genes[side],
                    couple.values[side],
                    couple.swapped != side,
                )
                for side, name in enumerate("AB")
            ]

        replay = self.replay
        if self.mask < self.stepper.last:
            return both("Parent", replay.before(self.mask)) + both(
                "Child", replay.children(self.mask)
            )
        results = both("Result", replay.before(self.mask))
        winner = int(np.argmin(replay.task.value(np.array([strip.value for strip in results]))))
        offspring, dropped = results[winner], results[1 - winner]
        ends = [offspring._replace(label="Offspring"), dropped._replace(label="Dropped")]
        return both("Parent", replay.parents) + ends

    def _picture(self, place: int, strips: list[Strip], mask: tuple[int, ...]) -> Panel:
        task, strip = self.replay.task, strips[place]
        earlier = strips[place - 2].genes if place >= 2 and mask else None
        figure = solution_figure(task, strip.genes, earlier, mask)
        note = f"{words.value_noun(task)} {words.number(strip.value or 0)}"
        return Panel(f"individual {place}", strip.label, figure, note)

    def _who(self) -> str:
        one, other = self.replay.individuals + 1
        skill, other_skill = self.replay.skills + 1
        if skill == other_skill:
            return f"individuals {one} and {other}, both skilled in task {skill}"
        return f"a mixed pair: A is skilled in task {skill}, and B comes from task {other_skill}"

    def _sentence(self) -> str:
        replay, index = self.replay, self.mask
        task = replay.task

        def best(couple: Couple) -> str:
            return words.number(task.value(task.value(couple.values).min()))

        if index == self.stepper.last:
            kept = int(np.sum(replay.outcomes == KEPT))
            if not kept:
                return (
                    "No mask gained: the offspring is the better parent, with one more punishment."
                )
            return (
                f"With {words.count(kept, 'mask')} kept, the offspring reaches "
                f"{words.number(replay.offspring_value)}; "
                f"the better parent had {best(replay.parents)}."
            )
        before, children = replay.before(index), replay.children(index)
        if replay.outcomes[index] == SKIPPED:
            where = "under" if np.array_equal(before.genes, children.genes) else "outside"
            return f"Skipped: the parents agree {where} this mask, so a swap makes nothing new."
        if replay.outcomes[index] == KEPT:
            return f"Kept: the better child's {best(children)} beats the parents' {best(before)}."
        return f"Undone: the better child's {best(children)} does not beat {best(before)}."
