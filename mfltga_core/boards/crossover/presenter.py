"""The presenter of the Crossover page, on which the user chooses a generation and a close-up of it.

A *close-up* is one of four views, each with a presenter of its own:

- "overview" shows the whole algorithm in one picture, whose stages lead to the other views.
- "masks" steps through one crossover. A mask is a set of genes that are swapped together.
- "merges" steps through the building of a task's linkage tree, whose branches are the masks.
- "glance" shows every pair and individual of the generation.

This presenter draws the controls above the close-up, and passes other commands on to it. Most
algorithms cross *pairs* of parents (`CrossingSearch`). MF-GOMEA (`MixingSearch`) has *passes* in
their place, which `mixing.py` explains. `boards/scene.py` explains presenters and commands.
"""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from mfltga_core.algorithms.replays import CrossingSearch, GenerationStages, MixingSearch
from mfltga_core.base.errors import FitnessError
from mfltga_core.base.limits import MAX_GENES, MAX_POPULATION
from mfltga_core.boards.crossover.generation import GenerationPresenter
from mfltga_core.boards.crossover.masks import MaskPresenter
from mfltga_core.boards.crossover.merges import MergePresenter
from mfltga_core.boards.crossover.mixing import MixingPresenter, stage_blocks, stages_with_masks
from mfltga_core.boards.crossover.overview import OverviewPresenter
from mfltga_core.boards.links import LinkParameters
from mfltga_core.boards.player import Player
from mfltga_core.boards.scene import (
    Block,
    Choice,
    Command,
    Number,
    Presenter,
    Row,
    Scene,
    StaticPresenter,
    Text,
    Transport,
)
from mfltga_core.engine.search import Search
from mfltga_core.experiments.live.comparison import Goal
from mfltga_core.figures.run.overview_moment import OverviewStage

_CLOSE_UP_LABELS = {
    "overview": "Overview",
    "masks": "Mask by mask",
    "merges": "Building the tree",
    "glance": "Whole generation",
}
_NOTHING_TO_MIX = "This generation has nobody to mix with yet. Go on to a later one."


class CloseUp(LinkParameters):
    """What the page shows of a generation. The fields are parameters of the page's link."""

    # Links leave out a default, so those that name no close-up have to go on meaning "masks".
    look: Literal["overview", "masks", "merges", "glance"] = "masks"
    stage: int = Field(default=0, ge=0, le=OverviewStage.PAIRS)  # lit before the first crossover
    pair: int = Field(default=1, ge=1, le=MAX_POPULATION)  # the pair or pass, counted from 1
    tree: int = Field(default=1, ge=1, le=MAX_POPULATION)  # the task whose tree is built, from 1
    moment: int = Field(default=0, ge=0, le=2 * MAX_GENES)  # the mask or merge, counted from 0


