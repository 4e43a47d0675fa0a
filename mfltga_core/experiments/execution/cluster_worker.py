"""The side of a cluster that runs on a Dask worker.

Each run gets a process apart from the worker, so one that crashes takes no other with it.
"""

from __future__ import annotations

import multiprocessing
import pickle
import threading
from collections import deque
from collections.abc import Sequence
from concurrent.futures import wait

from mfltga_core.experiments.execution.executors import Processes, record_of

_IDLE_SECONDS = 60.0  # then the experiment is taken for gone

_lock = threading.Lock()
_idle: dict[Processes, tuple[str, threading.Timer]] = {}
_ended: deque[str] = deque(maxlen=100)


def carry_out(experiment: str, order: bytes, problems: Sequence[bytes]) -> bytes:
    job, spec = pickle.loads(order)
    with _lock:
        lane = next((lane for lane, (owner, _) in _idle.items() if owner == experiment), None)
        if lane:
            _idle.pop(lane)[1].cancel()
        # Dask marks its workers as daemons, which may start no process. Ours end with the worker.
        if multiprocessing.current_process().daemon:
            multiprocessing.current_process().daemon = False
    lane = lane or Processes(1)
    future = lane.submit(0, job, spec, problems)
    while not wait([future], 0.1).done and experiment not in _ended:
        pass
    with _lock:
        if ended := experiment in _ended:
            lane.close()
        else:
            timer = threading.Timer(_IDLE_SECONDS, _retire, [lane])
            timer.daemon, _idle[lane] = True, (experiment, timer)
            timer.start()
    return b"" if ended else pickle.dumps(record_of(future, job))


def end(experiment: str) -> None:
    with _lock:
        _ended.append(experiment)
        lanes = [lane for lane, (owner, _) in _idle.items() if owner == experiment]
    for lane in lanes:
        _retire(lane)


def _retire(lane: Processes) -> None:
    with _lock:
        idle = _idle.pop(lane, None)
    if idle:
        idle[1].cancel()
        lane.close()
