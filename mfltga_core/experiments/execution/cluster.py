"""Sends an experiment's runs to a Dask cluster.

Dask is a library that spreads work over machines: we submit calls to its *scheduler*, which hands
them to its *workers*. `cluster_worker.py` is what then runs on a Dask worker.

Only bytes and nested functions are sent. A machine without this project can still unpickle those,
and so can answer that it lacks the project.
"""

from __future__ import annotations

import asyncio
import logging
import pickle
import time
import uuid
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from mfltga_core.base.errors import InputError
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Record

_TIMEOUT_SECONDS = 10  # How long to wait for an answer from the scheduler.
_CLOSE_TIMEOUT_SECONDS = 2
_RECOUNT_SECONDS = 2  # The cluster's threads are counted no more often than this.
_log = logging.getLogger("mfltga")


class LostSchedulerError(Exception):
    """The connection to the scheduler has broken. The runs that had finished are still valid."""


class DroppedRunError(Exception):
    """The scheduler gave up a run, as it does when several Dask workers have died under it."""


class Cluster:
    """One experiment's connection to a Dask scheduler. It implements `executors.Workers`."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            command = 'pip install "dask[distributed]"'
            raise InputError(f"A cluster needs Dask, which is not installed: {command}") from None
        _require_scheduler(address)
        try:
            self._client = Client(address, timeout=_TIMEOUT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address}.") from error
        self._address = address
        self._experiment_id = uuid.uuid4().hex
        installed_version, self._remote_run, self._remote_end = _remote_functions()
        self._own_version = installed_version()
        # Dask discards any result whose future nobody holds, so these two hold the futures.
        self._uploaded_problems: dict[bytes, Any] = {}
        self._running: dict[int, Any] = {}
        self._threads = 1  # It starts above 0, so that an empty cluster is warned of at once.
        self._threads_counted_at = -float("inf")
        self._version_error = ""

    @property
    def worker_count(self) -> int:
        """The number of runs to keep submitted, which changes as Dask workers join and leave.

        It is twice their threads, so that all stay busy while results travel. The runner reads it
        all the time, so a wrong version or a lost scheduler is also raised from here.
        """
        if self._version_error:
            raise InputError(self._version_error)
        if time.monotonic() - self._threads_counted_at > _RECOUNT_SECONDS:
            self._count_threads()
        if self._client.status != "running":
            raise LostSchedulerError(self._address)
        return 2 * self._threads

    def _count_threads(self) -> None:
        try:
            threads = sum(self._client.nthreads(callback_timeout=3 * _TIMEOUT_SECONDS).values())
        except Exception as error:  # Dask raises many kinds once its connection is gone.
            raise LostSchedulerError(self._address) from error
        if self._threads and not threads:
            _log.warning(
                f"The scheduler has no workers. Waiting for one: dask worker {self._address}"
            )
        self._threads = threads
        self._threads_counted_at = time.monotonic()

    def submit(
        self, worker: int, job: Job, spec: RunSpec, problems: Sequence[bytes]
    ) -> Future[Record]:
        """Start a run. `worker` only numbers the submission, for Dask chooses where it runs."""
        try:
            uploaded = [self._upload_once(problem) for problem in problems]
            pickled_job = pickle.dumps((job, spec))
            dask_future = self._client.submit(
                self._remote_run,
                self._own_version,
                self._experiment_id,
                pickled_job,
                *uploaded,
                pure=False,
            )
            self._running[worker] = dask_future
        except Exception as error:
            raise LostSchedulerError(self._address) from error
        future: Future[Record] = Future()
        dask_future.add_done_callback(lambda _: self._deliver(dask_future, future))
        return future

    def _upload_once(self, problem: bytes) -> Any:
        """Return a Dask future that stands for a pickled problem on the cluster.

        The problem is made the result of a call, because the scheduler then keeps it and can give
        it to workers that join later.
        """
        earlier = self._uploaded_problems.get(problem)
        if earlier is None or earlier.status in ("error", "cancelled"):
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._uploaded_problems[problem] = self._client.submit(bytes, problem, pure=False)
        return self._uploaded_problems[problem]

    def _deliver(self, dask_future: Any, future: Future[Record]) -> None:
        """Pass a finished Dask future's outcome to the ordinary future that the runner awaits.

        After a wrong version or a lost scheduler, `future` stays open and `worker_count` raises.
        """
        from distributed import KilledWorker

        try:
            version, pickled_record = dask_future.result()
        except Exception as error:
            if dask_future.status == "error" and not isinstance(error, KilledWorker):
                future.set_exception(error)
            elif self._client.status == "running":
                future.set_exception(DroppedRunError())
            return
        if version != self._own_version:
            theirs = f"has version {version}" if version else "does not have MF-LTGA Explorer"
            self._version_error = (
                f"A worker {theirs}, and this machine has version {self._own_version}. Install the "
                "same on every worker."
            )
        elif pickled_record:
            future.set_result(pickle.loads(pickled_record))

    def close(self) -> None:
        """Kill this experiment's processes on every Dask worker, and disconnect."""
        with suppress(Exception):
            if self._client.status == "running":
                self._client.sync(self._end_on_all_workers, callback_timeout=_TIMEOUT_SECONDS)
        with suppress(Exception):
            self._client.close(timeout=_CLOSE_TIMEOUT_SECONDS)

    async def _end_on_all_workers(self) -> None:
        await self._client.run(self._remote_end, self._experiment_id, on_error="ignore")


