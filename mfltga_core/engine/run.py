"""A run that can be stepped, finished and wound back."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from numbers import Real

from mfltga_core.base.errors import FitnessError, InputError
from mfltga_core.base.limits import MAX_HISTORY_BYTES
from mfltga_core.engine.history import History, Moment
from mfltga_core.engine.result import Result, TaskResult
from mfltga_core.engine.search import Search, require
from mfltga_core.engine.snapshot import Snapshot, take_snapshot
from mfltga_core.engine.spec import RunSpec
from mfltga_core.native.compiler import working_time

# A browser tab holds several runs at once, and they share its limit.
_HISTORY_BYTES = MAX_HISTORY_BYTES // 10


class Run:
    """One algorithm on some tasks. Its result does not depend on how it is stepped.

    Make one with `mfltga_core.start`.
    """

    def __init__(self, spec: RunSpec, searches: Sequence[Search]) -> None:
        """One search for all tasks, or one for each."""
        self.spec, self.searches = spec, tuple(searches)
        self.tasks = tuple(task for search in searches for task in search.tasks)
        self.seconds = 0.0
        with self._working():
            for search in self.searches:
                search.start()
        self.histories = tuple(History(s, _HISTORY_BYTES // len(searches)) for s in searches)

    def __copy__(self) -> Run:
        """Only the tasks are shared, so stepping one run leaves the other where it is."""
        return deepcopy(self, {id(task): task for task in self.tasks})

    @property
    def evaluations(self) -> int:
        """The total over all tasks."""
        return sum(search.evaluations for search in self.searches)

    @property
    def finished(self) -> bool:
        return self.error is not None or all(search.finished for search in self.searches)

    @property
    def error(self) -> FitnessError | None:
        return next((search.error for search in self.searches if search.error), None)

    def step_pair(self) -> Snapshot:
        """Cross one pair. In a single-task run, the task that has spent least goes next."""
        with self._working():
            if going := [history for history in self.histories if not history.search.finished]:
                behind = min(going, key=lambda history: history.search.evaluations)
                behind.seek(behind.search.evaluations + 1)
        return self.snapshot()

    def step(self) -> Snapshot:
        """Finish the current generation."""
        with self._working():
            for history in self.histories:
                history.seek_generation(history.search.generation + 1)
        return self.snapshot()

    def seek(self, evaluations: float, seconds: float = float("inf")) -> bool:
        """Go, forwards or back, to the first moment when this total had been spent.

        Returns False if that would take more than about `seconds`; call again to go on.
        """
        if not isinstance(evaluations, Real) or not evaluations >= 0:
            raise InputError(f"seek needs a number of evaluations from 0, not {evaluations!r:.40}.")
        # Any type but int would make the mixing loop compile again.
        total = math.ceil(min(evaluations, self.spec.budget))
        deadline = time.monotonic() + seconds
        with self._working():
            while True:
                share = self._share(total)
                arrived = all([history.seek(share, deadline) for history in self.histories])  # noqa: C419
                if not arrived or share == self._share(total):
                    return arrived

    def finish(self) -> Result:
        """Run until the budget is spent or every known optimum is reached."""
        self.seek(self.spec.budget)
        return self.result()

    def take_up(self, moments: Sequence[Moment], seconds: float) -> None:
        """Put a new run where a saved one stood."""
        require(len(moments) == len(self.histories), "searches")
        for history, moment in zip(self.histories, moments, strict=True):
            history.take_up(moment)
        self.seconds = seconds

    def snapshot(self) -> Snapshot:
        return take_snapshot(self.searches)

    def result(self) -> Result:
        """What has been found so far."""
        tasks = tuple(TaskResult.of(state) for state in self.snapshot().tasks)
        return Result(self.spec.algorithm, self.spec.seed, self.seconds, tasks)

    def _share(self, total: int) -> int:
        """What each search may spend. Those that end sooner leave the rest to the others."""
        going = len(self.histories)
        for end in sorted(h.end for h in self.histories if h.end is not None):
            if going == 1 or end * going >= total:
                break
            total, going = total - end, going - 1
        return -(-total // going)

    @contextmanager
    def _working(self) -> Iterator[None]:
        began, failed_before = working_time(), self.error is not None
        yield
        self.seconds += working_time() - began
        if self.error and not failed_before:
            raise self.error
