"""A generation of MF-GOMEA: one of its passes mask by mask, and all its stages at a glance."""

from __future__ import annotations

import numpy as np

from mfltga_core.algorithms.records import KEPT, SKIPPED, UNDONE
from mfltga_core.algorithms.replays import Stages
from mfltga_core.base.arrays import Ints
from mfltga_core.boards.crossover.stepper import MaskStepper
from mfltga_core.boards.scene import Block, Command, Grid, Panel, Presenter, Scene, Table, Text
from mfltga_core.engine.search import Search
from mfltga_core.figures import words
from mfltga_core.figures.run.crossover import Strip, strips_figure, trials_figure
from mfltga_core.figures.run.dendrogram import arrange, dendrogram_figure
from mfltga_core.figures.solution.picture import solution_figure

_LINE = "Optimal mixing: copy a fresh donor's genes under the mask; undo that if it is worse"


def passes(iteration: Stages) -> list[int]:
    """The stages that tried masks."""
    mixings = enumerate(stage.mixing for stage in iteration.stages)
    return [place for place, mixing in mixings if mixing and len(mixing.masks)]


class MixingPresenter(Presenter):
    def __init__(self, search: Search, iteration: Stages, stage: int, mask: int) -> None:
        self.task, self._number = search.tasks[iteration.task], iteration.task + 1
        self._name, mixing = iteration.stages[stage].name, iteration.stages[stage].mixing
        assert mixing is not None
        self.mixing = mixing
        self.stepper = MaskStepper(mixing.trials.outcomes, len(mixing.masks) - 1, mask)

    def act(self, command: Command) -> None:
        self.stepper.act(command)

    def before(self, index: int) -> Strip:
        """The solution as a mask finds it."""
        mixing = self.mixing
        strip = Strip("Solution", mixing.genes, self.task.value(mixing.cost), mixing.genes < 0)
        for kept in np.flatnonzero(mixing.trials.outcomes[:index] == KEPT):
            strip = self._changed(strip, int(kept))
        return strip

    def _changed(self, strip: Strip, index: int) -> Strip:
        genes, given, mask = strip.genes.copy(), strip.from_second.copy(), self._mask(index)
        genes[mask], given[mask] = self._donor(index)[mask], True
        return Strip(strip.label, genes, self.task.value(self.mixing.trials.costs[index]), given)

    def _mask(self, index: int) -> Ints:
        return self.mixing.tree.genes(self.mixing.masks[index])

    def _donor(self, index: int) -> Ints:
        return np.array(self.mixing.donors.genes[self.mixing.trials.donors[index]])

    def scene(self) -> Scene:
        task, mixing, index = self.task, self.mixing, self.stepper.at
        trials, mask = mixing.trials, tuple(self._mask(index).tolist())
        strips, outcome = [self.before(index)], trials.outcomes[index]
        sentence = "Skipped: no donor differs under this mask, or its change is known to be vain."
        if outcome != SKIPPED:
            foreign = trials.donors[index] >= mixing.donors.own
            donor = "Donor, from another task" if foreign else "Donor"
            trial = self._changed(strips[0], index)._replace(label="Trial")
            strips += [Strip(donor, self._donor(index), None, mixing.genes >= 0), trial]
            tried, held = (words.number(strip.value or 0) for strip in (trial, strips[0]))
            sentence = f"Kept: the trial's {tried} is no worse than {held}."
            if outcome == UNDONE:
                sentence = f"Undone: the trial's {tried} is worse than {held}."
        tree = dendrogram_figure(task, mixing.tree, mask)
        genes = strips_figure(task, strips, arrange(task, mixing.tree).leaves, mask)
        history = trials_figure(task, mixing.cost, trials.costs, trials.outcomes, index)
        size = f"the mask holds {words.count(len(mask), 'gene')}"
        panels = [
            Panel("tree", f"Task {self._number} linkage tree", tree, size),
            Panel("strips", "Solution, donor and trial", genes, self._name, columns=2),
            Panel("trials", "Masks so far", history, self.stepper.tally),
        ]
        for place, label in enumerate(["Solution", "Trial"]):
            strip = strips[-place]
            picture = solution_figure(task, strip.genes, strips[0].genes, mask)
            panels.append(Panel(f"individual {place}", label, picture))
        blocks: list[Block] = [
            Text("sentence", sentence),
            Text("line", _LINE, "code"),
            Grid("masks", panels, "repeat(3, 1fr)", "clamp(200px, 50vh - 145px, 400px)"),
        ]
        return Scene(blocks, self.stepper.transport(f"Mask {index + 1:,} of {len(mixing.masks):,}"))


def stage_blocks(search: Search, iteration: Stages) -> list[Block]:
    task = search.tasks[iteration.task]
    stages = [
        [stage.name, f"{stage.evaluations:,}", words.number(task.value(stage.cost))]
        for stage in iteration.stages
    ]
    sizes = [", ".join(f"{size:,}" for size in own) for own in iteration.level_sizes]
    header = ["Stage", "Evaluations", f"{words.value_noun(task).capitalize()} afterwards"]
    levels = [[f"Task {each + 1}", size or "empty"] for each, size in enumerate(sizes)]
    sentence = (
        f"This generation takes one new solution of task {iteration.task + 1} up its pyramid. It "
        "mixes with each level that has two members or more, and where it gains, it joins the next."
    )
    return [
        Text("sentence", sentence),
        Table("stages", header, stages),
        Table("pyramids", ["Pyramid", "Members by level, from the bottom"], levels, 2),
    ]
