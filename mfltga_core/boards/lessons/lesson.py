"""What every lesson is made of."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from mfltga_core.algorithms.mfltga.search import MFLTGA
from mfltga_core.boards.player import Player
from mfltga_core.boards.scene import (
    Block,
    Choice,
    Command,
    Grid,
    Panel,
    Presenter,
    Scene,
    Text,
    Transport,
)
from mfltga_core.engine.snapshot import TaskState
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.live.roles import Role
from mfltga_core.files.catalogue import find_problem


@dataclass(frozen=True)
class Setting:
    """A lesson's run, but for its seed, and how the Explorer should show it."""

    spec: RunSpec
    extras: tuple[str, ...] = ()
    view: str = Role.MT
    tab: str = "numbers"

    def begin(self, seed: int) -> Comparison:
        problems = [find_problem(name) for name in self.spec.tasks]
        comparison = Comparison(self.spec.changed(seed=seed), problems)
        comparison.set_extras(self.extras)
        return comparison


class Step(Presenter):
    """One screen: an idea, something to press, pictures, and what they show just now.

    Its whole state is its seed, its run's position and `pick`, so a link can carry it.
    """

    title: ClassVar[str]
    setting: ClassVar[Setting]
    playable: ClassVar[bool] = False
    generation: ClassVar[int] = 0  # where its run stands at first
    pick = ""  # what the reader has chosen or clicked

    def __init__(self, seed: int) -> None:
        self.comparison = self.setting.begin(seed)
        self.comparison.approach(Goal(self.comparison.spec.budget, self.generation))
        self.player = Player(self.comparison)
        self.subject = self.player.subject

    @abstractmethod
    def idea(self) -> str: ...

    @abstractmethod
    def prompt(self) -> str:
        """What to press and what to look for."""

    @abstractmethod
    def pictures(self) -> list[Block]: ...

    @abstractmethod
    def finding(self) -> str:
        """What the pictures show. It must be true of any seed, at any moment."""

    def picks(self) -> Collection[str]:
        return ()

    def choose(self, pick: str) -> bool:
        """False if this step offers no such thing."""
        if offered := pick in self.picks():
            self.pick = pick
        return offered

    def act(self, command: Command) -> None:
        if not (self.playable and self.player.act(command)):
            self.choose(command.text)

    def scene(self) -> Scene:
        above = [Text("idea", self.idea()), Text("prompt", self.prompt(), "prompt")]
        finding = Text("finding", self.finding(), "finding")
        return Scene([*self.pictures(), finding], self.transport(), above)

    def transport(self) -> Transport | None:
        return self.player.transport() if self.playable else None

    def for_explorer(self) -> Setting:
        return self.setting

    def choice(self, label: str, options: Mapping[str, str]) -> Choice:
        return Choice("pick", label, options, [self.pick])

    def state(self, task: int = 0) -> TaskState:
        return self.comparison.runs[Role.MT].snapshot().tasks[task]

    @property
    def search(self) -> MFLTGA:
        search = self.comparison.runs[Role.MT].searches[0]
        assert isinstance(search, MFLTGA)
        return search


@dataclass(frozen=True)
class Lesson:
    title: str
    question: str
    steps: Sequence[type[Step]]
    answer: str


def cards(*panels: Panel, columns: str = "", spare: int = 0) -> Grid:
    """One row that fills the window, but for `spare` pixels."""
    height = f"clamp(220px, 100vh - {475 + spare}px, 480px)"
    return Grid("cards", panels, columns or " ".join(["1fr"] * len(panels)), height)


def numbered(count: int) -> list[str]:
    return [str(number) for number in range(count)]
