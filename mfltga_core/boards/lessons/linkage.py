"""How the linkage tree finds scattered blocks."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import squareform

from mfltga_core.base.arrays import Floats
from mfltga_core.boards import panels
from mfltga_core.boards.lessons.lesson import Lesson, Setting, Step, cards, numbered
from mfltga_core.boards.scene import Block, Panel
from mfltga_core.engine.spec import RunSpec
from mfltga_core.figures import words
from mfltga_core.figures.palette import MUTED, group_colour
from mfltga_core.figures.run.dendrogram import clicked_genes, groups_found
from mfltga_core.figures.run.distances import distance_figure
from mfltga_core.figures.run.strips import Strip, tiles_figure
from mfltga_core.linkage.distances import gene_distances
from mfltga_core.problems.trap.task import Trap

TRAP = Trap(k=4, m=6, shuffle=1)
SETTING = Setting(RunSpec.checked(tasks=(TRAP.name,) * 2, population=200))
_SHOWN = 8


def blocks_cut(genes: Collection[int]) -> int:
    """How many blocks have bits both inside and outside a mask."""
    inside = np.bincount(TRAP.group_of[list(genes)], minlength=TRAP.m)
    return int(np.sum(inside % TRAP.k > 0))


def mask_in_words(genes: Collection[int]) -> str:
    cut, size = blocks_cut(genes), words.count(len(genes), "bit")
    if cut:
        return f"{size}, cutting through {words.count(cut, 'block')}"
    return f"{size}, exactly {words.count(len(genes) // TRAP.k, 'whole block')}"


class OnTree(Step):
    """The pick is a branch. It stays the same genes when the tree changes."""

    setting = SETTING

    def choose(self, pick: str) -> bool:
        try:
            offered = 0 < int(pick, 16) < 1 << TRAP.length
        except ValueError:
            return False
        if offered:
            self.pick = pick
        return offered

    @property
    def branch(self) -> panels.Genes:
        return clicked_genes(self.pick or "0", TRAP.length)


class Hidden(Step):
    title, setting, playable = "Hidden blocks", SETTING, True

    def picks(self) -> Collection[str]:
        return numbered(TRAP.length)

    def idea(self) -> str:
        return (
            f"This trap has {TRAP.m} blocks of {TRAP.k} bits, scattered along the string. The "
            "algorithm is told only each string's total score. But good strings survive, and in "
            "good strings a block's bits tend to be all ones or all zeros."
        )

    def prompt(self) -> str:
        return "Click a column to reveal its block. Then press Step: do its bits come to agree?"

    def pictures(self) -> list[Block]:
        members, columns = self.state().members, np.arange(TRAP.length)
        block = TRAP.group_of[int(self.pick)] if self.pick else -1
        colours = [group_colour(block) if own == block else MUTED for own in TRAP.group_of]
        rows = np.linspace(0, len(members) - 1, _SHOWN, dtype=int)
        strips = [Strip(f"rank {row + 1}", columns, members[row], colours) for row in rows]
        figure = tiles_figure(strips, np.flatnonzero(TRAP.group_of == block).tolist())
        note = f"{_SHOWN} of the {len(members)} that work on this trap, from best to worst"
        return [cards(Panel("strings", "Strings, as the algorithm sees them", figure, note))]

    def finding(self) -> str:
        state = self.state()
        agreed, where = TRAP.right_bits(state.members) % TRAP.k == 0, "A block's bits"
        if self.pick:
            block = TRAP.group_of[int(self.pick)]
            agreed = agreed[:, block]
            where = f"Bits {words.listed([str(bit) for bit in TRAP.blocks[block]])}"
        return (
            f"{where} all agree in {words.percent(agreed.mean())} of generation "
            f"{state.generation}'s strings. Chance alone would give 1 in {2 ** (TRAP.k - 1)}."
        )


class Distances(Step):
    title, setting, playable = "Measure it", SETTING, True

    def distances(self) -> Floats:
        return np.asarray(squareform(gene_distances(self.search.task_population(0))))

    def means(self) -> tuple[float, float]:
        """The mean distance within blocks, and between them."""
        distances, same = self.distances(), np.equal.outer(TRAP.group_of, TRAP.group_of)
        within = same & ~np.eye(TRAP.length, dtype=bool)
        return float(distances[within].mean()), float(distances[~same].mean())

    def idea(self) -> str:
        return (
            "Ask of every two bits: does one tell you the other? Their distance is 0 if it does, "
            "and 1 if they are independent. Join the closest two groups, again and again, and "
            "you have the linkage tree."
        )

    def prompt(self) -> str:
        return "Press Step twice. Squares appear on the diagonal, and each becomes a branch."

    def pictures(self) -> list[Block]:
        figure = distance_figure(TRAP, self.search.trees[0], self.distances(), 0)
        matrix = Panel(
            "matrix", "Distances between bits", figure, "in the order of the tree's leaves"
        )
        tree = panels.tree_panel("tree", "Linkage tree", self.state())
        return [cards(matrix, replace(tree, note="colours show the true blocks"))]

    def finding(self) -> str:
        within, between = self.means()
        return (
            f"In generation {self.search.generation}, bits of the same block are {within:.2f} "
            f"apart on average, and bits of different blocks {between:.2f}."
        )


class Branches(OnTree):
    title, playable, generation = "Branches are blocks", True, 2

    def idea(self) -> str:
        return (
            "Every branch is a set of bits that crossover will swap as one: a mask. The tree is "
            "learnt afresh in each generation. Once everyone agrees on a block, it carries no "
            "more information, and settled blocks melt into one branch."
        )

    def prompt(self) -> str:
        return "Click the top of a one-coloured branch. Then press Reset and try the first tree."

    def pictures(self) -> list[Block]:
        state = self.state()
        tree = panels.tree_panel("tree", "Linkage tree", state, self.branch)
        best = panels.solution_panel("best", "Best string, block by block", state, self.branch)
        return [cards(tree, best, columns="1.5fr 1fr")]

    def finding(self) -> str:
        found, total = groups_found(TRAP, self.search.trees[0])
        lit = f" You lit {mask_in_words(self.branch)}." if self.branch else ""
        return (
            f"The tree of generation {self.search.generation} has {found} of the {total} blocks "
            f"as exact branches.{lit}"
        )


LESSON = Lesson(
    "Finding the blocks",
    "Nobody says which bits belong together. How does the tree find out?",
    (Hidden, Distances, Branches),
    "Selection makes the bits of a block vary together, and clustering turns that into branches. "
    "Where the bits lie in the string plays no part.",
)
