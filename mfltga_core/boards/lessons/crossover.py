"""One crossover."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import cached_property

import numpy as np

from mfltga_core.algorithms.records import KEPT, SKIPPED
from mfltga_core.algorithms.replays import PairReplay
from mfltga_core.boards.crossover.masks import MaskPresenter
from mfltga_core.boards.lessons.lesson import Lesson, Step, cards, numbered
from mfltga_core.boards.lessons.linkage import SETTING, TRAP, OnTree, blocks_cut, mask_in_words
from mfltga_core.boards.lessons.trap import score
from mfltga_core.boards.scene import Block, Command, Grid, Panel, Text, Transport
from mfltga_core.experiments.live.comparison import Goal
from mfltga_core.figures import words
from mfltga_core.figures.run.crossover import Strip, strips_figure
from mfltga_core.figures.run.dendrogram import arrange, dendrogram_figure
from mfltga_core.figures.run.mask_yield import yield_figure

_GENERATION = 2  # by then the tree has usually found the blocks
_PAIRS = 40
WHOLE, CUTTING = "Whole blocks", "Cuts a block"


class TryAMask(OnTree):
    title, generation = "Try a mask", _GENERATION

    @cached_property
    def replay(self) -> PairReplay:
        return self.search.replay_pair(0)

    def strips(self) -> list[Strip]:
        parents, swapped = self.replay.parents.genes, np.isin(range(TRAP.length), self.branch)
        strips = []
        for noun, mask in ("Parent", np.zeros_like(swapped)), ("Child", swapped):
            for side, genes in enumerate(np.where(mask, parents[::-1], parents)):
                strips.append(
                    Strip(f"{noun} {'AB'[side]}", genes, score(TRAP, genes), mask != side)
                )
        return strips

    def idea(self) -> str:
        return (
            f"Here is the first pair of generation {self.search.generation} on the scattered trap. "
            "A mask is a branch of the tree, and the parents swap the bits under it. The children "
            "replace them only if the better child beats both parents."
        )

    def prompt(self) -> str:
        return "Click the top of a branch to use it as a mask. Can you find one that is kept?"

    def pictures(self) -> list[Block]:
        tree = self.replay.tree
        strips = strips_figure(TRAP, self.strips(), arrange(TRAP, tree).leaves, self.branch)
        return [
            cards(
                Panel("tree", "Linkage tree", dendrogram_figure(TRAP, tree, self.branch)),
                Panel("strips", "Parents and children", strips, "bits in the order of the leaves"),
                spare=-40,
            )
        ]

    def choose(self, pick: str) -> bool:
        branches = arrange(TRAP, self.replay.tree).gene_sets
        return pick in {f"{genes:x}" for genes in branches} and super().choose(pick)

    def finding(self) -> str:
        a, b, c, d = (int(strip.value or 0) for strip in self.strips())
        if not self.branch:
            return f"The parents score {a} and {b}, so a child must score more than {max(a, b)}."
        verdict = "Kept" if max(c, d) > max(a, b) else "Undone"
        return (
            f"{verdict}. The mask is {mask_in_words(self.branch)}. The children score {c} and {d}; "
            f"the parents, {a} and {b}."
        )


class EveryMask(Step):
    title, setting, generation, pick = "Every mask in turn", SETTING, _GENERATION, "0"

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.masks = MaskPresenter(self.search)

    def choose(self, pick: str) -> bool:
        if offered := pick in numbered(self.masks.stepper.last + 1):
            self.masks.stepper.go_to(int(pick))
            self.pick = pick
        return offered

    def act(self, command: Command) -> None:
        self.masks.act(command)
        self.pick = str(self.masks.mask)

    def transport(self) -> Transport | None:
        return self.masks.scene().transport

    def idea(self) -> str:
        return (
            f"The algorithm does not choose: it tries all {self.masks.stepper.last} masks, from "
            "the top of the tree down to single bits. Each kept swap gives the next mask better "
            "parents to work on. This is the same pair, replayed from the run."
        )

    def prompt(self) -> str:
        return "Press Play, or Next kept. The line is the score to beat; it can only rise."

    def pictures(self) -> list[Block]:
        (grid,) = (block for block in self.masks.scene().blocks if isinstance(block, Grid))
        shown = [
            replace(p, columns=1) for p in grid.panels if p.key in {"tree", "strips", "trials"}
        ]
        return [cards(*shown, columns="1fr 1.4fr 1fr")]

    def finding(self) -> str:
        return next(block.text for block in self.masks.scene().blocks if isinstance(block, Text))


class WhichMasks(Step):
    title, setting, pick = "Which masks pay", SETTING, "learnt"

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.tallies = {"random": self._tally()}
        self.comparison.approach(Goal(self.comparison.spec.budget, _GENERATION))
        self.tallies["learnt"] = self._tally()

    def _tally(self) -> dict[str, tuple[int, int]]:
        """Masks kept and masks tried, by kind."""
        kept, tried = Counter[str](), Counter[str]()
        for pair in range(_PAIRS):
            replay = self.search.replay_pair(pair)
            for index in np.flatnonzero(replay.outcomes != SKIPPED).tolist():
                kind = CUTTING if blocks_cut(replay.mask(index).tolist()) else WHOLE
                tried[kind] += 1
                kept[kind] += int(replay.outcomes[index] == KEPT)
        return {kind: (kept[kind], tried[kind]) for kind in (WHOLE, CUTTING)}

    def picks(self) -> list[str]:
        return list(self.tallies)

    def idea(self) -> str:
        return (
            f"One pair can be lucky, so replay a generation's first {_PAIRS} and sort their masks "
            "into two kinds: those that move only whole blocks, and those that cut through one. "
            "Masks that would make nothing new are left out."
        )

    def prompt(self) -> str:
        return "Compare the two kinds. Then look at generation 0, whose trees were still noise."

    def pictures(self) -> list[Block]:
        options = {"random": "0", "learnt": str(self.search.generation)}
        figure = yield_figure(self.tallies[self.pick])
        return [
            self.choice("Generation", options),
            cards(Panel("yield", "How often a mask is kept", figure), spare=40),
        ]

    def finding(self) -> str:
        (kept, tried), (cut_kept, cut_tried) = self.tallies[self.pick].values()
        cutting = f"{cut_kept:,} of {words.count(cut_tried, 'cutting mask')}"
        if not tried:
            return f"These trees offered no mask of whole blocks. The pairs kept {cutting}."
        whole = f"{kept:,} of {words.count(tried, 'mask')} of whole blocks"
        return f"The pairs kept {whole}, and {cutting}."


LESSON = Lesson(
    "One crossover",
    "What does a crossover do with the tree?",
    (TryAMask, EveryMask, WhichMasks),
    "It tries every branch as a mask and keeps only what gains. Once the blocks are learnt, "
    "masks that move them whole gain far more often than masks that cut one.",
)
