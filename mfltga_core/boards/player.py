"""The transport of a comparison: what Play, the buttons and the timeline do to it."""

from __future__ import annotations

import math
import threading
import uuid
from collections.abc import Collection

from mfltga_core.boards.scene import Button, Command, Transport
from mfltga_core.experiments.live.comparison import Comparison, Goal
from mfltga_core.experiments.live.roles import Role

# Play starts at a generation every five seconds and then speeds up in step with the evaluations
# spent, so that six generations take 20 seconds and five hundred take a minute.
_SECONDS_FOR_FIRST_GENERATION = 5
_GROWTH_SECONDS = 9
_WORK_SECONDS = 0.15  # between two frames


class Player:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.subject = uuid.uuid4().hex
        self.lock = threading.RLock()  # downloads read the run from another thread
        self.goal: Goal | None = None
        self._knee = (
            comparison.generation_evaluations * _GROWTH_SECONDS / _SECONDS_FOR_FIRST_GENERATION
        )

    def act(self, command: Command) -> bool:
        """Carry out a command. False if it is not one of the transport's."""
        comparison = self.comparison
        match command.action:
            case "play":
                later = self.evaluations_at(self.seconds_at(comparison.position) + command.amount)
                self.goal = Goal(max(later, comparison.position + 1, comparison.heading))
            case "scrub":
                seconds = command.amount * self.seconds_at(self._length)
                self.goal = Goal(min(self.evaluations_at(seconds), self._length))
            case "step":
                self.goal = comparison.next_generation()
            case "pair":
                self.goal = comparison.next_pair()
            case "end":
                self.goal = Goal(comparison.spec.budget)
            case "reset":
                self.goal = Goal(0)
            case "back":
                self.goal = comparison.previous_generation()
            case action if action != "continue":
                return False
        if self.goal:
            self.head_for(self.goal)
        if command.action == "play":  # a slow machine plays slowly, and never rushes to catch up
            self.goal = None
        return True

    def set_extras(self, roles: Collection[str]) -> None:
        """A run that had finished is finished again, with its new company."""
        finished = self.comparison.finished
        self.comparison.set_extras(roles)
        if finished:
            self.comparison.approach(Goal(self.comparison.spec.budget))

    def head_for(self, goal: Goal) -> None:
        """Go as far as one frame allows. The board then asks for the rest."""
        self.goal = None if self.comparison.approach(goal, _WORK_SECONDS) else goal

    def transport(self) -> Transport:
        comparison = self.comparison
        begun, going = comparison.position > 0, not comparison.finished
        buttons = [
            Button("back", "Back", "ArrowLeft", begun),
            Button("step", "Step", "ArrowRight", going),
            Button("pair", "Step pair", "Shift+ArrowRight", going),
            Button("end", "Run to end", "End", going),
            Button("reset", "Reset", "Home", begun),
        ]
        progress = self.seconds_at(comparison.position) / self.seconds_at(self._length)
        return Transport(buttons, progress, self.status(), not going, busy=self.goal is not None)

    def status(self) -> str:
        search = self.comparison.runs[Role.MT].searches[0]
        midway = 0 < search.steps_done < search.steps_planned
        pair = f", pair {search.steps_done}/{search.steps_planned}" if midway else ""
        return f"Generation {search.generation:,}{pair} · {self.comparison.position:,} evaluations"

    def seconds_at(self, evaluations: int) -> float:
        """How long Play takes to get there."""
        share = evaluations / self._knee
        return _GROWTH_SECONDS * (share if share <= 1 else 1 + math.log(share))

    def evaluations_at(self, seconds: float) -> int:
        share = min(seconds / _GROWTH_SECONDS, 50)
        return round(self._knee * (share if share <= 1 else math.exp(share - 1)))

    @property
    def _length(self) -> int:
        return self.comparison.end or self.comparison.spec.budget
