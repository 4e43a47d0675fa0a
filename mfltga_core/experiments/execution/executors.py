"""Sends runs to other processes on this machine.

A *worker* does one run at a time, and is known by its number from 0. A run is given as a `Job`,
which is its place in the experiment, a `RunSpec`, which holds its parameters, and its pickled
problems. What it found comes back as a `Record`. `worker.py` is what runs inside each process.

A worker's process may end at any time: the system may kill it, and the library loky, which starts
it (see `process.py`), replaces one that has grown. The run is then sent to a new process.
"""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Future, wait
from contextlib import suppress
from typing import Any, Protocol
from weakref import WeakSet

import loky
from loky.process_executor import ShutdownExecutorError

from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.execution.cluster import DroppedRunError
from mfltga_core.experiments.execution.process import (
    DEFAULT_NICENESS,
    fit_to_file_limit,
    single_process_executor,
)
from mfltga_core.experiments.execution.worker import (
    MAX_CACHED_PROBLEMS,
    MAX_ERROR_LENGTH,
    MissingProblemError,
    run_job,
)
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Record

# A run that has lost this many processes is taken to be what kills them, and fails.
MAX_ATTEMPTS = 4
_NUDGE_SECONDS = 1.0  # See `_ProcessWorker._attempt`.
_log = logging.getLogger("mfltga")

# These let `drop_all_runs` kill every worker, and keep new ones from starting meanwhile.
_all_executors: WeakSet[Any] = WeakSet()
_submit_lock = threading.Lock()
_server_ended = threading.Event()


class Workers(Protocol):
    """Whatever can do an experiment's runs: `ProcessWorkers`, or a `cluster.Cluster`."""

    @property
    def worker_count(self) -> int:
        """The number of runs that may be under way at once."""

    def submit(
        self, worker: int, job: Job, spec: RunSpec, problems: Sequence[bytes]
    ) -> Future[Record]:
        """Start a run on a worker that is free."""

    def close(self) -> None:
        """Abandon the runs that are under way, and release the workers."""


class ProcessWorkers:
    """Workers that each have a process of their own, so that a crash disturbs no other run.

    A process is started when it is first given a run.
    """

    def __init__(
        self,
        count: int | None,
        niceness: int = DEFAULT_NICENESS,
        run: Callable[..., Record] = run_job,
    ) -> None:
        """Prepare `count` workers, or one for each core. They will call `run` for each job."""
        wanted = count or loky.cpu_count()
        self.worker_count = fit_to_file_limit(wanted)
        if self.worker_count < wanted:
            _log.warning(
                f"The limit on open files (ulimit -n) allows only {self.worker_count} of "
                f"{wanted} workers."
            )
        self._niceness = niceness
        self._run = run
        self._workers: dict[int, _ProcessWorker] = {}

    def submit(
        self, worker: int, job: Job, spec: RunSpec, problems: Sequence[bytes]
    ) -> Future[Record]:
        if _is_dropping_runs():
            raise SystemExit
        if worker not in self._workers:
            self._workers[worker] = _ProcessWorker(self._niceness, self._run)
        do_run = self._workers[worker].do_run
        future: Future[Record] = Future()

        def deliver() -> None:
            try:
                future.set_result(do_run(job, spec, problems))
            except BaseException as error:
                future.set_exception(error)

        threading.Thread(target=deliver).start()  # It is a daemon if the calling thread is one.
        return future

    def kill(self, worker: int) -> None:
        self._workers.pop(worker).kill()

    def close(self) -> None:
        def kill_all() -> None:
            for worker in list(self._workers):
                self.kill(worker)

        # In a thread of its own, the work is not cut short by a second Ctrl-C or signal.
        thread = threading.Thread(target=kill_all)
        thread.start()
        thread.join()


