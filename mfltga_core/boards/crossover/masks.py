"""Show the crossover of one pair of parents, one mask at a time.

A *mask* is a branch of the linkage tree: a set of genes whose values go together in the population.
For each mask in turn, the parents swap those genes to make two children. The swap is *kept* if the
better child beats both parents, and is otherwise *undone*. It is *skipped* if it would make nothing
new. After the last mask, the better of the two individuals is the pair's *offspring*.

docs/algorithm.md explains the paper's Algorithms 4 and 5, skill factors and punishment.
`boards/scene.py` explains presenters and scenes.
"""

from __future__ import annotations

import numpy as np

from mfltga_core.algorithms.records import KEPT, SKIPPED
from mfltga_core.algorithms.replays import CrossingSearch, PairState
from mfltga_core.boards.crossover.stepper import MaskStepper
from mfltga_core.boards.scene import Block, Code, Command, Grid, Panel, Presenter, Scene, Text
from mfltga_core.figures import words
from mfltga_core.figures.run.crossover import IndividualStrip, pair_trials_figure, strips_figure
from mfltga_core.figures.run.dendrogram import dendrogram_figure, lay_out_tree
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
# The first row of the grid never gets too low for the listing of code.
_ROW_HEIGHTS = "clamp(240px, 50vh - 120px, 400px) clamp(200px, 50vh - 140px, 400px)"


