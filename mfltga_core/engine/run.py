"""A run that can be stepped, finished and wound back."""

from __future__ import annotations

import math
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from itertools import repeat
from numbers import Real

from mfltga_core.base.errors import FitnessError, InputError
from mfltga_core.base.limits import MAX_HISTORY_BYTES
from mfltga_core.engine.counters import EVALUATIONS
from mfltga_core.engine.history import History, Moment
from mfltga_core.engine.result import Result, TaskResult
from mfltga_core.engine.search import NO_LIMIT, Search, require
from mfltga_core.engine.snapshot import Snapshot, take_snapshot
from mfltga_core.engine.spec import RunSpec
from mfltga_core.native.compiler import working_time
from mfltga_core.problems.task import beaten

# A browser tab holds several runs at once, and they share its limit.
_HISTORY_BYTES = MAX_HISTORY_BYTES // 10
_GRACE_SECONDS = 0.1


class Run:
    """One algorithm on some tasks. Its result does not depend on how it is stepped.

    Make one with `mfltga_core.start`.
    """

    def __init__(self, spec: RunSpec, searches: Sequence[Search]) -> None:
        """One search for all tasks, or one for each."""
        self.spec = spec
        self.tasks = tuple(task for search in searches for task in search.tasks)
        began = working_time()
        for search in searches:
            search.start()
        self.seconds = working_time() - began
        self.histories = tuple(History(s, _HISTORY_BYTES // len(searches)) for s in searches)

    def __copy__(self) -> Run:
        """Only the tasks are shared, so stepping one run leaves the other where it is."""
        return deepcopy(self, {id(task): task for task in self.tasks})

    @property
    def searches(self) -> list[Search]:
        for history in self.histories:
            history.settle()
        return [history.search for history in self.histories]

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
                goal = behind.search.evaluations + 1
                while behind.is_short_of(goal, NO_LIMIT):
                    behind.stride(goal, NO_LIMIT)
        return self.snapshot()

    def step(self) -> Snapshot:
        """Finish the current generation."""
        self.approach(self.spec.budget, generations=self._next_generations)
        return self.snapshot()

    def seek(self, evaluations: float, seconds: float = math.inf) -> bool:
        """Go, forwards or back, to the first moment when this total had been spent.

        Returns False if that would take more than about `seconds`; call again to go on.
        """
        if not isinstance(evaluations, Real) or not evaluations >= 0:
            raise InputError(f"seek needs a number of evaluations from 0, not {evaluations!r:.40}.")
        # Any type but int would make the mixing loop compile again.
        return self.approach(math.ceil(min(evaluations, self.spec.budget)), seconds, back=True)

    def finish(
        self,
        seconds: float | None = None,
        patience: int | None = None,
        callback: Callable[[Snapshot], object] | None = None,
    ) -> Result:
        """Run until the budget is spent or every known optimum is reached.

        It stops sooner after `seconds`, after `patience` evaluations without a gain on any task,
        or when `callback`, which gets a snapshot after each generation, returns true. The run can
        then go on.
        """
        self.go_on(seconds, patience, callback)
        for state in self.snapshot().tasks:
            if state.task.beats_optimum(state.best):
                warnings.warn(beaten(state.task.name, state.task.optimum, state.best), stacklevel=2)
        return self.result()

    def go_on(
        self,
        seconds: float | None = None,
        patience: int | None = None,
        callback: Callable[[Snapshot], object] | None = None,
        progress: Callable[[int], object] | None = None,
    ) -> None:
        """As `finish`. `progress` is told the total now and then."""
        for name, limit in ("seconds", seconds), ("patience", patience):
            if limit is not None and not (isinstance(limit, Real) and limit >= 0):
                raise InputError(f"{name} must be a number from 0, not {limit!r:.40}.")
        if callback is not None and not callable(callback):
            raise InputError(f"callback must be a function, not a {type(callback).__name__}.")
        deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        first, total = self.evaluations, self.spec.budget
        while not all(search.finished for search in self.searches):
            if patience is not None:
                total = math.ceil(min(max(first, self._last_gain) + patience, self.spec.budget))
                if self.evaluations >= total:
                    return
            generations = self._next_generations if callback else None
            arrived = self.approach(
                total, deadline - time.monotonic(), generations, False, progress
            )
            if not arrived or time.monotonic() > deadline or self.error:
                return
            if callback and callback(self.snapshot()):
                return

    def approach(
        self,
        total: int,
        seconds: float = math.inf,
        generations: Sequence[int] | None = None,
        back: bool = False,
        progress: Callable[[int], object] | None = None,
    ) -> bool:
        """Take the searches side by side to a total, or each to its generation. True once there."""
        if not isinstance(seconds, Real) or math.isnan(seconds):
            raise InputError(f"seconds must be a number, not {seconds!r:.40}.")
        deadline, begun = time.monotonic() + seconds, False
        goals = list(zip(self.histories, generations or repeat(NO_LIMIT), strict=False))
        with self._working(), _halting(self.searches, seconds):
            while True:
                share = self._share(total)
                for history in self.histories if back else ():
                    history.rewind(share)
                going = [goal for goal in goals if goal[0].is_short_of(share, goal[1])]
                if not going or (begun and time.monotonic() > deadline):
                    return not going
                history, generation = min(going, key=lambda goal: goal[0].search.evaluations)
                history.stride(share, generation)
                begun = True
                if progress:
                    progress(self.evaluations)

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

    @property
    def _next_generations(self) -> list[int]:
        return [search.generation + 1 for search in self.searches]

    @property
    def _last_gain(self) -> int:
        latest = max(search.progress.improvements[-1, EVALUATIONS] for search in self.searches)
        return int(sum(min(latest, search.evaluations) for search in self.searches))

    @contextmanager
    def _working(self) -> Iterator[None]:
        began, failed_before = working_time(), self.error is not None
        try:
            yield
        finally:
            self.seconds += working_time() - began
        if self.error and not failed_before:
            raise self.error


@contextmanager
def _halting(searches: Sequence[Search], seconds: float) -> Iterator[None]:
    """Cut short a step of a slow fitness that is still under way well after its time."""
    evaluators = [search.evaluator for search in searches if search.evaluator.can_halt]
    if not evaluators or seconds > threading.TIMEOUT_MAX / 2:
        yield
        return

    def set_overdue(overdue: bool) -> None:
        for evaluator in evaluators:
            evaluator.set_overdue(overdue)

    timer = threading.Timer(max(seconds, 0) + _GRACE_SECONDS, set_overdue, [True])
    timer.daemon = True
    set_overdue(False)
    try:
        timer.start()
        yield
    finally:
        timer.cancel()
        set_overdue(False)
