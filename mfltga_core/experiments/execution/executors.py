"""Where runs are carried out. A lane is an executor that gets one run at a time."""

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
from mfltga_core.experiments.execution.worker import MOST_PARCELS, run_job
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Record

_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

_all_lanes: WeakSet[Any] = WeakSet()
_starting, _server_ended = threading.Lock(), threading.Event()


class Workers(Protocol):
    @property
    def lanes(self) -> int: ...

    def submit(
        self, lane: int, job: Job, spec: RunSpec, problems: Sequence[bytes]
    ) -> Future[Record]: ...

    def close(self) -> None:
        """Drop whatever is under way."""


class Processes:
    """Each lane is a process of its own, so a run that crashes one takes no other run with it.

    Unlike the standard pool, loky's can be killed, and does not run the user's script again.
    """

    def __init__(
        self, count: int | None, niceness: int = 5, run: Callable[..., Record] = run_job
    ) -> None:
        self.lanes: int = count or loky.cpu_count()
        self._niceness, self._run = niceness, run
        self._pools: dict[int, Any] = {}
        self._sent: dict[int, dict[bytes, int]] = {}

    def submit(
        self, lane: int, job: Job, spec: RunSpec, problems: Sequence[bytes]
    ) -> Future[Record]:
        with _starting:
            # A process that starts while Python exits fails with a traceback. Only daemons are
            # stopped: a script may go on to run experiments after its server has ended.
            if _server_ended.is_set() and threading.current_thread().daemon:
                raise SystemExit
            return self._send(lane, job, spec, problems)

    def _send(
        self, lane: int, job: Job, spec: RunSpec, problems: Sequence[bytes]
    ) -> Future[Record]:
        """A process is sent each problem once."""
        if lane not in self._pools:
            self._sent[lane] = {}
            self._pools[lane] = one_process(self._niceness)
            _all_lanes.add(self._pools[lane])
        pool: Executor = self._pools[lane]
        slots = self._sent[lane]
        if len(slots) >= MOST_PARCELS:
            slots.clear()
        new = {slots.setdefault(each, len(slots)): each for each in problems if each not in slots}
        try:
            return pool.submit(self._run, job, spec, [slots[each] for each in problems], new)
        except BrokenExecutor:
            self.end(lane)
            return self._send(lane, job, spec, problems)

    def end(self, lane: int) -> None:
        self._pools.pop(lane).shutdown(kill_workers=True)

    def close(self) -> None:
        for lane in list(self._pools):
            self.end(lane)


def drop_all_runs() -> None:
    """For a server that ends: Python would wait for the runs under way, however long they are.

    Each thread that waited for one ends by SystemExit, so it records no failure.
    """
    with _starting:
        _server_ended.set()
        lanes = list(_all_lanes)
    for lane in lanes:
        lane.shutdown(kill_workers=True)


def one_process(niceness: int) -> Any:
    """An executor that can be killed, and that ends with this process."""
    return loky.ProcessPoolExecutor(
        1, initializer=_follow_parent, initargs=(os.getpid(), niceness), env=_ONE_THREAD
    )


def record_of(future: Future[Record], job: Job) -> Record:
    try:
        return future.result()
    except ShutdownExecutorError:
        raise SystemExit from None
    except BrokenExecutor:
        cause = "Its process ended abruptly. It may have run out of memory."
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
    return Record(job=job, error=cause[:500])


def _follow_parent(parent: int, niceness: int) -> None:
    """Leave Ctrl-C to the parent, and end if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(niceness)  # the app stays quick while every core is busy

    def watch() -> None:
        # On Windows a parent's id never changes, and in a venv it is only a launcher's.
        with suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
