"""A transport over numbered moments."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mfltga_core.algorithms.records import KEPT, UNDONE
from mfltga_core.base.arrays import Ints
from mfltga_core.boards.scene import Button, Command, Transport

_WHOLE_SHOW_SECONDS = 45
_SLOWEST = 1.2  # moments a second


class Stepper:
    def __init__(self, last: int, at: int = 0) -> None:
        self.last = last
        self.go_to(at)

    @property
    def at(self) -> int:
        return int(self._exact)

    def go_to(self, moment: float) -> None:
        self._exact = min(max(moment, 0), self.last)

    def act(self, command: Command) -> None:
        pace = max(self.last / _WHOLE_SHOW_SECONDS, _SLOWEST)
        moments = {
            "play": self._exact + command.amount * pace,
            "scrub": round(command.amount * self.last),
            "back": self.at - 1,
            "step": self.at + 1,
            "end": self.last,
            "reset": 0,
        }
        self.go_to(moments.get(command.action, self._exact))

    def transport(self, status: str, more: Sequence[Button] = ()) -> Transport:
        begun, going = self.at > 0, self.at < self.last
        buttons = [
            Button("back", "Back", "ArrowLeft", begun),
            Button("step", "Step", "ArrowRight", going),
            *more,
            Button("end", "Run to end", "End", going),
            Button("reset", "Reset", "Home", begun),
        ]
        return Transport(buttons, self.at / max(self.last, 1), status, ended=not going)


class MaskStepper(Stepper):
    """Its moments are masks. It can skip to the next that is kept, or to one that is clicked."""

    def __init__(self, outcomes: Ints, last: int, at: int) -> None:
        super().__init__(last, at)
        self._outcomes = outcomes

    @property
    def tally(self) -> str:
        so_far = self._outcomes[: self.at + 1]
        return f"{np.sum(so_far == KEPT)} kept, {np.sum(so_far == UNDONE)} undone"

    def act(self, command: Command) -> None:
        if command.action == "kept":
            self.go_to(self._next_kept() or self.last)
        elif command.action == "trials" and command.text.isdecimal():
            self.go_to(int(command.text))
        else:
            super().act(command)

    def transport(self, status: str, more: Sequence[Button] = ()) -> Transport:
        skip = Button("kept", "Next kept", "Shift+ArrowRight", self._next_kept() is not None)
        return super().transport(status, [skip, *more])

    def _next_kept(self) -> int | None:
        return next((int(m) for m in np.flatnonzero(self._outcomes == KEPT) if m > self.at), None)