class CrossoverPresenter(Presenter):
    """The Crossover page's board. It shows the multitask run of the comparison in `player`."""

    def __init__(self, player: Player, close_up: CloseUp) -> None:
        self.player = player
        self.comparison = player.comparison
        self.subject = player.subject
        self.lock = player.lock
        self._selection = close_up
        self._inner: Presenter | None = None  # the close-up's presenter, built when it is needed
        self._pair_count = 1  # how many pairs, or passes, the generation has
        self._shown_generation: int | None = None

    @property
    def link_parameters(self) -> CloseUp:
        """The close-up on show, down to the mask or merge that the user has stepped to."""
        if isinstance(self._inner, MaskPresenter | MergePresenter | MixingPresenter):
            return self._selection.model_copy(update={"moment": self._inner.stepper.moment})
        if isinstance(self._inner, OverviewPresenter):
            return self._selection.model_copy(update={"stage": self._inner.waiting_stage})
        return self._selection

    def act(self, command: Command) -> None:
        if command.action == "continue":
            self.player.act(command)
        elif command.action == "generation":
            self.player.head_for(Goal(self.comparison.spec.budget, int(command.amount)))
            if self._selection.look == "overview":
                self._select()
        elif self._selection.look == "overview" and self._has_pairs:
            self._act_in_overview(command)
        elif command.action == "look" and command.text in _CLOSE_UP_LABELS:
            self._select(look=command.text)
        elif command.action in {"pair", "tree"} and not command.text:
            # This is from a number field. A click in the panel "tree" would have a text.
            number = max(int(command.amount), 1)
            self._select(**{command.action: number})
        elif command.action == "pairs" and command.text.isdecimal():
            # A pair was clicked in the picture of the whole generation.
            self._select(look="masks", pair=int(command.text) + 1)
        elif self._inner:
            self._inner.act(command)

    def scene(self) -> Scene:
        if self.player.goal and not isinstance(self._inner, OverviewPresenter):
            # The run is still moving to the chosen generation.
            waiting = Transport([], 0, self.player.status(), ended=False, busy=True)
            return Scene([Text("sentence", "On the way to that generation…")], waiting)
        try:
            inner_scene = self._current_presenter().scene()
        except FitnessError as error:
            inner_scene = Scene([Text("sentence", str(error), "error")])
        return Scene(inner_scene.blocks, inner_scene.transport, above=[self._controls()])

    @property
    def _has_pairs(self) -> bool:
        return isinstance(self.comparison.multitask_search, CrossingSearch)

    def _act_in_overview(self, command: Command) -> None:
        """Open the close-up that a button or a click on a stage asks for, or move the overview."""
        overview = self._current_presenter()
        assert isinstance(overview, OverviewPresenter)
        try:
            if command.action == "overview":
                self._open_stage(overview, command.text)
            elif command.action != "look":
                overview.act(command)
            elif command.text in _CLOSE_UP_LABELS:
                # The page's opening choice of a mask is kept for the first look at a crossover.
                moment = self._selection.moment if command.text == "masks" else 0
                self._select(look=command.text, moment=moment)
        except FitnessError:  # The generation cannot be replayed, and the next scene says why.
            return

    def _open_stage(self, overview: OverviewPresenter, target: str) -> None:
        """Open the close-up that explains a stage. `target` is as in "trees:0" or "selection"."""
        stage, _, lane = target.partition(":")
        moment = overview.moment()
        task = min(int(lane), moment.task_count - 1) if lane.isdecimal() else 0
        number = moment.generation.number
        if number != overview.search.generation:  # The picture was of the generation just ended.
            self.player.head_for(Goal(self.comparison.spec.budget, number))
            self._shown_generation = number
        if stage == "trees":
            self._select(look="merges", tree=task + 1)
        elif stage == "crossover":
            # The latest mixed pair is the best example, since it passes genes between the tasks.
            pairs = [0, *moment.pairs_of(task)[:1], *moment.mixed_pairs_crossed(task)]
            self._select(look="masks", pair=int(pairs[-1]) + 1)
        else:
            self._select(look="glance")
            if stage == "selection" and not self.player.goal:
                self._current_presenter().act(Command(action="table", text="candidates"))

    def _select(self, **new_fields: object) -> None:
        """Change some fields of the selection, and start its close-up from the beginning."""
        self._selection = self._selection.model_copy(update={"moment": 0, "stage": 0, **new_fields})
        self._inner = None

    def _current_presenter(self) -> Presenter:
        """Return the close-up's presenter. It is built again after the run has moved."""
        search = self.comparison.multitask_search
        if self._shown_generation not in {None, search.generation}:
            inner = self._inner
            self._select()
            if isinstance(inner, OverviewPresenter):  # It follows the run by itself.
                self._inner = inner
        self._shown_generation = search.generation
        if self._inner is None:
            self._inner = self._build_presenter(search)
        return self._inner

    def _build_presenter(self, search: Search) -> Presenter:
        replayed_stages = search.replay_stages() if isinstance(search, MixingSearch) else None
        if replayed_stages:
            self._pair_count = max(len(stages_with_masks(replayed_stages)), 1)
        else:
            self._pair_count = search.steps_planned
        # A link, or a choice made in another generation, may name a pair or task too many.
        within_range = {
            "pair": min(self._selection.pair, self._pair_count),
            "tree": min(self._selection.tree, len(search.tasks)),
        }
        selection = self._selection.model_copy(update=within_range)
        self._selection = selection

        if selection.look == "overview":
            if isinstance(search, CrossingSearch):
                return OverviewPresenter(self.player, search, OverviewStage(selection.stage))
            selection = self._selection = selection.model_copy(update={"look": "masks"})
        if selection.look == "merges":
            task_index = selection.tree - 1
            tree = search.tree(task_index)
            if not tree:
                return self._notice("This algorithm learns no linkage tree.")
            return MergePresenter(search, task_index, tree, selection.moment)
        if isinstance(search, CrossingSearch):
            if selection.look == "masks":
                return MaskPresenter(search, selection.pair - 1, selection.moment)
            return GenerationPresenter(search)
        if replayed_stages is None:
            return self._notice("This algorithm offers no close-up.")
        return self._build_mixing_presenter(search, replayed_stages)

    def _build_mixing_presenter(self, search: Search, generation: GenerationStages) -> Presenter:
        """Return one of MF-GOMEA's passes if it is asked for and exists, or else all stages."""
        selection = self._selection
        blocks: list[Block] = []
        if selection.look == "masks":
            stage_indices = stages_with_masks(generation)
            if stage_indices:
                stage_index = stage_indices[selection.pair - 1]
                return MixingPresenter(search, generation, stage_index, selection.moment)
            blocks.append(Text("early", _NOTHING_TO_MIX, "prompt"))
        return StaticPresenter(blocks + stage_blocks(search, generation), self.subject)

    def _notice(self, text: str) -> Presenter:
        return StaticPresenter([Text("none", text)], self.subject)

    def _controls(self) -> Row:
        """Return the row that chooses the close-up, the generation, and the pair or task."""
        search = self.comparison.multitask_search
        selection = self._selection
        last_generation = search.generation if search.finished else None
        generation = search.generation
        if isinstance(self._inner, OverviewPresenter):
            generation = self._inner.generation_number
        labels = dict(_CLOSE_UP_LABELS)
        if not self._has_pairs:
            del labels["overview"]
        blocks: list[Block] = [
            Choice("look", "", labels, [selection.look]),
            Number("generation", "Generation", generation, least=0, most=last_generation),
        ]
        if selection.look == "masks":
            noun = "Pair" if isinstance(search, CrossingSearch) else "Pass"
            blocks.append(Number("pair", noun, selection.pair, least=1, most=self._pair_count))
        elif selection.look == "merges":
            blocks.append(Number("tree", "Task", selection.tree, least=1, most=len(search.tasks)))
        if search.finished and selection.look != "overview":
            ending = f"The run ends after pair {search.steps_done}; later ones never happened."
            if isinstance(search, MixingSearch):
                ending = "The run ends within this generation, which is shown whole."
            blocks.append(Text("ending", ending, "caption"))
        return Row("controls", blocks)
