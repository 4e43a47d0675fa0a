"""Moves the searches of one run side by side, and stops them when a time limit has passed.

A single-task run has one search for each task. They take turns so that all have spent about the
same at any moment, which makes the run comparable with a multitask run at the same total of
evaluations. Each search is moved through its `History`. `engine/__init__.py` explains the terms.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from mfltga_core.engine.history import History
from mfltga_core.engine.search import NO_LIMIT, Search

_GRACE_SECONDS = 0.1  # A step may overrun a time limit by this much before it is cut short.


def take_one_step(histories: Sequence[History]) -> None:
    """Let the unfinished search that has spent least take one step."""
    unfinished = [history for history in histories if not history.search.finished]
    if not unfinished:
        return
    furthest_behind = min(unfinished, key=lambda history: history.search.evaluations)
    goal = furthest_behind.search.evaluations + 1
    while furthest_behind.is_short_of(goal, NO_LIMIT):
        furthest_behind.advance_one_slice(goal, NO_LIMIT)


def move_side_by_side(
    histories: Sequence[History],
    total: int,
    generations: Sequence[int] | None,
    *,
    deadline: float,
    may_rewind: bool,
    after_slice: Callable[[], object],
) -> bool:
    """Move the searches until they have spent `total` evaluations between them.

    Args:
        histories: The history of each search.
        total: The evaluations to reach.
        generations: For each search, a generation at whose start it stops sooner.
        deadline: When to give up, by `time.monotonic`. Some progress is made even if it is past.
        may_rewind: Whether a search that is already past its share goes back.
        after_slice: Called each time that a search has moved a little.

    Returns:
        True if the searches have arrived or finished, and False if the deadline came first.
    """
    last_generations = generations or [NO_LIMIT] * len(histories)
    generation_of = dict(zip(histories, last_generations, strict=False))
    has_moved = False
    while True:
        share = _share_of_each(histories, total)
        if may_rewind:
            for history in histories:
                history.rewind(share)
        behind = [
            history
            for history, generation in generation_of.items()
            if history.is_short_of(share, generation)
        ]
        if not behind:
            return True
        if has_moved and time.monotonic() > deadline:
            return False
        furthest_behind = min(behind, key=lambda history: history.search.evaluations)
        furthest_behind.advance_one_slice(share, generation_of[furthest_behind])
        has_moved = True
        after_slice()


def _share_of_each(histories: Sequence[History], total: int) -> int:
    """Return what each search may spend of a total. One that ends sooner leaves more for others."""
    known_ends = sorted(history.end for history in histories if history.end is not None)
    sharers = len(histories)
    for end in known_ends:
        if sharers == 1 or end * sharers >= total:
            break
        total -= end
        sharers -= 1
    return -(-total // sharers)  # rounded up


@contextmanager
def halt_when_overdue(searches: Sequence[Search], seconds: float) -> Iterator[None]:
    """Within this context, cut short any step that is still under way well after `seconds`.

    One step can call a user's slow fitness function hundreds of times, so it is not enough to look
    at the clock between steps.
    """
    evaluators = [search.evaluator for search in searches if search.evaluator.can_halt]
    is_unlimited = seconds > threading.TIMEOUT_MAX / 2
    if not evaluators or is_unlimited:
        yield
        return

    def set_overdue(overdue: bool) -> None:
        for evaluator in evaluators:
            evaluator.set_overdue(overdue)

    timer = threading.Timer(max(seconds, 0) + _GRACE_SECONDS, set_overdue, args=[True])
    timer.daemon = True
    set_overdue(False)
    try:
        timer.start()
        yield
    finally:
        timer.cancel()
        set_overdue(False)
