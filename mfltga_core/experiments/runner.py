"""Carrying out a plan."""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import ExitStack
from pathlib import Path

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.executors import Cluster, Processes, Workers
from mfltga_core.experiments.folder import Folder
from mfltga_core.experiments.plan import Job, Plan
from mfltga_core.experiments.results import Header, Record, Results, TaskFacts
from mfltga_core.experiments.worker import packed, run_job
from mfltga_core.problems.problem import Problem

_PATIENCE_SECONDS = 0.1  # before a cancellation is noticed


class Experiment:
    """One thread runs it; any other may watch or cancel it."""

    def __init__(self, plan: Plan, load: Callable[[str], Problem]) -> None:
        names = dict.fromkeys(name for group in plan.tasks for name in group.names)
        problems = {name: load(name) for name in names}
        self.header = Header(plan=plan, facts={k: TaskFacts.of(p) for k, p in problems.items()})
        self._packed: Mapping[str, bytes] = {k: packed(p) for k, p in problems.items()}
        self._records: list[Record] = []
        self._arrivals: list[float] = []
        self._cancelled = threading.Event()

    @property
    def done(self) -> int:
        return len(self._records)

    @property
    def results(self) -> Results:
        return Results.of(self.header, list(self._records))

    @property
    def seconds_left(self) -> float | None:
        """Timed from the first result, so that starting the workers does not count."""
        if len(self._arrivals) < 3:
            return None
        pace = (self._arrivals[-1] - self._arrivals[0]) / (len(self._arrivals) - 1)
        return pace * (self.header.plan.size - self.done)

    def cancel(self) -> None:
        self._cancelled.set()

    def run(
        self,
        out: Path | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Callable[[int], object] = lambda _done: None,
    ) -> Results:
        """Do the runs that `out` does not hold yet."""
        if workers is not None and (scheduler or not isinstance(workers, int) or workers < 1):
            raise InputError("Give a number of workers from 1, or a scheduler, but not both.")
        with ExitStack() as stack:
            folder = Folder(out, self.header) if out else None
            if folder:
                stack.callback(folder.close)
                self._records = list(folder.earlier)

            def keep(record: Record) -> None:
                if folder:
                    folder.add(record)
                self._records.append(record)
                self._arrivals.append(time.monotonic())
                progress(self.done)

            progress(self.done)
            pool = Cluster(scheduler) if scheduler else Processes(workers)
            stack.callback(pool.close)
            self._work(pool, keep)
        return self.results

    def _work(self, pool: Workers, keep: Callable[[Record], None]) -> None:
        plan, finished = self.header.plan, {record.job for record in self._records}
        waiting = deque(job for job in plan.jobs() if job not in finished)
        under_way: dict[Future[Record], tuple[int, Job]] = {}
        while (waiting or under_way) and not self._cancelled.is_set():
            busy = {lane for lane, _ in under_way.values()}
            for lane in range(pool.lanes):
                if waiting and lane not in busy:
                    spec = plan.spec(job := waiting.popleft())
                    problems = [self._packed[name] for name in spec.tasks]
                    under_way[pool.submit(lane, run_job, job, spec, problems)] = lane, job
            for future in wait(under_way, _PATIENCE_SECONDS, FIRST_COMPLETED).done:
                keep(record_of(future, under_way.pop(future)[1]))


def record_of(future: Future[Record], job: Job) -> Record:
    try:
        return future.result()
    except InputError as error:
        cause = str(error)
    except BrokenExecutor:
        cause = "Its process ended abruptly. It may have run out of memory."
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
    return Record(job=job, error=cause[:500])
