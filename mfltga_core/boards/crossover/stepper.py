"""Step through a fixed sequence of moments, like the slides of a talk.

The Crossover page's moments are the steps of one crossover, or of building one linkage tree. A
stepper holds the present moment, and supplies the *transport*: the bar with Play, the stepping
buttons and the timeline. `boards/scene.py` lists the commands that the transport sends.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from mfltga_core.algorithms.records import KEPT, UNDONE
from mfltga_core.base.arrays import Ints
from mfltga_core.boards.scene import Button, Command, Transport

# Play takes this long for the whole sequence, unless that would be slower than the minimum.
_SECONDS_FOR_ALL_MOMENTS = 45
_MIN_MOMENTS_PER_SECOND = 1.2


class Stepper:
    """A position among the moments from 0 to `last`, both included."""

    def __init__(self, last: int, moment: int = 0) -> None:
        self.last = last
        self.go_to(moment)

    @property
    def moment(self) -> int:
        """The moment on show."""
        return int(self._position)

    def go_to(self, moment: float) -> None:
        """Move to a moment, or to the nearer end if it is out of range."""
        # The fraction is kept, since one frame of Play may advance by less than a moment.
        self._position = min(max(moment, 0), self.last)

    def act(self, command: Command) -> None:
        """Carry out one of the transport's commands, and ignore any other."""
        moments_per_second = max(self.last / _SECONDS_FOR_ALL_MOMENTS, _MIN_MOMENTS_PER_SECOND)
        target_by_action = {
            "play": self._position + command.amount * moments_per_second,
            "scrub": round(command.amount * self.last),
            "back": self.moment - 1,
            "step": self.moment + 1,
            "end": self.last,
            "reset": 0,
        }
        self.go_to(target_by_action.get(command.action, self._position))

    def transport(self, status: str, extra_buttons: Sequence[Button] = ()) -> Transport:
        """Return the playback bar, with `status` as the text beside its timeline."""
        can_go_back = self.moment > 0
        can_go_on = self.moment < self.last
        buttons = [
            Button("back", "Back", "ArrowLeft", enabled=can_go_back),
            Button("step", "Step", "ArrowRight", enabled=can_go_on),
            *extra_buttons,
            Button("end", "Run to end", "End", enabled=can_go_on),
            Button("reset", "Reset", "Home", enabled=can_go_back),
        ]
        progress = self.moment / max(self.last, 1)
        return Transport(buttons, progress, status, ended=not can_go_on)


class MaskStepper(Stepper):
    """A stepper whose moments are the masks of one crossover.

    A mask is a set of genes that the crossover tries to change together. `outcomes` says for each
    whether the change was kept, undone or skipped. This stepper can also jump to the next mask that
    was kept, or to one that the user clicks.
    """

    def __init__(self, outcomes: Ints, last: int, moment: int) -> None:
        super().__init__(last, moment)
        self._outcomes = outcomes

    @property
    def tally(self) -> str:
        """A count of the outcomes up to the present mask, such as "2 kept, 9 undone"."""
        so_far = self._outcomes[: self.moment + 1]
        return f"{np.sum(so_far == KEPT)} kept, {np.sum(so_far == UNDONE)} undone"

    def act(self, command: Command) -> None:
        if command.action == "kept":
            self.go_to(self._next_kept_mask() or self.last)
        elif command.action == "trials" and command.text.isdecimal():
            self.go_to(int(command.text))  # a mask's dot was clicked in the panel "trials"
        else:
            super().act(command)

    def transport(self, status: str, extra_buttons: Sequence[Button] = ()) -> Transport:
        has_next_kept = self._next_kept_mask() is not None
        next_kept = Button("kept", "Next kept", "Shift+ArrowRight", enabled=has_next_kept)
        return super().transport(status, [next_kept, *extra_buttons])

    def _next_kept_mask(self) -> int | None:
        """Return the index of the first kept mask after the present one, if there is any."""
        for index in np.flatnonzero(self._outcomes == KEPT):
            if index > self.moment:
                return int(index)
        return None
