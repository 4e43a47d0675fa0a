"""Moves a search forwards and back in time, within a bounded amount of memory.

A search cannot run backwards. It goes back by restoring a checkpoint, which is its state as a
generation began, and replaying from there. Time is measured by the *total*: the evaluations that
the search has spent. `engine/__init__.py` explains the other terms.
"""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

from mfltga_core.base.errors import OutOfTimeError
from mfltga_core.engine.audit import audit_checkpoint, audit_new_bests
from mfltga_core.engine.checkpoint import Checkpoint, require_intact
from mfltga_core.engine.evaluation import Journals
from mfltga_core.engine.search import NO_LIMIT, Search
from mfltga_core.native.compiler import working_time

# A search advances in slices of about this long. Time limits and Ctrl-C act between two slices.
_SLICE_SECONDS = 0.04
_MOST_SLICE_GROWTH = 4  # A slice grows to at most this many times what the last one spent.
_SHORTEST_SECONDS = 1e-9  # stands in for a time that was too short to measure


class Moment(NamedTuple):
    """All that is needed to bring a search back to where it stands.

    To get there, restore `checkpoint` and take steps until the total is at least `position`.
    """

    checkpoint: Checkpoint
    position: int


class History:
    """Keeps the checkpoints of one search, and moves the search to any moment.

    A move that is cut short, by Ctrl-C or a time limit, leaves the search half changed until
    `undo_unfinished_move` is called. Ctrl-C can come between any two statements, so each move sets
    `_move_origin` first and clears it last.

    Attributes:
        checkpoints: Those that are kept, earliest first.
        nbytes: The memory that they take.
        end: The total at which the search finishes, or None until it has once got there.
    """

    def __init__(self, search: Search, allowance: int) -> None:
        """Follow a search that has just started, keeping up to `allowance` bytes of checkpoints."""
        self.search = search
        self._allowance = allowance
        self.checkpoints = [search.checkpoint]
        self.nbytes = search.checkpoint.nbytes
        self._generations_between_checkpoints = 1
        self._position = 0  # as in `Moment`
        self._slice_evaluations = 1
        self._move_origin: Moment | None = None  # where the move that is under way began
        self.end: int | None = 0 if search.finished else None

    @property
    def moment(self) -> Moment:
        """Where the search stands, not counting any move that is unfinished."""
        return self._move_origin or Moment(self.search.checkpoint, self._position)

    def take_up(self, moment: Moment, journals: Journals) -> None:
        """Check a moment from a file and go to it. Earlier ones are replayed when asked for."""
        search = self.search
        search.check(moment.checkpoint)
        require_intact(all(task < len(search.tasks) for task in journals), "journals")
        search.restore(audit_checkpoint(search, moment.checkpoint))
        search.evaluator.load_journals(journals)
        self._keep_if_due(search.checkpoint)
        if search.evaluations < moment.position and not search.finished:
            self._advance(moment.position)
        audit_new_bests(search, moment.checkpoint, journals)
        has_stopped_early = search.error or search.progress.all_solved
        require_intact(search.evaluations >= moment.position or has_stopped_early, "position")
        self._position = min(moment.position, search.evaluations)
        self.end = search.evaluations if search.finished else None

    def undo_unfinished_move(self) -> None:
        """If a move was cut short, put the search back where that move began."""
        origin = self._move_origin
        if origin is None:
            return
        self.search.evaluator.set_overdue(False)
        self.search.restore(origin.checkpoint)
        if self.search.evaluations < origin.position:
            self.search.advance(origin.position)
        self._position = origin.position
        self._slice_evaluations = 1
        self._move_origin = None

    def rewind(self, evaluations: int) -> None:
        """If the search is past this total, go back to the nearest checkpoint that is not."""
        search = self.search
        if self._position > evaluations and search.evaluations > evaluations:
            kept = self._last_kept_checkpoint(evaluations, NO_LIMIT)
            latest = search.checkpoint  # This one may not be among those kept.
            is_latest_nearer = kept.evaluations <= latest.evaluations <= evaluations
            self._restore(latest if is_latest_nearer else kept)
            self._position = min(self._position, evaluations)

    def rewind_to_generation(self, generation: int) -> None:
        """If the search is past this generation's start, go back to a checkpoint that is not."""
        search = self.search
        if (search.generation, search.steps_done) > (generation, 0):
            kept = self._last_kept_checkpoint(NO_LIMIT, generation)
            latest = search.checkpoint
            is_latest_nearer = kept.generation <= latest.generation <= generation
            self._restore(latest if is_latest_nearer else kept)

    def is_short_of(self, evaluations: int, generation: int) -> bool:
        """Say whether the search can go on and has reached neither the total nor the generation."""
        search = self.search
        is_before_both = search.evaluations < evaluations and search.generation < generation
        return is_before_both and not search.finished

    def advance_one_slice(self, evaluations: int, generation: int) -> None:
        """Go on briefly towards a total or the start of a generation, whichever comes first."""
        search = self.search
        kept = self._last_kept_checkpoint(evaluations, generation)
        if kept.evaluations > search.evaluations:  # The search has been there before, so it jumps.
            self._restore(kept)
            return
        if generation < NO_LIMIT:
            evaluations = min(evaluations, search.generation_end)
        total_before = search.evaluations
        began = working_time()
        self._advance(min(evaluations, total_before + self._slice_evaluations))
        spent = search.evaluations - total_before
        if spent > 0:
            seconds = max(working_time() - began, _SHORTEST_SECONDS)
            at_this_pace = spent * _SLICE_SECONDS / seconds
            ceiling = max(_MOST_SLICE_GROWTH * spent, self._slice_evaluations)
            self._slice_evaluations = 1 + int(min(at_this_pace, ceiling))

    def seek_generation(self, generation: int) -> None:
        """Go to where a generation begins, or to the search's end if that comes first."""
        self.rewind_to_generation(generation)
        while self.is_short_of(NO_LIMIT, generation):
            self.advance_one_slice(NO_LIMIT, generation)

    def _last_kept_checkpoint(self, evaluations: int, generation: int) -> Checkpoint:
        """Return the last that is past neither the total nor the generation, or else the first."""
        count = min(
            bisect_right(self.checkpoints, evaluations, key=lambda kept: kept.evaluations),
            bisect_right(self.checkpoints, generation, key=lambda kept: kept.generation),
        )
        return self.checkpoints[max(count - 1, 0)]

    def _restore(self, checkpoint: Checkpoint) -> None:
        self._move_origin = self.moment
        self.search.restore(checkpoint)
        self._position = checkpoint.evaluations
        self._move_origin = None

    def _advance(self, evaluations: int) -> None:
        """Go on towards a total, but no further than the next checkpoint."""
        self._move_origin = self.moment
        try:
            self.search.advance(evaluations)
        except OutOfTimeError:
            self.undo_unfinished_move()
            return
        self._keep_if_due(self.search.checkpoint)
        if self.search.finished:
            self.end = self.search.evaluations
        self._position = min(evaluations, self.search.evaluations)
        self._move_origin = None

    def _keep_if_due(self, checkpoint: Checkpoint) -> None:
        """Keep a checkpoint if it is far enough from the one before it.

        When the checkpoints outgrow their allowance, every other one is dropped.
        """
        generation = checkpoint.generation
        index = bisect_right(self.checkpoints, generation, key=lambda kept: kept.generation)
        previous = self.checkpoints[index - 1]
        if generation - previous.generation < self._generations_between_checkpoints:
            return
        self.checkpoints.insert(index, checkpoint)
        self.nbytes += checkpoint.nbytes
        while self.nbytes > self._allowance and len(self.checkpoints) > 1:
            self.checkpoints = self.checkpoints[::2]
            self._generations_between_checkpoints *= 2
            self.nbytes = sum(kept.nbytes for kept in self.checkpoints)
