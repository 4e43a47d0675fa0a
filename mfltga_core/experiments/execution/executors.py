"""Sends runs to other processes on this machine.

A *worker* does one run at a time, and is known by its number from 0. A run is given as a `Job`,
which is its place in the experiment, a `RunSpec`, which holds its parameters, and its pickled
problems. What it found comes back as a `Record`. `worker.py` is what runs inside each process.

The processes come from the library loky. Unlike those of the standard library's pool, they can be
killed, and they do not run the user's script again when they start.
"""

from __future__ import annotations

import os
import signal
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from typing import Any, Protocol
from weakref import WeakSet

import loky
import psutil
from loky.process_executor import ShutdownExecutorError

from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.execution.worker import MAX_CACHED_PROBLEMS, MAX_ERROR_LENGTH, run_job
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Record

# Workers run at this lower priority, so that the app stays quick while every core is busy.
DEFAULT_NICENESS = 5
_ONE_THREAD_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
_PARENT_POLL_SECONDS = 0.2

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
    """Workers that are each a process with its own executor, so that a crash loses only one run.

    A process is started when it is first given a run.
    """

    def __init__(
        self,
        count: int | None,
        niceness: int = DEFAULT_NICENESS,
        run: Callable[..., Record] = run_job,
    ) -> None:
        """Prepare `count` workers, or one for each core. They will call `run` for each job."""
        self.worker_count: int = count or loky.cpu_count()
        self._niceness = niceness
        self._run = run
        self._executors: dict[int, Any] = {}
        # For each worker: the problems that it has been sent, and the key that it keeps each under.
        self._problem_keys: dict[int, dict[bytes, int]] = {}

    def submit(
        self, worker: int, job: Job, spec: RunSpec, problems: Sequence[bytes]
    ) -> Future[Record]:
        with _submit_lock:
            # A process that starts while Python exits fails with a traceback. Only daemon threads
            # are stopped, because a script may go on to run experiments after its server has ended.
            if _server_ended.is_set() and threading.current_thread().daemon:
                raise SystemExit
            return self._send(worker, job, spec, problems)

    def _send(
        self, worker: int, job: Job, spec: RunSpec, problems: Sequence[bytes]
    ) -> Future[Record]:
        """Send a run to a worker, with only those problems that the worker does not have yet."""
        if worker not in self._executors:
            self._problem_keys[worker] = {}
            self._executors[worker] = single_process_executor(self._niceness)
            _all_executors.add(self._executors[worker])
        executor: Executor = self._executors[worker]
        key_of = self._problem_keys[worker]
        if len(key_of) >= MAX_CACHED_PROBLEMS:
            key_of.clear()  # The keys are used again, so the worker overwrites its old problems.
        new_problems = {}
        for problem in problems:
            if problem not in key_of:
                key = len(key_of)
                key_of[problem] = key
                new_problems[key] = problem
        keys = [key_of[problem] for problem in problems]
        try:
            return executor.submit(self._run, job, spec, keys, new_problems)
        except BrokenExecutor:  # The process has died, so start another.
            self.kill(worker)
            return self._send(worker, job, spec, problems)

    def kill(self, worker: int) -> None:
        self._executors.pop(worker).shutdown(kill_workers=True)

    def close(self) -> None:
        for worker in list(self._executors):
            self.kill(worker)


def drop_all_runs() -> None:
    """Kill every worker. The app's server calls this as it ends, or Python would wait for them.

    Each thread that was waiting for a run ends by `SystemExit`, so it records no failure.
    """
    with _submit_lock:
        _server_ended.set()
        executors = list(_all_executors)
    for executor in executors:
        executor.shutdown(kill_workers=True)


def single_process_executor(niceness: int) -> Any:
    """Return an executor whose one process can be killed, and ends when this process does."""
    return loky.ProcessPoolExecutor(
        max_workers=1,
        initializer=_follow_parent,
        initargs=(os.getpid(), niceness),
        env=_ONE_THREAD_ENVIRONMENT,
    )


def record_of(future: Future[Record], job: Job) -> Record:
    """Return a finished run's record. A crash or an exception becomes a record with an error."""
    try:
        return future.result()
    except ShutdownExecutorError:  # `drop_all_runs` has killed the worker.
        raise SystemExit from None
    except BrokenExecutor:
        cause = "Its process ended abruptly. It may have run out of memory."
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
    return Record(job=job, error=cause[:MAX_ERROR_LENGTH])


def _follow_parent(parent_pid: int, niceness: int) -> None:
    """Set up a new process: it leaves Ctrl-C to its parent, and exits if the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(niceness)

    def exit_with_parent() -> None:
        # Watching `os.getppid()` would not do. On Windows it never changes, and in a virtual
        # environment there it is only the id of a launcher.
        with suppress(psutil.Error):
            parent = psutil.Process(parent_pid)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_PARENT_POLL_SECONDS)
        os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()
