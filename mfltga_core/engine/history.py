"""Going back in time, within a bounded amount of memory."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

from mfltga_core.base.errors import OutOfTimeError
from mfltga_core.engine.audit import audited
from mfltga_core.engine.search import NO_LIMIT, Checkpoint, Search, require
from mfltga_core.native.compiler import working_time

_STRIDE_SECONDS = 0.04


class Moment(NamedTuple):
    """Where a search stands: the first step's end at or after `position`."""

    checkpoint: Checkpoint
    position: int


class History:
    """Moves a search to any moment by replaying from the nearest checkpoint before it.

    When the checkpoints outgrow their allowance, every other one is dropped. A move that is cut
    short, by Ctrl-C or a time limit, leaves the search half changed until `settle` undoes it.
    """

    def __init__(self, search: Search, allowance: int) -> None:
        self.search, self._allowance = search, allowance
        self.checkpoints = [search.checkpoint]
        self.nbytes = search.checkpoint.nbytes
        self._spacing = 1  # in generations
        self._asked = 0  # the search stands at the first step's end at or after this total
        self._stride = 1  # in evaluations
        self._left: Moment | None = None  # where the move under way began
        self.end: int | None = 0 if search.finished else None

    @property
    def moment(self) -> Moment:
        return self._left or Moment(self.search.checkpoint, self._asked)

    def take_up(self, moment: Moment) -> None:
        """Stand at a saved moment. Earlier ones are replayed when they are asked for."""
        search = self.search
        search.check(moment.checkpoint)
        search.restore(audited(search, moment.checkpoint))
        self._keep(search.checkpoint)
        if search.evaluations < moment.position and not search.finished:
            self._advance(moment.position)
        stopped = search.error or search.progress.all_solved
        require(search.evaluations >= moment.position or stopped, "position")
        self._asked = min(moment.position, search.evaluations)
        self.end = search.evaluations if search.finished else None

    def settle(self) -> None:
        if left := self._left:
            self.search.evaluator.set_overdue(False)
            self.search.restore(left.checkpoint)
            if self.search.evaluations < left.position:
                self.search.advance(left.position)
            self._asked, self._stride, self._left = left.position, 1, None

    def rewind(self, evaluations: int) -> None:
        """If the search is past a total, go to the nearest checkpoint before that."""
        search = self.search
        if self._asked > evaluations and search.evaluations > evaluations:
            nearest, latest = self._nearest(evaluations, NO_LIMIT), search.checkpoint
            usable = nearest.evaluations <= latest.evaluations <= evaluations
            self._restore(latest if usable else nearest)
            self._asked = min(self._asked, evaluations)

    def rewind_to_generation(self, generation: int) -> None:
        search = self.search
        if (search.generation, search.steps_done) > (generation, 0):
            nearest, latest = self._nearest(NO_LIMIT, generation), search.checkpoint
            usable = nearest.generation <= latest.generation <= generation
            self._restore(latest if usable else nearest)

    def is_short_of(self, evaluations: int, generation: int) -> bool:
        search = self.search
        short = search.evaluations < evaluations and search.generation < generation
        return short and not search.finished

    def stride(self, evaluations: int, generation: int) -> None:
        """Go on for a moment, towards whichever comes first."""
        search, nearest = self.search, self._nearest(evaluations, generation)
        if nearest.evaluations > search.evaluations:
            self._restore(nearest)
            return
        if generation < NO_LIMIT:
            evaluations = min(evaluations, search.generation_end)
        before, began = search.evaluations, working_time()
        self._advance(min(evaluations, before + self._stride))
        if (spent := search.evaluations - before) > 0:
            fitting = spent * _STRIDE_SECONDS / max(working_time() - began, 1e-9)
            self._stride = 1 + int(min(fitting, max(4 * spent, self._stride)))

    def seek_generation(self, generation: int) -> None:
        """Stand where a generation begins, or at the search's end if that comes first."""
        self.rewind_to_generation(generation)
        while self.is_short_of(NO_LIMIT, generation):
            self.stride(NO_LIMIT, generation)

    def _nearest(self, evaluations: int, generation: int) -> Checkpoint:
        found = min(
            bisect_right(self.checkpoints, evaluations, key=lambda c: c.evaluations),
            bisect_right(self.checkpoints, generation, key=lambda c: c.generation),
        )
        return self.checkpoints[max(found - 1, 0)]

    def _restore(self, checkpoint: Checkpoint) -> None:
        self._left = self.moment
        self.search.restore(checkpoint)
        self._asked, self._left = checkpoint.evaluations, None

    def _advance(self, evaluations: int) -> None:
        """Go on towards a total, but no further than the next checkpoint."""
        self._left = self.moment
        try:
            self.search.advance(evaluations)
        except OutOfTimeError:
            self.settle()
            return
        self._keep(self.search.checkpoint)
        if self.search.finished:
            self.end = self.search.evaluations
        self._asked, self._left = min(evaluations, self.search.evaluations), None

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
