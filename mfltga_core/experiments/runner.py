"""Carrying out a plan."""

from __future__ import annotations

import threading
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import numpy as np

from mfltga_core.base.errors import InputError
from mfltga_core.engine.audit import require_costs
from mfltga_core.engine.spec import NEWEST_REVISION
from mfltga_core.experiments.execution.cluster import Cluster, LostSchedulerError
from mfltga_core.experiments.execution.executors import Processes, Workers, record_of
from mfltga_core.experiments.execution.worker import packed
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.folder import Folder
from mfltga_core.experiments.plan import Job, Plan
from mfltga_core.experiments.results import FILE_NAME, Header, Record, Results, read_results
from mfltga_core.files.readers.options import ReadOptions
from mfltga_core.problems.problem import Problem, as_task

_PATIENCE_SECONDS = 0.1  # before a cancellation is noticed


class Experiment:
    """One thread runs it; any other may watch or cancel it."""

    def __init__(self, plan: Plan, load: Callable[[str, ReadOptions], Problem]) -> None:
        names = dict.fromkeys(name for group in plan.tasks for name in group.names)
        problems = self._problems = {name: load(name, plan.options(name)) for name in names}
        self.header = Header(
            plan=plan.in_revision(NEWEST_REVISION),
            facts={k: TaskFacts.of(p) for k, p in problems.items()},
        )
        self._asked = plan
        self._records: dict[Job, Record] = {}
        self._interruption = ""
        self._arrivals: list[float] = []
        self._cancelled = threading.Event()

    @property
    def done(self) -> int:
        return len(self._records)

    @property
    def results(self) -> Results:
        results = Results.of(self.header, list(self._records.values()))
        return replace(results, interruption=self._interruption)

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
        parcels = {name: packed(each, bool(scheduler)) for name, each in self._problems.items()}
        if out:
            self._keep_revision(out / FILE_NAME)
        with ExitStack() as stack:
            folder = Folder(out, self.header, self._audit) if out else None
            if folder:
                stack.callback(folder.close)
                self._records = {record.job: record for record in folder.earlier}

            def keep(record: Record) -> None:
                if folder:
                    folder.add(record)
                self._records[record.job] = record
                self._arrivals.append(time.monotonic())
                progress(self.done)

            progress(self.done)
            pool = Cluster(scheduler) if scheduler else Processes(workers)
            stack.callback(pool.close)
            try:
                left = [job for job in self.header.plan.jobs() if job not in self._records]
                self._work(pool, parcels, left, keep)
                while (again := self.results.stopped_wrongly) and not self._cancelled.is_set():
                    self._work(pool, parcels, dict.fromkeys(again), keep, full_budget=True)
            except LostSchedulerError as error:
                way = (
                    f"with the same folder, {out}, to"
                    if out
                    else "with out= next time, to be able to"
                )
                self._interruption = (
                    f"The scheduler at {error} was lost after {self.done:,} of "
                    f"{self.header.plan.size:,} runs. Run the experiment again {way} go on."
                )
        return self.results

    def _keep_revision(self, file: Path) -> None:
        """Results that were begun in an earlier revision go on in it."""
        if file.is_file():
            stored = read_results(file).plan
            revision = stored.parameters.get("revision", [None])[0]
            asked = self._asked.in_revision(revision) if isinstance(revision, int) else self._asked
            if asked.model_dump() == stored.model_dump():
                self.header = self.header.model_copy(update={"plan": stored})

    def _work(
        self,
        pool: Workers,
        parcels: Mapping[str, bytes],
        jobs: Iterable[Job],
        keep: Callable[[Record], None],
        full_budget: bool = False,
    ) -> None:
        waiting = deque(jobs)
        under_way: dict[Future[Record], tuple[int, Job]] = {}
        while (waiting or under_way) and not self._cancelled.is_set():
            busy = {lane for lane, _ in under_way.values()}
            for lane in range(pool.lanes):
                if waiting and lane not in busy:
                    spec = self.header.plan.spec(job := waiting.popleft())
                    spec = spec.changed(full_budget=True) if full_budget else spec
                    problems = [parcels[name] for name in spec.tasks]
                    under_way[pool.submit(lane, job, spec, problems)] = lane, job
            if not under_way:
                self._cancelled.wait(_PATIENCE_SECONDS)
            for future in wait(under_way, _PATIENCE_SECONDS, FIRST_COMPLETED).done:
                record = record_of(future, under_way.pop(future)[1])
                keep(record.model_copy(update={"full_budget": full_budget}))

    def _audit(self, found: Results) -> None:
        """A function can change through a file that it reads. Its solutions then show it."""
        solutions = defaultdict(list)
        for job, record in found.records.items():
            for name, outcome in zip(found.plan.tasks[job.group].names, record.tasks, strict=False):
                if outcome.genes:
                    solutions[name].append(outcome)
        for name, outcomes in solutions.items():
            task = as_task(self._problems[name])
            if any(len(outcome.genes) != task.length for outcome in outcomes):
                raise InputError("A solution in them is damaged.")
            genes = np.array([outcome.genes for outcome in outcomes]) % task.cardinalities
            require_costs(task, genes, task.value(np.array([each.best for each in outcomes])))