class _ProcessWorker:
    """One worker. It outlasts its processes, and starts another whenever one has ended."""

    def __init__(self, niceness: int, run: Callable[..., Record]) -> None:
        self._niceness = niceness
        self._run = run
        self._executor: Any = None
        self._is_killed = False
        # The problems that the process has been sent, and the key that it keeps each under.
        self._problem_keys: dict[bytes, int] = {}

    def do_run(self, job: Job, spec: RunSpec, problems: Sequence[bytes]) -> Record:
        """Do a run and wait for it. Raise `BrokenExecutor` if its process dies at every attempt."""
        deaths = 0
        while True:
            try:
                return self._attempt(job, spec, problems)
            except MissingProblemError:  # loky has replaced the process.
                self._problem_keys.clear()
            except BrokenExecutor:
                self._end_process()
                deaths += 1
                if deaths == MAX_ATTEMPTS:
                    raise

    def kill(self) -> None:
        """End the process, and keep the run under way from starting another."""
        self._is_killed = True
        self._end_process()

    def _attempt(self, job: Job, spec: RunSpec, problems: Sequence[bytes]) -> Record:
        keys, new_problems = self._assign_keys(problems)
        future = self._submit(self._run, job, spec, keys, new_problems)
        if not wait([future], _NUDGE_SECONDS).done:
            # When loky has replaced an idle process, it does not notice the new one's death until
            # something wakes it. An empty call does that.
            with suppress(BrokenExecutor, ShutdownExecutorError):
                self._submit(int)
        record: Record = future.result()
        return record

    def _assign_keys(self, problems: Sequence[bytes]) -> tuple[list[int], dict[int, bytes]]:
        """Return each problem's key and, by key, the problems that the process has yet to get."""
        key_of = self._problem_keys
        if self._executor is None or len(key_of) >= MAX_CACHED_PROBLEMS:
            key_of.clear()  # The keys are used again, so a process overwrites its old problems.
        new_problems = {}
        for problem in problems:
            if problem not in key_of:
                key = len(key_of)
                key_of[problem] = key
                new_problems[key] = problem
        return [key_of[problem] for problem in problems], new_problems

    def _submit(self, function: Callable[..., object], *arguments: object) -> Any:
        with _submit_lock:
            is_python_exiting = not threading.main_thread().is_alive()
            if self._is_killed or is_python_exiting or _is_dropping_runs():
                raise ShutdownExecutorError
            if self._executor is None:
                self._executor = single_process_executor(self._niceness)
                _all_executors.add(self._executor)
            return self._executor.submit(function, *arguments)

    def _end_process(self) -> None:
        with _submit_lock:
            executor = self._executor
            self._executor = None
        if executor:
            executor.shutdown(kill_workers=True)


def _is_dropping_runs() -> bool:
    """Say whether the calling thread must start no more runs, because the app's server has ended.

    A process that starts while Python exits fails with a traceback. Only daemon threads are
    stopped, because a script may go on to run experiments after its server has ended.
    """
    return _server_ended.is_set() and threading.current_thread().daemon


def drop_all_runs() -> None:
    """Kill every worker. The app's server calls this as it ends, or Python would wait for them.

    Each thread that was waiting for a run ends by `SystemExit`, so it records no failure.
    """
    with _submit_lock:
        _server_ended.set()
        executors = list(_all_executors)
    for executor in executors:
        executor.shutdown(kill_workers=True)


def record_of(future: Future[Record], job: Job) -> Record:
    """Return a finished run's record. A crash or an exception becomes a record with an error."""
    try:
        return future.result()
    except ShutdownExecutorError:  # `drop_all_runs` has killed the worker.
        raise SystemExit from None
    except BrokenExecutor:
        cause = f"Its process ended abruptly, {MAX_ATTEMPTS} times. It may have run out of memory."
    except DroppedRunError:
        cause = f"The cluster dropped it, {MAX_ATTEMPTS} times."
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
    return Record(job=job, error=cause[:MAX_ERROR_LENGTH])
