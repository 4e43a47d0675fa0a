"""The code that runs on a Dask cluster's machines. `cluster.py` sends it an experiment's runs.

Dask calls `run_job` from several threads. Each run is passed on to a child process, here called a
*worker*, so a run that crashes takes no other with it. A worker that has finished is kept for the
same experiment's next run.
"""

from __future__ import annotations

import multiprocessing
import pickle
import threading
from collections import deque
from collections.abc import Sequence
from concurrent.futures import wait
from typing import NamedTuple

from mfltga_core.experiments.execution.executors import ProcessWorkers, record_of

_IDLE_SECONDS = 60.0  # An idle worker is closed after this long, in case its experiment has died.
_POLL_SECONDS = 0.1  # A run checks this often whether its experiment has been ended.


class _IdleWorker(NamedTuple):
    experiment_id: str
    close_timer: threading.Timer


_lock = threading.Lock()  # It guards changes to the two collections below.
_idle_workers: dict[ProcessWorkers, _IdleWorker] = {}
_ended_experiments: deque[str] = deque(maxlen=100)


def run_job(experiment_id: str, pickled_job: bytes, problems: Sequence[bytes]) -> bytes:
    """Do one run and return its pickled `Record`, or no bytes if the experiment was ended.

    `pickled_job` holds the run's `Job` and `RunSpec`, and `problems` its pickled tasks.
    """
    job, spec = pickle.loads(pickled_job)
    worker = _take_worker(experiment_id)
    future = worker.submit(0, job, spec, problems)
    while not wait([future], _POLL_SECONDS).done:
        if experiment_id in _ended_experiments:
            break
    with _lock:
        if experiment_id in _ended_experiments:
            worker.close()
            return b""
        timer = threading.Timer(_IDLE_SECONDS, _close_if_idle, [worker])
        timer.daemon = True
        _idle_workers[worker] = _IdleWorker(experiment_id, timer)
        timer.start()
    return pickle.dumps(record_of(future, job))


def end_experiment(experiment_id: str) -> None:
    """Close an experiment's idle workers. `run_job` notices the end and closes the busy ones."""
    with _lock:
        _ended_experiments.append(experiment_id)
        workers = _idle_workers_of(experiment_id)
    for worker in workers:
        _close_if_idle(worker)


def _take_worker(experiment_id: str) -> ProcessWorkers:
    """Return one of the experiment's idle workers, or else a new one."""
    with _lock:
        # Dask marks its processes as daemons, which may start no child lest it outlive them.
        # Ours end with their parent, so the mark can be removed.
        if multiprocessing.current_process().daemon:
            multiprocessing.current_process().daemon = False
        if workers := _idle_workers_of(experiment_id):
            _idle_workers.pop(workers[0]).close_timer.cancel()
            return workers[0]
    return ProcessWorkers(count=1)


def _idle_workers_of(experiment_id: str) -> list[ProcessWorkers]:
    return [worker for worker, idle in _idle_workers.items() if idle.experiment_id == experiment_id]


def _close_if_idle(worker: ProcessWorkers) -> None:
    with _lock:
        idle = _idle_workers.pop(worker, None)
    if idle:
        idle.close_timer.cancel()
        worker.close()
