"""`Run` is what users hold: an algorithm at work, which they can step, finish and wind back.

It wraps one search for all tasks, or one for each. `engine/__init__.py` explains the terms.
"""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from numbers import Real

from mfltga_core.base.errors import FitnessError, InputError
from mfltga_core.base.limits import MAX_HISTORY_BYTES
from mfltga_core.base.reprs import short_list
from mfltga_core.engine.checkpoint import require_intact
from mfltga_core.engine.counters import EVALUATIONS
from mfltga_core.engine.evaluation import Journals
from mfltga_core.engine.history import History, Moment
from mfltga_core.engine.result import Result, TaskResult
from mfltga_core.engine.search import Search
from mfltga_core.engine.snapshot import Snapshot, take_snapshot
from mfltga_core.engine.spec import RunSpec
from mfltga_core.engine.stepping import halt_when_overdue, move_side_by_side, take_one_step
from mfltga_core.native.compiler import working_time
from mfltga_core.problems.task import beaten_optimum_warning

# One run's memory for checkpoints. A browser tab holds several runs, and they share its limit.
_HISTORY_BYTES = MAX_HISTORY_BYTES // 10


class Run:
    """One algorithm at work on some tasks. Make one with `start` or `resume`.

    Its result does not depend on how it is stepped, stopped or wound back. It can be copied and
    pickled. Use it from one thread at a time. If a task's fitness function fails, the method that
    called it raises an `InputError`, and the run keeps what it had found.

    Attributes:
        tasks: The run's tasks, which can be given to `start` for another run.

    Examples:
        >>> from mfltga_core import start
        >>> run = start("trap:k=5,m=10", budget=50_000)
        >>> first = run.step()
        >>> run
        <Run of mfltga on 'trap:k=5,m=10': generation 1, 9,800 of 50,000 evaluations>
    """

    def __init__(self, spec: RunSpec, searches: Sequence[Search]) -> None:
        """Start the searches that `build_run` has made for this spec."""
        self.spec = spec
        self.tasks = tuple(task for search in searches for task in search.tasks)
        began = working_time()
        for search in searches:
            search.start()
        self.seconds = working_time() - began
        allowance = _HISTORY_BYTES // len(searches)
        self.histories = tuple(History(search, allowance) for search in searches)

    def __copy__(self) -> Run:
        """Copy everything but the tasks, so that stepping one run leaves the other where it is."""
        return deepcopy(self, {id(task): task for task in self.tasks})

    def __repr__(self) -> str:
        # `self.searches` would undo a move that is under way, as when a debugger shows the run.
        searches = [history.search for history in self.histories]
        generation = max(search.generation for search in searches)
        spent = sum(search.evaluations for search in searches)
        names = short_list([repr(task.name) for task in self.tasks])
        moment = f"generation {generation:,}, {spent:,} of {self.spec.budget:,} evaluations"
        return f"<Run of {self.spec.algorithm} on {names}: {moment}>"

    @property
    def evaluations(self) -> int:
        """The evaluations spent so far, over all tasks."""
        return sum(search.evaluations for search in self.searches)

    @property
    def finished(self) -> bool:
        """Whether the budget is spent, every known optimum is reached, or a fitness has failed."""
        return self.error is not None or all(search.finished for search in self.searches)

    def step(self) -> Snapshot:
        """Finish the current generation. A run that is finished stays as it is.

        Returns:
            A snapshot of the run afterwards.

        Examples:
            >>> from mfltga_core import start
            >>> start("trap:k=5,m=10").step().generation
            1
        """
        self.approach(self.spec.budget, generations=self._next_generations)
        return self.snapshot()

    def step_pair(self) -> Snapshot:
        """Cross one pair of parents. In a single-task run, the task that has spent least does so.

        Returns:
            A snapshot of the run afterwards.

        Examples:
            >>> from mfltga_core import start
            >>> start("trap:k=5,m=10").step_pair().pair
            1
        """
        with self._timed_work():
            take_one_step(self.histories)
        return self.snapshot()

    def seek(self, evaluations: float, seconds: float = math.inf) -> bool:
        """Go forwards or back to the first moment when a total of evaluations had been spent.

        Args:
            evaluations: The total over all tasks. If the run ends sooner, it goes to its end.
            seconds: About how long this call may take.

        Returns:
            True once the run is there, or False if the time ran out. Call again to go on.

        Raises:
            InputError: An argument is not a number, or `evaluations` is negative.

        Examples:
            >>> from mfltga_core import start
            >>> run = start("trap:k=5,m=10")
            >>> run.seek(20_000), run.seek(9_800), run.evaluations
            (True, True, 9800)
        """
        if not _is_number_from_zero(evaluations):
            raise InputError(f"seek needs a number of evaluations from 0, not {evaluations!r:.40}.")
        # Any type but int would make numba compile the algorithm's loop again.
        total = math.ceil(min(evaluations, self.spec.budget))
        return self.approach(total, seconds, back=True)

    def finish(
        self,
        seconds: float | None = None,
        patience: int | None = None,
        callback: Callable[[Snapshot], object] | None = None,
    ) -> Result:
        """Run until the budget is spent or every known optimum is reached.

        Each argument can stop it sooner, and it can then go on. It warns if a task's stated optimum
        has been beaten.

        Args:
            seconds: Stop after about this long.
            patience: Stop after this many evaluations in which no task's best has improved.
            callback: Is called with a snapshot after each generation. Return true to stop.

        Returns:
            What has been found.

        Raises:
            InputError: A limit is not a number from 0, or `callback` is not a function.

        Examples:
            >>> from mfltga_core import start
            >>> run = start("trap:k=5,m=10")
            >>> early = run.finish(callback=lambda snapshot: snapshot.generation == 2)
            >>> run.finished, run.finish().tasks[0].best
            (False, 50.0)
        """
        self.go_on(seconds, patience, callback)
        for state in self.snapshot().tasks:
            if state.task.beats_optimum(state.best):
                warnings.warn(
                    beaten_optimum_warning(state.task.name, state.task.optimum, state.best),
                    stacklevel=2,
                )
        return self.result()

    def snapshot(self) -> Snapshot:
        """Look at the run without moving it.

        Returns:
            The run as it stands, with its populations and its curves.

        Examples:
            >>> from mfltga_core import start
            >>> start("trap:k=5,m=10").snapshot().generation
            0
        """
        return take_snapshot(self.searches)

    def result(self) -> Result:
        """Sum up the run without moving it.

        Returns:
            What has been found so far.

        Examples:
            >>> from mfltga_core import start
            >>> start("trap:k=5,m=10").result().tasks[0].optimum
            50.0
        """
        tasks = tuple(TaskResult.of(state) for state in self.snapshot().tasks)
        return Result(self.spec.algorithm, self.spec.seed, self.seconds, tasks)

    # What follows serves the app and the command line, and is not part of the public interface.

    @property
    def searches(self) -> list[Search]:
        """The run's searches, after undoing any move that Ctrl-C or a time limit cut short."""
        for history in self.histories:
            history.undo_unfinished_move()
        return [history.search for history in self.histories]

    @property
    def error(self) -> FitnessError | None:
        """The failure of a fitness function, if one has ended the run."""
        return next((search.error for search in self.searches if search.error), None)

    def go_on(
        self,
        seconds: float | None = None,
        patience: int | None = None,
        callback: Callable[[Snapshot], object] | None = None,
        progress: Callable[[int], object] | None = None,
        on_pause: Callable[[], object] = lambda: None,
        pause_every: float = math.inf,
    ) -> None:
        """Do the work of `finish`, and call `progress` with the total now and then.

        Every `pause_every` seconds, even within a step, the run stands still for `on_pause`.
        """
        _check_limits(seconds, patience, callback)
        deadline = time.monotonic() + (math.inf if seconds is None else seconds)
        next_pause = time.monotonic() + pause_every
        total_at_start = self.evaluations
        goal = self.spec.budget
        while not all(search.finished for search in self.searches):
            if patience is not None:
                waiting_since = max(total_at_start, self._total_at_last_improvement)
                goal = math.ceil(min(waiting_since + patience, self.spec.budget))
                if self.evaluations >= goal:
                    return
            generations = self._next_generations if callback else None
            seconds_left = min(deadline, next_pause) - time.monotonic()
            has_arrived = self.approach(goal, seconds_left, generations, progress=progress)
            if time.monotonic() >= deadline or self.error:
                return
            if has_arrived and callback and callback(self.snapshot()):
                return
            if time.monotonic() >= next_pause:
                on_pause()
                next_pause = time.monotonic() + pause_every

    def approach(
        self,
        total: int,
        seconds: float = math.inf,
        generations: Sequence[int] | None = None,
        *,
        back: bool = False,
        progress: Callable[[int], object] | None = None,
    ) -> bool:
        """Head for a total for about so many seconds, as `move_side_by_side` describes."""
        if not isinstance(seconds, Real) or math.isnan(seconds):
            raise InputError(f"seconds must be a number, not {seconds!r:.40}.")
        deadline = time.monotonic() + seconds
        with self._timed_work(), halt_when_overdue(self.searches, seconds):
            return move_side_by_side(
                self.histories,
                total,
                generations,
                deadline=deadline,
                may_rewind=back,
                after_slice=lambda: progress(self.evaluations) if progress else None,
            )

    def take_up(
        self, moments: Sequence[Moment], seconds: float, journals: Sequence[Journals] = ()
    ) -> None:
        """Put a new run where a saved one stood, from each search's moment and any journals."""
        require_intact(len(moments) == len(self.histories), "searches")
        for index, history in enumerate(self.histories):
            history.take_up(moments[index], journals[index] if journals else {})
        self.seconds = seconds

    @property
    def _next_generations(self) -> list[int]:
        return [search.generation + 1 for search in self.searches]

    @property
    def _total_at_last_improvement(self) -> int:
        latest = max(search.progress.improvements[-1, EVALUATIONS] for search in self.searches)
        # Every other search had spent as much by then, unless it had already ended.
        return int(sum(min(latest, search.evaluations) for search in self.searches))

    @contextmanager
    def _timed_work(self) -> Iterator[None]:
        """Add the time spent here to `seconds`, and then raise any new failure of a fitness."""
        began = working_time()
        had_failed = self.error is not None
        try:
            yield
        finally:
            self.seconds += working_time() - began
        if self.error and not had_failed:
            raise self.error


def _is_number_from_zero(given: float) -> bool:
    return isinstance(given, Real) and given >= 0


def _check_limits(seconds: float | None, patience: int | None, callback: object) -> None:
    for name, limit in ("seconds", seconds), ("patience", patience):
        if limit is not None and not _is_number_from_zero(limit):
            raise InputError(f"{name} must be a number from 0, not {limit!r:.40}.")
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not a {type(callback).__name__}.")
