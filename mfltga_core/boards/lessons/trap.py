"""Why a trap deceives."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property
from itertools import product

import numpy as np

from mfltga_core.algorithms.build import build_run
from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.boards import panels
from mfltga_core.boards.lessons.lesson import Lesson, Setting, Step, cards
from mfltga_core.boards.scene import Block, Choice, Command, Panel
from mfltga_core.engine.run import Run
from mfltga_core.engine.snapshot import TaskState
from mfltga_core.engine.spec import RunSpec
from mfltga_core.figures import words
from mfltga_core.figures.run.deception import score_figure, shares_figure
from mfltga_core.figures.solution.picture import solution_figure
from mfltga_core.problems.trap.task import Trap

TRAP = Trap(k=5, m=8, shuffle=1)
SETTING = Setting(RunSpec.checked(tasks=(TRAP.name,) * 2, population=300), tab="population")


def block_shares(trap: Trap, members: Ints) -> Floats:
    """The share of all the members' blocks that has 0, 1, ... k right bits."""
    right = trap.right_bits(members).ravel()
    return np.bincount(right, minlength=trap.k + 1) / len(right)


def climb(trap: Trap, genes: Ints, flips: int) -> Ints:
    """In each block, make the single flip that gains most, up to `flips` times."""
    genes, scores = genes.copy(), trap.block_scores
    for _ in range(flips):
        for block, right in zip(trap.blocks, trap.right_bits(genes), strict=True):
            after = scores[right + np.where(genes[block] == trap.optimal_bits[block], -1, 1)]
            if after.max() > scores[right]:
                genes[block[after.argmax()]] ^= 1
    return genes


def score(trap: Trap, genes: Ints) -> int:
    return int(trap.block_scores[trap.right_bits(genes)].sum())


def _census(members: Ints) -> Panel:
    note = f"{words.count(len(members), 'string')}, {TRAP.m} blocks each"
    return Panel("shares", "Everyone's blocks", shares_figure(block_shares(TRAP, members)), note)


def _shares_in_words(members: Ints) -> str:
    deceived, *_, solved = map(words.percent, block_shares(TRAP, members))
    return f"{solved} of all blocks are solved and {deceived} deceived"


class OneBlock(Step):
    title, setting = "One block", SETTING

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.pick = "".join(map(str, self.search.population.genes[0, : TRAP.k]))

    def picks(self) -> Collection[str]:
        return ["".join(bits) for bits in product("01", repeat=TRAP.k)]

    def act(self, command: Command) -> None:
        flipped = (int(bit) ^ (str(place) == command.text) for place, bit in enumerate(self.pick))
        self.pick = "".join(map(str, flipped))

    def idea(self) -> str:
        return (
            f"A trap is made of blocks of {TRAP.k} bits. A block scores {TRAP.k} when every bit is "
            "right, which here means 1. Otherwise, the more of its bits are wrong, "
            "the more it scores."
        )

    def prompt(self) -> str:
        return "Flip one bit at a time, keeping only flips that raise the score. Where do you end?"

    def pictures(self) -> list[Block]:
        bits = {str(place): bit for place, bit in enumerate(self.pick)}
        ones = [place for place, bit in bits.items() if bit == "1"]
        figure = score_figure(TRAP.block_scores, len(ones))
        return [
            Choice("bits", "Your block", bits, ones, "toggles"),
            cards(Panel("score", "What a block scores", figure, "higher is better")),
        ]

    def finding(self) -> str:
        right, scores = self.pick.count("1"), TRAP.block_scores
        now = f"{self.pick} scores {scores[right]}."
        if right == TRAP.k:
            return f"{now} This is the optimum, yet its neighbours score {scores[-2]}, the least."
        if right == 0:
            return f"{now} Every flip loses, and the optimum is {TRAP.k} flips away: deceived."
        return (
            f"{now} A flip towards the optimum would score {scores[right + 1]}; "
            f"a flip away from it, {scores[right - 1]}."
        )


