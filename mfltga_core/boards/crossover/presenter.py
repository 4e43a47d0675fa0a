"""The Crossover page's board: which generation, which pair, and which of three close-ups."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from mfltga_core.algorithms.replays import CrossingSearch, MixingSearch
from mfltga_core.base.errors import FitnessError
from mfltga_core.base.limits import MAX_GENES, MAX_POPULATION
from mfltga_core.boards.crossover.generation import GenerationPresenter
from mfltga_core.boards.crossover.masks import MaskPresenter
from mfltga_core.boards.crossover.merges import MergePresenter
from mfltga_core.boards.crossover.mixing import MixingPresenter, passes, stage_blocks
from mfltga_core.boards.links import Place
from mfltga_core.boards.player import Player
from mfltga_core.boards.scene import (
    Block,
    Choice,
    Command,
    Number,
    Presenter,
    Row,
    Scene,
    Static,
    Text,
    Transport,
)
from mfltga_core.engine.search import Search
from mfltga_core.experiments.live.comparison import Goal

_LOOKS = {"masks": "Mask by mask", "merges": "Building the tree", "glance": "Whole generation"}
_NOTHING_TO_MIX = "This generation has nobody to mix with yet. Go on to a later one."


class CloseUp(Place):
    look: Literal["masks", "merges", "glance"] = "masks"
    pair: int = Field(default=1, ge=1, le=MAX_POPULATION)
    tree: int = Field(default=1, ge=1, le=MAX_POPULATION)  # whose task's tree is being built
    moment: int = Field(default=0, ge=0, le=2 * MAX_GENES)


class CrossoverPresenter(Presenter):
    def __init__(self, player: Player, wanted: CloseUp) -> None:
        self.player, self.comparison, self.subject = player, player.comparison, player.subject
        self.lock = player.lock
        self._wanted = wanted
        self._shown: Presenter | None = None
        self._pairs = 1  # or, for MF-GOMEA, passes
        self._generation: int | None = None

    @property
    def place(self) -> CloseUp:
        if isinstance(self._shown, MaskPresenter | MergePresenter | MixingPresenter):
            return self._wanted.model_copy(update={"moment": self._shown.stepper.at})
        return self._wanted

    def act(self, command: Command) -> None:
        number = max(int(command.amount), 1)
        if command.action == "continue":
            self.player.act(command)
        elif command.action == "generation":
            self.player.head_for(Goal(self.comparison.spec.budget, int(command.amount)))
        elif command.action == "look" and command.text in _LOOKS:
            self._look(look=command.text)
        elif command.action in {"pair", "tree"} and not command.text:
            self._look(**{command.action: number})
        elif command.action == "pairs" and command.text.isdecimal():
            self._look(look="masks", pair=int(command.text) + 1)
        elif self._shown:
            self._shown.act(command)

    def scene(self) -> Scene:
        if self.player.goal:
            waiting = Transport([], 0, self.player.status(), ended=False, busy=True)
            return Scene([Text("sentence", "On the way to that generation…")], waiting)
        try:
            inner = self._close_up().scene()
        except FitnessError as error:
            inner = Scene([Text("sentence", str(error), "error")])
        return Scene(inner.blocks, inner.transport, above=[self._controls()])

    def _look(self, **changes: object) -> None:
        self._wanted, self._shown = self._wanted.model_copy(update={"moment": 0, **changes}), None

    def _close_up(self) -> Presenter:
        search = self.comparison.leader
        if self._generation not in {None, search.generation}:
            self._look()
        self._generation = search.generation
        if self._shown is None:
            self._shown = self._open(search)
        return self._shown

    def _open(self, search: Search) -> Presenter:
        iteration = search.replay_stages() if isinstance(search, MixingSearch) else None
        self._pairs = max(len(passes(iteration)), 1) if iteration else search.steps_planned
        pair, tree = min(self._wanted.pair, self._pairs), min(self._wanted.tree, len(search.tasks))
        wanted = self._wanted = self._wanted.model_copy(update={"pair": pair, "tree": tree})
        if wanted.look == "merges":
            if learnt := search.tree(tree - 1):
                return MergePresenter(search, tree - 1, learnt, wanted.moment)
            return Static([Text("none", "This algorithm learns no linkage tree.")], self.subject)
        if isinstance(search, CrossingSearch):
            masks = wanted.look == "masks"
            return (
                MaskPresenter(search, pair - 1, wanted.moment)
                if masks
                else GenerationPresenter(search)
            )
        if iteration is None:
            return Static([Text("none", "This algorithm offers no close-up.")], self.subject)
        if wanted.look == "masks" and passes(iteration):
            return MixingPresenter(search, iteration, passes(iteration)[pair - 1], wanted.moment)
        why = [Text("early", _NOTHING_TO_MIX, "prompt")] if wanted.look == "masks" else []
        return Static([*why, *stage_blocks(search, iteration)], self.subject)

    def _controls(self) -> Row:
        search, wanted = self.comparison.leader, self._wanted
        last = search.generation if search.finished else None
        blocks: list[Block] = [
            Choice("look", "", _LOOKS, [wanted.look]),
            Number("generation", "Generation", search.generation, 0, last),
        ]
        if wanted.look == "masks":
            noun = "Pair" if isinstance(search, CrossingSearch) else "Pass"
            blocks.append(Number("pair", noun, wanted.pair, 1, self._pairs))
        elif wanted.look == "merges":
            blocks.append(Number("tree", "Task", wanted.tree, 1, len(search.tasks)))
        if search.finished:
            ending = f"The run ends after pair {search.steps_done}; later ones never happened."
            if isinstance(search, MixingSearch):
                ending = "The run ends within this generation, which is shown whole."
            blocks.append(Text("ending", ending, "caption"))
        return Row("controls", blocks)
