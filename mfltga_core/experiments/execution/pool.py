"""A few low-priority processes, shared by all of the app's browser tabs, for background runs.

While a user watches one run, the app repeats it with other seeds (see `live/study.py`). Whoever
wants such runs is a *client* of the pool, and polls it with the list of all the runs that it still
wants. A run that two clients want is done once, and one that nobody wants any more is killed.
"""

from __future__ import annotations

import functools
import os
import threading
import time
from collections import OrderedDict
from collections.abc import Hashable, Sequence
from concurrent.futures import Future
from typing import NamedTuple

import loky

from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.execution.executors import ProcessWorkers, record_of
from mfltga_core.experiments.execution.worker import run_in_spare_time
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Record

_DEFAULT_WORKERS = 4
_NICENESS = 19  # This is the lowest priority: the user did not ask for this work.
_MAX_CACHED_RECORDS = 1000  # Results are kept so that going back to a setting costs nothing.
_CLIENT_TIMEOUT_SECONDS = 5.0  # A client that has not polled for this long is forgotten.
# An unwanted run is killed only at this age. A shorter one costs less than a new process would.
_GRACE_SECONDS = 1.0
_IDLE_SECONDS = 30.0  # After this long without work, the processes end to free their memory.
_WAKE_SECONDS = 0.25  # The pool's thread wakes this often even if nothing has happened.

# Playback is the app's animation of a run. The pool slows down so as to keep it smooth.
_YIELD_SECONDS = 1.0
_CORES_FOR_PLAYBACK = 2
_REST_PER_SECOND_OF_WORK = 5


class RunRequest(NamedTuple):
    """A run that a client wants."""

    key: Hashable  # Requests with equal keys are bound to give the same result.
    spec: RunSpec
    problems: Sequence[bytes]  # The run's tasks, pickled.

    @property
    def job(self) -> Job:
        """A stand-in for the run's place in an experiment, which every `Record` must name."""
        return Job(group=0, setting=0, algorithm=self.spec.algorithm, seed=self.spec.seed)


class _ClientRequests(NamedTuple):
    polled_at: float
    requests: Sequence[RunRequest]


class _RunningRequest(NamedTuple):
    request: RunRequest
    future: Future[Record]
    started_at: float


class BackgroundPool:
    """Does its clients' runs. One thread of its own hands them to the worker processes."""

    def __init__(self, worker_count: int) -> None:
        self._workers = ProcessWorkers(worker_count, _NICENESS, run_in_spare_time)
        self._cores = loky.cpu_count()
        self._lock = threading.Lock()  # It guards `_clients`, `_records` and `_thread`.
        self._wake_up = threading.Event()
        # The client whose turn is next comes first.
        self._clients: OrderedDict[object, _ClientRequests] = OrderedDict()
        self._records: OrderedDict[Hashable, Record] = OrderedDict()  # By key, oldest first.
        self._running: dict[int, _RunningRequest] = {}  # By the worker's number.
        self._thread: threading.Thread | None = None
        self._yielding_until = 0.0
        self._resting_until = 0.0

    @property
    def worker_count(self) -> int:
        return self._workers.worker_count

    @property
    def busy_count(self) -> int:
        return len(self._running)

    def poll(self, client: object, requests: Sequence[RunRequest]) -> dict[Hashable, Record]:
        """Return, by key, the records of those requests that are finished, and queue the rest.

        `requests` is all that the client wants, most urgent first. It replaces the client's
        earlier list, so an empty one cancels everything.
        """
        with self._lock:
            finished = {
                request.key: self._records[request.key]
                for request in requests
                if request.key in self._records
            }
            for key, record in finished.items():
                if record.error is not None:
                    del self._records[key]  # A failed run may go better next time.
            unfinished = [request for request in requests if request.key not in finished]
            if unfinished:
                self._clients[client] = _ClientRequests(time.monotonic(), unfinished)
                if self._thread is None:
                    self._thread = threading.Thread(target=self._serve, daemon=True)
                    self._thread.start()
            else:
                self._clients.pop(client, None)
        self._wake_up.set()
        return finished

    def yield_to_playback(self) -> None:
        """Start fewer runs for a moment. A low priority is not enough where cores share parts."""
        self._yielding_until = time.monotonic() + _YIELD_SECONDS

    @property
    def is_yielding(self) -> bool:
        return time.monotonic() < self._yielding_until

    def _may_start_run(self) -> bool:
        """Say whether there is room for one more run.

        If playback leaves no core to spare, a single worker goes on, and rests between its runs.
        """
        has_spare_core = self.busy_count < self._cores - _CORES_FOR_PLAYBACK
        has_rested = not self.busy_count and time.monotonic() > self._resting_until
        return not self.is_yielding or has_spare_core or has_rested

    def _serve(self) -> None:
        """Keep the workers supplied with runs, until there has long been nothing to do."""
        last_busy_at = time.monotonic()
        while True:
            self._wake_up.wait(_WAKE_SECONDS)
            self._wake_up.clear()
            self._free_workers()
            try:
                self._start_runs()
            except RuntimeError:  # Python is shutting down.
                return
            if self._running:
                last_busy_at = time.monotonic()
            elif time.monotonic() - last_busy_at > _IDLE_SECONDS:
                self._workers.close()
                with self._lock:
                    if not self._clients:
                        self._thread = None
                        return

    def _start_runs(self) -> None:
        for worker in range(self.worker_count):
            if worker in self._running or not self._may_start_run():
                continue
            if request := self._next_request():
                future = self._workers.submit(worker, request.job, request.spec, request.problems)
                future.add_done_callback(lambda _: self._wake_up.set())
                self._running[worker] = _RunningRequest(request, future, time.monotonic())

    def _free_workers(self) -> None:
        """Store the results of finished runs, and kill the runs that no client wants any more."""
        now = time.monotonic()
        wanted_keys = set()
        with self._lock:
            for client, (polled_at, requests) in list(self._clients.items()):
                if now - polled_at > _CLIENT_TIMEOUT_SECONDS:
                    del self._clients[client]
                else:
                    wanted_keys |= {request.key for request in requests}
        for worker, (request, future, started_at) in list(self._running.items()):
            age = now - started_at
            if future.done():
                self._resting_until = now + _REST_PER_SECOND_OF_WORK * age
                self._store(request.key, record_of(future, request.job))
                del self._running[worker]
            elif request.key not in wanted_keys and age > _GRACE_SECONDS:
                self._workers.kill(worker)
                del self._running[worker]

    def _store(self, key: Hashable, record: Record) -> None:
        with self._lock:
            self._records[key] = record
            while len(self._records) > _MAX_CACHED_RECORDS:
                self._records.popitem(last=False)

    def _next_request(self) -> RunRequest | None:
        """Return a request that is neither running nor finished. The clients take turns."""
        running_keys = {running.request.key for running in self._running.values()}
        with self._lock:
            for client, (_, requests) in self._clients.items():
                for request in requests:
                    if request.key not in running_keys and request.key not in self._records:
                        self._clients.move_to_end(client)
                        return request
        return None


def background_workers() -> int:
    """Return how many workers the app may use. With 0, it runs only the seed that is on show."""
    given = os.environ.get("MFLTGA_SEED_WORKERS", "")
    wanted = int(given) if given.isdecimal() else _DEFAULT_WORKERS
    return min(loky.cpu_count(), wanted)


@functools.cache
def shared_pool() -> BackgroundPool:
    """Return the one pool that all browser tabs use."""
    return BackgroundPool(max(background_workers(), 1))