class Climbing(Step):
    title, setting, pick = "Climb bit by bit", SETTING, "0"

    def picks(self) -> Collection[str]:
        return [str(flips) for flips in range(TRAP.k - 1)]

    def climbers(self) -> Ints:
        starts = self.search.population.genes
        return np.array([climb(TRAP, genes, int(self.pick)) for genes in starts])

    def idea(self) -> str:
        return (
            f"Now join {TRAP.m} blocks into a string, and give each of the run's "
            f"{self.comparison.spec.population} random strings to a hill climber. In every block "
            "it makes the single flip that gains most, until none gains."
        )

    def prompt(self) -> str:
        return "Allow more and more flips. Watch the score rise while the blocks slide to the left."

    def pictures(self) -> list[Block]:
        climbers = self.climbers()
        first, note = climbers[0], words.standing(TRAP, score(TRAP, climbers[0]))
        return [
            self.choice("Flips in each block", {flips: flips for flips in self.picks()}),
            cards(
                Panel("one", "The first string", solution_figure(TRAP, first), note),
                _census(climbers),
            ),
        ]

    def finding(self) -> str:
        climbers = self.climbers()
        scores = [score(TRAP, genes) for genes in climbers]
        return (
            f"The mean score is {np.mean(scores):.1f} of {TRAP.length}, and "
            f"{_shares_in_words(climbers)}. Strings at the optimum: {scores.count(TRAP.length)} "
            f"of {len(scores)}."
        )


class PlainGA(Step):
    title, pick = "A plain GA", "0"
    setting = Setting(
        RunSpec.checked(tasks=(TRAP.name,) * 2, population=300, budget=400_000),
        extras=("ga",),
        view="ga",
    )

    def picks(self) -> Collection[str]:
        return ["0", "2", "5", "10", "30", "600"]

    @cached_property
    def run(self) -> Run:
        return build_run(self.comparison.runs["ga"].spec, self.comparison.tasks)

    def ga(self) -> TaskState:
        self.run.histories[0].seek_generation(int(self.pick))
        return self.run.snapshot().tasks[0]

    def idea(self) -> str:
        return (
            "A plain genetic algorithm cuts two strings at one point and swaps the ends. That can "
            "keep neighbouring bits together, but this trap's blocks have their bits "
            "scattered along the string."
        )

    def prompt(self) -> str:
        return "Go through the generations. Cuts break solved blocks, and everyone slides left."

    def pictures(self) -> list[Block]:
        state = self.ga()
        best = panels.solution_panel("one", "The plain GA's best string", state)
        generations = self.choice("Generation", {pick: pick for pick in self.picks()})
        return [generations, cards(best, _census(state.members))]

    def finding(self) -> str:
        state = self.ga()
        return (
            f"After {state.evaluations:,} evaluations, {_shares_in_words(state.members)}. "
            f"The best string scores {words.number(state.best)} of {TRAP.length}."
        )


class WholeBlocks(Step):
    title, setting, playable = "Move whole blocks", SETTING, True

    def idea(self) -> str:
        return (
            "A few blocks are solved by luck, in different strings. MF-LTGA learns which bits "
            "belong together, wherever they lie, and swaps them as one piece. (It works on two "
            "copies of the same trap; this is the first.)"
        )

    def prompt(self) -> str:
        return "Press Play. The valley empties, and the best string gathers the solved blocks."

    def pictures(self) -> list[Block]:
        state = self.state()
        best = panels.solution_panel("one", "The best string", state)
        return [cards(best, _census(state.members))]

    def finding(self) -> str:
        state = self.state()
        return (
            f"In generation {state.generation}, {_shares_in_words(state.members)}. "
            f"The best string scores {words.number(state.best)} of {TRAP.length}."
        )


LESSON = Lesson(
    "Why a trap deceives",
    "How can every small improvement lead away from the best answer?",
    (OneBlock, Climbing, PlainGA, WholeBlocks),
    "A trap rewards single flips for going the wrong way. The way out is to move a block's bits "
    "together, so a search must first learn which bits those are.",
)
