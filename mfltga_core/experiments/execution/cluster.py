"""Runs on a Dask cluster.

Only bytes and nested functions are sent, which a machine without this project can still read.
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

_ANSWER_SECONDS = 10
_LOOK_SECONDS = 2
_log = logging.getLogger("mfltga")


class LostSchedulerError(Exception):
    """Whatever had finished still stands."""


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            extra = 'pip install "dask[distributed]"'
            raise InputError(f"A cluster needs Dask, which is not installed: {extra}") from None
        _require_scheduler(address)
        try:
            self._client = Client(address, timeout=_ANSWER_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address}.") from error
        self._address, self._name = address, uuid.uuid4().hex
        self._version, self._attempt, self._end = _remote_functions()
        self._own_version = self._version()
        self._problems: dict[bytes, Any] = {}
        self._under_way: dict[int, Any] = {}  # Dask drops a run that nobody holds
        self._looked, self._threads = -float("inf"), 1
        self._refusal = ""

    @property
    def lanes(self) -> int:
        """Workers may join later. Twice their threads keeps all busy while results travel."""
        if self._refusal:
            raise InputError(self._refusal)
        if time.monotonic() - self._looked > _LOOK_SECONDS:
            try:
                threads = sum(self._client.nthreads(callback_timeout=3 * _ANSWER_SECONDS).values())
            except Exception as error:  # Dask raises many kinds once its connection is gone
                raise LostSchedulerError(self._address) from error
            if self._threads and not threads:
                _log.warning(
                    f"The scheduler has no workers. Waiting for one: dask worker {self._address}"
                )
            self._looked, self._threads = time.monotonic(), threads
        if self._client.status != "running":
            raise LostSchedulerError(self._address)
        return 2 * self._threads

    def submit(
        self, lane: int, job: Job, spec: RunSpec, problems: Sequence[bytes]
    ) -> Future[Record]:
        try:
            held = [self._held(problem) for problem in problems]
            arguments = self._own_version, self._name, pickle.dumps((job, spec)), *held
            remote = self._under_way[lane] = self._client.submit(
                self._attempt, *arguments, pure=False
            )
        except Exception as error:
            raise LostSchedulerError(self._address) from error
        future: Future[Record] = Future()
        remote.add_done_callback(lambda _: self._deliver(remote, future, job))
        return future

    def _held(self, problem: bytes) -> Any:
        """As a task's result, so that the scheduler keeps it and gives it to new workers."""
        if problem not in self._problems:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._problems[problem] = self._client.submit(bytes, problem, pure=False)
        return self._problems[problem]

    def _deliver(self, remote: Any, future: Future[Record], job: Job) -> None:
        try:
            version, record = remote.result()
        except Exception as error:
            if remote.status == "error":
                future.set_exception(error)
            elif self._client.status == "running":
                future.set_result(Record(job=job, error="The cluster dropped it."))
            return
        if version != self._own_version:
            theirs = f"has version {version}" if version else "does not have MF-LTGA Explorer"
            self._refusal = (
                f"A worker {theirs}, and this machine has version {self._own_version}. Install the "
                "same on every worker."
            )
        elif record:
            future.set_result(pickle.loads(record))

    def close(self) -> None:
        with suppress(Exception):
            if self._client.status == "running":
                self._client.sync(self._end_everywhere, callback_timeout=_ANSWER_SECONDS)
        with suppress(Exception):
            self._client.close(timeout=_LOOK_SECONDS)

    async def _end_everywhere(self) -> None:
        await self._client.run(self._end, self._name, on_error="ignore")


def _require_scheduler(address: str) -> None:
    """Dask's client would wait for ever on a port that speaks another protocol."""
    from distributed import Security, rpc

    async def identity() -> Any:
        settings = Security().get_connection_args("client")
        async with rpc(address, timeout=_ANSWER_SECONDS / 2, connection_args=settings) as remote:
            return await asyncio.wait_for(remote.identity(), _ANSWER_SECONDS)

    scheme = str(address).rpartition("://")[0]
    advice = "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786"
    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already has a loop
            kind = thread.submit(asyncio.run, identity()).result().get("type")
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
    def version() -> str:
        """With a digest of the source, since two commits may share a number."""
        import hashlib
        from importlib import metadata, util
        from pathlib import Path

        if not ((found := util.find_spec("mfltga_core")) and found.origin):
            return ""
        sources = sorted(Path(found.origin).parent.rglob("*.py"), key=lambda path: path.parts)
        digest = hashlib.sha256(b"".join(p.read_bytes().replace(b"\r", b"") for p in sources))
        numbers = [each.version for each in metadata.distributions(name="mfltga-explorer")]
        return f"{numbers[0] if numbers else 'unknown'} ({digest.hexdigest()[:8]})"

    def attempt(wanted: str, experiment: str, order: bytes, *problems: bytes) -> tuple[str, bytes]:
        if (found := version()) != wanted:
            return found, b""
        from mfltga_core.experiments.execution.cluster_worker import carry_out

        return found, carry_out(experiment, order, problems)

    def end(experiment: str) -> None:
        import sys

        if lanes := sys.modules.get("mfltga_core.experiments.execution.cluster_worker"):
            lanes.end(experiment)

    return version, attempt, end
