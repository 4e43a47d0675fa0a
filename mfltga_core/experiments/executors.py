"""Where runs are carried out. A lane is an executor that gets one run at a time."""

from __future__ import annotations

import os
import signal
import threading
import time
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any, Protocol

import loky

from mfltga_core.base.errors import InputError

_CONNECT_SECONDS = 10
_ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


class Workers(Protocol):
    @property
    def lanes(self) -> int: ...

    def submit(self, lane: int, *call: Any) -> Future[Any]: ...

    def close(self) -> None:
        """Drop whatever is under way."""


class Processes:
    """Each lane is a process of its own, so a run that crashes one takes no other run with it.

    Unlike the standard pool, loky's can be killed, and does not run the user's script again.
    """

    def __init__(self, count: int | None, niceness: int = 5) -> None:
        self.lanes: int = count or loky.cpu_count()
        self._niceness = niceness
        self._pools: dict[int, Any] = {}

    def submit(self, lane: int, *call: Any) -> Future[Any]:
        if lane not in self._pools:
            self._pools[lane] = loky.ProcessPoolExecutor(
                1,
                initializer=_follow_parent,
                initargs=(os.getpid(), self._niceness),
                env=_ONE_THREAD,
            )
        pool: Executor = self._pools[lane]
        try:
            return pool.submit(*call)
        except BrokenExecutor:
            self.end(lane)
            return self.submit(lane, *call)

    def end(self, lane: int) -> None:
        self._pools.pop(lane).shutdown(kill_workers=True)

    def close(self) -> None:
        for lane in list(self._pools):
            self.end(lane)


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            extra = 'pip install "dask[distributed]"'
            raise InputError(f"A cluster needs Dask, which is not installed: {extra}") from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address}.") from error
        self._executor: Executor = self._client.get_executor(pure=False)
        self._counted = (0.0, 1)

    @property
    def lanes(self) -> int:
        """Workers may join later. Twice their threads keeps all busy while results travel."""
        if time.monotonic() - self._counted[0] > 2:
            self._counted = time.monotonic(), max(2 * sum(self._client.nthreads().values()), 1)
        return self._counted[1]

    def submit(self, lane: int, *call: Any) -> Future[Any]:
        return self._executor.submit(*call)

    def close(self) -> None:
        self._executor.shutdown(wait=False)
        self._client.close()


def _follow_parent(parent: int, niceness: int) -> None:
    """Leave Ctrl-C to the parent, and end if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(niceness)  # the app stays quick while every core is busy

    def watch() -> None:
        while os.getppid() == first:
            time.sleep(0.2)
        os._exit(1)

    first = os.getppid() if os.name == "nt" else parent  # a Windows venv has a launcher between
    threading.Thread(target=watch, daemon=True).start()