def _require_scheduler(address: str) -> None:
    """Raise `InputError` unless a Dask scheduler answers at the address.

    Dask's own client would wait for ever on a port that speaks another protocol.
    """
    from distributed import Security, rpc

    async def ask_identity() -> Any:
        settings = Security().get_connection_args("client")
        async with rpc(address, timeout=_TIMEOUT_SECONDS / 2, connection_args=settings) as remote:
            return await asyncio.wait_for(remote.identity(), _TIMEOUT_SECONDS)

    scheme = str(address).rpartition("://")[0]
    advice = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786"
    try:
        # In a notebook this thread already has an event loop, which `asyncio.run` would refuse.
        with ThreadPoolExecutor(1) as thread:
            identity = thread.submit(asyncio.run, ask_identity()).result()
            kind = identity.get("type")
    except Exception as error:
        if scheme in ("tls", "wss") and isinstance(error, TypeError):
            raise InputError(
                f"{address} needs certificates. Name them under distributed.comm.tls in Dask's "
                "configuration."
            ) from error
        raise InputError(
            f"No Dask scheduler answers at {address}. {advice}, and not its dashboard's."
        ) from error
    if kind != "Scheduler":
        raise InputError(f"{address} is a Dask {kind}, and not the scheduler. {advice}.")


def _remote_functions() -> tuple[Callable[[], str], Callable[..., Any], Callable[[str], None]]:
    """Return the three functions that are sent to Dask workers.

    They are nested so that Dask pickles their code, and not just their names. For the same reason
    they import what they need themselves, and must use no global of this module.
    """

    def installed_version() -> str:
        """Return the project's version on this machine, or "" if it is not installed.

        A digest of the source is added, since two commits may share a version number.
        """
        import hashlib
        from importlib import metadata, util
        from pathlib import Path

        package = util.find_spec("mfltga_core")
        if not (package and package.origin):
            return ""
        sources = sorted(Path(package.origin).parent.rglob("*.py"), key=lambda path: path.parts)
        code = b"".join(path.read_bytes().replace(b"\r", b"") for path in sources)
        digest = hashlib.sha256(code).hexdigest()[:8]
        numbers = [each.version for each in metadata.distributions(name="mfltga-explorer")]
        number = numbers[0] if numbers else "unknown"
        return f"{number} ({digest})"

    def run_if_same_version(
        wanted_version: str, experiment_id: str, pickled_job: bytes, *problems: bytes
    ) -> tuple[str, bytes]:
        """Return this machine's version and the pickled record, which is empty if nothing ran."""
        version = installed_version()
        if version != wanted_version:
            return version, b""
        from mfltga_core.experiments.execution.cluster_worker import run_job

        return version, run_job(experiment_id, pickled_job, problems)

    def end_experiment(experiment_id: str) -> None:
        import sys

        # A worker that has never imported the module has done no run, and has nothing to end.
        if module := sys.modules.get("mfltga_core.experiments.execution.cluster_worker"):
            module.end_experiment(experiment_id)

    return installed_version, run_if_same_version, end_experiment