class MaskPresenter(Presenter):
    """A board that steps through one pair's masks. One more step at the end shows the offspring."""

    def __init__(self, search: CrossingSearch, pair_index: int = 0, mask_index: int = 0) -> None:
        self.replay = search.replay_pair(pair_index)
        mask_count = len(self.replay.outcomes)
        self.stepper = MaskStepper(self.replay.outcomes, last=mask_count, moment=mask_index)
        self._leaf_order = lay_out_tree(self.replay.task, self.replay.tree).leaves

    @property
    def mask_index(self) -> int:
        """The index of the mask on show. At the final step it equals the number of masks."""
        return self.stepper.moment

    @property
    def _is_at_end(self) -> bool:
        return self.mask_index == self.stepper.last

    def act(self, command: Command) -> None:
        self.stepper.act(command)

    def scene(self) -> Scene:
        mask_count = self.stepper.last
        if self._is_at_end:
            mask: tuple[int, ...] = ()
            status = f"All {mask_count:,} masks tried"
        else:
            mask = tuple(self.replay.mask(self.mask_index).tolist())
            status = f"Mask {self.mask_index + 1:,} of {mask_count:,}"
        strips = self._strips()
        panels = self._top_row(strips, mask) + self._bottom_row(strips, mask)
        blocks: list[Block] = [
            Text("sentence", self._describe_step()),
            Grid("masks", panels, columns="repeat(5, 1fr)", row_height=_ROW_HEIGHTS),
        ]
        return Scene(blocks, self.stepper.transport(status))

    def _top_row(self, strips: list[IndividualStrip], mask: tuple[int, ...]) -> list[Panel]:
        """Return the tree with the mask highlighted, the four individuals' genes, and the code."""
        replay = self.replay
        tree = dendrogram_figure(replay.task, replay.tree, mask)
        note = f"the mask holds {words.count(len(mask), 'gene')}" if mask else "every mask is tried"
        code = self._highlighted_code()
        return [
            Panel("tree", f"Task {replay.task_index + 1} linkage tree", tree, note),
            Panel(
                "strips",
                "Parents and offspring" if self._is_at_end else "Parents and children",
                strips_figure(replay.task, strips, self._leaf_order, mask),
                self._describe_parents(),
                _STRIPS_HELP,
                columns=2,
            ),
            Panel("code", "Algorithm 5", code, replay.listing.source, _CODE_HELP, columns=2),
        ]

    def _bottom_row(self, strips: list[IndividualStrip], mask: tuple[int, ...]) -> list[Panel]:
        """Return a picture of each individual as a solution, and the plot of all masks so far."""
        task = self.replay.task
        panels = []
        for index, strip in enumerate(strips):
            # A child is drawn with its changes from its parent, which is two strips before it.
            is_child = index >= 2 and not self._is_at_end
            parent_genes = strips[index - 2].genes if is_child else None
            figure = solution_figure(task, strip.genes, parent_genes, mask)
            note = f"{words.value_noun(task)} {words.number(strip.value or 0)}"
            panels.append(Panel(f"individual {index}", strip.label, figure, note))
        history = pair_trials_figure(self.replay, self.mask_index)
        panels.append(Panel("trials", "Masks so far", history, self.stepper.tally, _TRIALS_HELP))
        return panels

    def _highlighted_code(self) -> Code:
        """Return the crossover's code, with the lines that decide this step highlighted."""
        listing = self.replay.listing
        outcomes = self.replay.outcomes
        if not self._is_at_end:
            deciding_lines = listing.by_outcome[outcomes[self.mask_index]]
        elif KEPT in outcomes:
            deciding_lines = listing.improved
        else:
            deciding_lines = listing.punished
        return Code(listing.lines, listing.labels, deciding_lines)

    def _strips(self) -> list[IndividualStrip]:
        """Return the two parents and then the two results, each as a strip: a row of genes."""
        replay = self.replay
        current_pair = replay.before(self.mask_index)
        if not self._is_at_end:
            children = replay.children(self.mask_index)
            return _pair_strips("Parent", current_pair) + _pair_strips("Child", children)
        results = _pair_strips("Result", current_pair)
        # `task.value` is its own inverse, so it also turns values into costs. Lower is better.
        costs = replay.task.value(np.array([strip.value for strip in results]))
        winner = int(np.argmin(costs))
        offspring = results[winner]._replace(label="Offspring")
        dropped = results[1 - winner]._replace(label="Dropped")
        return [*_pair_strips("Parent", replay.parents), offspring, dropped]

    def _describe_parents(self) -> str:
        """Say who the parents are, and which task each is skilled in, that is, works on."""
        number_a, number_b = self.replay.individuals + 1
        task_a, task_b = self.replay.skills + 1
        if task_a == task_b:
            return f"individuals {number_a} and {number_b}, both skilled in task {task_a}"
        return f"a mixed pair: A is skilled in task {task_a}, and B comes from task {task_b}"

    def _describe_step(self) -> str:
        """Say what became of the mask on show, and why."""
        if self._is_at_end:
            return self._describe_offspring()
        parents = self.replay.before(self.mask_index)
        children = self.replay.children(self.mask_index)
        outcome = self.replay.outcomes[self.mask_index]
        if outcome == SKIPPED:
            where = "under" if np.array_equal(parents.genes, children.genes) else "outside"
            return f"Skipped: the parents agree {where} this mask, so a swap makes nothing new."
        best_child = self._format_better_value(children)
        best_parent = self._format_better_value(parents)
        if outcome == KEPT:
            return f"Kept: the better child's {best_child} beats the parents' {best_parent}."
        return f"Undone: the better child's {best_child} does not beat {best_parent}."

    def _describe_offspring(self) -> str:
        replay = self.replay
        kept_count = int(np.sum(replay.outcomes == KEPT))
        if not kept_count:
            return "No mask gained: the offspring is the better parent, with one more punishment."
        return (
            f"With {words.count(kept_count, 'mask')} kept, the offspring reaches "
            f"{words.number(replay.offspring_value)}; "
            f"the better parent had {self._format_better_value(replay.parents)}."
        )

    def _format_better_value(self, pair: PairState) -> str:
        """Return the value of the better of two individuals, as text."""
        task = self.replay.task
        lowest_cost = task.value(pair.values).min()
        return words.number(task.value(lowest_cost))


def _pair_strips(noun: str, pair: PairState) -> list[IndividualStrip]:
    """Return the strips of two individuals, with labels such as "Parent A" and "Parent B"."""
    strips = []
    for side, letter in enumerate("AB"):
        # A has parent B's genes where they were swapped, and B has them everywhere else.
        is_from_b = pair.swapped != side
        strips.append(
            IndividualStrip(f"{noun} {letter}", pair.genes[side], pair.values[side], is_from_b)
        )
    return strips
