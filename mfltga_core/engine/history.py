"""Going back in time, within a bounded amount of memory."""

from __future__ import annotations

import time
from bisect import bisect_right
from typing import NamedTuple

from mfltga_core.engine.search import Checkpoint, Search, require


class Moment(NamedTuple):
    """Where a search stands: the first step's end at or after `position`."""

    checkpoint: Checkpoint
    position: int


class History:
    """Moves a search to any moment by replaying from the nearest checkpoint before it.

    When the checkpoints outgrow their allowance, every other one is dropped.
    """

    def __init__(self, search: Search, allowance: int) -> None:
        self.search, self._allowance = search, allowance
        self.checkpoints = [search.checkpoint]
        self.nbytes = search.checkpoint.nbytes
        self._spacing = 1  # in generations
        self._asked = 0  # the search stands at the first step's end at or after this total
        self.end: int | None = 0 if search.finished else None

    @property
    def moment(self) -> Moment:
        return Moment(self.search.checkpoint, self._asked)

    def take_up(self, moment: Moment) -> None:
        """Stand at a saved moment. Earlier ones are replayed when they are asked for."""
        search = self.search
        search.check(moment.checkpoint)
        search.restore(moment.checkpoint)
        self._keep(search.checkpoint)
        if search.evaluations < moment.position and not search.finished:
            self.advance(moment.position)
        require(search.evaluations >= moment.position, "position")
        self._asked = moment.position
        self.end = search.evaluations if search.finished else None

    def seek(self, evaluations: int, deadline: float = float("inf")) -> bool:
        """Stand at the first step's end at or after a total. False if the deadline came first."""
        search = self.search
        found = bisect_right(self.checkpoints, evaluations, key=lambda c: c.evaluations)
        nearest = self.checkpoints[max(found - 1, 0)]
        if self._asked > evaluations and search.evaluations > evaluations:
            latest = search.checkpoint
            usable = nearest.evaluations <= latest.evaluations <= evaluations
            search.restore(latest if usable else nearest)
        elif nearest.evaluations > search.evaluations:
            search.restore(nearest)
        while search.evaluations < evaluations and not search.finished:
            self.advance(evaluations)
            if time.monotonic() > deadline:
                break
        self._asked = min(evaluations, search.evaluations)
        return search.finished or search.evaluations >= evaluations

    def seek_generation(self, generation: int) -> None:
        """Stand where a generation begins, or at the search's end if that comes first."""
        search = self.search
        found = bisect_right(self.checkpoints, generation, key=lambda c: c.generation)
        nearest = self.checkpoints[max(found - 1, 0)]
        past = (search.generation, search.steps_done) > (generation, 0)
        if past or nearest.generation > search.generation:
            search.restore(nearest)
        while search.generation < generation and not search.finished:
            self.advance(search.generation_end)
        self._asked = search.evaluations

    def advance(self, evaluations: int) -> None:
        """Go on towards a total, but no further than the next checkpoint."""
        try:
            self.search.advance(evaluations)
        finally:  # so that a run can be saved after Ctrl-C
            self._asked = min(evaluations, self.search.evaluations)
        self._keep(self.search.checkpoint)
        if self.search.finished:
            self.end = self.search.evaluations

    def _keep(self, checkpoint: Checkpoint) -> None:
        place = bisect_right(self.checkpoints, checkpoint.generation, key=lambda c: c.generation)
        if checkpoint.generation - self.checkpoints[place - 1].generation < self._spacing:
            return
        self.checkpoints.insert(place, checkpoint)
        self.nbytes += checkpoint.nbytes
        while self.nbytes > self._allowance and len(self.checkpoints) > 1:
            self.checkpoints = self.checkpoints[::2]
            self._spacing *= 2
            self.nbytes = sum(kept.nbytes for kept in self.checkpoints)
