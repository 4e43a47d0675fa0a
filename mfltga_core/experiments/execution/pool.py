"""A few processes that run what any number of watchers want, and drop what none does."""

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
from mfltga_core.experiments.execution.executors import Processes, record_of
from mfltga_core.experiments.execution.worker import run_in_spare_time
from mfltga_core.experiments.plan import Job
from mfltga_core.experiments.results import Record

_MOST_LANES = 4
_MOST_KEPT = 1000  # records, so that going back to a setting costs nothing
_INTEREST_SECONDS = 5.0  # a watcher that has not asked for so long has gone
_GRACE_SECONDS = 1.0  # a shorter run costs less to finish than a new process does
_IDLE_SECONDS = 30.0  # then the processes give their memory back
_QUIET_SECONDS = 1.0
_NICENESS = 19  # nobody asked for this work, so it yields to all other


class Order(NamedTuple):
    key: Hashable  # equal for runs that are bound to end alike
    spec: RunSpec
    problems: Sequence[bytes]

    @property
    def job(self) -> Job:
        return Job(0, 0, self.spec.algorithm, self.spec.seed)


class _UnderWay(NamedTuple):
    order: Order
    future: Future[Record]
    since: float


class Pool:
    def __init__(self, lanes: int) -> None:
        self._processes = Processes(lanes, _NICENESS, run_in_spare_time)
        self._cores = loky.cpu_count()
        self._lock, self._news = threading.Lock(), threading.Event()
        self._wishes: OrderedDict[object, tuple[float, Sequence[Order]]] = OrderedDict()
        self._records: OrderedDict[Hashable, Record] = OrderedDict()
        self._under_way: dict[int, _UnderWay] = {}
        self._thread: threading.Thread | None = None
        self._quiet_until = self._resting_until = 0.0

    @property
    def lanes(self) -> int:
        return self._processes.lanes

    @property
    def busy(self) -> int:
        return len(self._under_way)

    def exchange(self, watcher: object, orders: Sequence[Order]) -> dict[Hashable, Record]:
        """Say all that a watcher wants now, most urgent first, and take what is ready of it."""
        with self._lock:
            ready = {o.key: self._records[o.key] for o in orders if o.key in self._records}
            for key in [key for key, record in ready.items() if record.error is not None]:
                del self._records[key]  # it may go better next time
            if left := [order for order in orders if order.key not in ready]:
                self._wishes[watcher] = time.monotonic(), left
                if self._thread is None:
                    self._thread = threading.Thread(target=self._serve, daemon=True)
                    self._thread.start()
            else:
                self._wishes.pop(watcher, None)
        self._news.set()
        return ready

    def give_way(self) -> None:
        """Leave two cores to Play for a moment. Priority is not enough where cores share parts."""
        self._quiet_until = time.monotonic() + _QUIET_SECONDS

    @property
    def giving_way(self) -> bool:
        return time.monotonic() < self._quiet_until

    def _has_room(self) -> bool:
        """With no core to spare, one lane works for a sixth of the time."""
        rested = not self.busy and time.monotonic() > self._resting_until
        return not self.giving_way or self.busy < self._cores - 2 or rested

    def _serve(self) -> None:
        worked = time.monotonic()
        while True:
            self._news.wait(0.25)
            self._news.clear()
            self._collect()
            for lane in range(self.lanes):
                if (
                    lane not in self._under_way
                    and self._has_room()
                    and (order := self._next_order())
                ):
                    try:
                        future = self._processes.submit(lane, order.job, *order[1:])
                    except RuntimeError:  # Python is shutting down
                        return
                    future.add_done_callback(lambda _: self._news.set())
                    self._under_way[lane] = _UnderWay(order, future, time.monotonic())
            if self._under_way:
                worked = time.monotonic()
            elif time.monotonic() - worked > _IDLE_SECONDS:
                self._processes.close()
                with self._lock:
                    if not self._wishes:
                        self._thread = None
                        return

    def _collect(self) -> None:
        now = time.monotonic()
        with self._lock:
            for watcher, (asked, _) in list(self._wishes.items()):
                if now - asked > _INTEREST_SECONDS:
                    del self._wishes[watcher]
            wanted = {order.key for _, orders in self._wishes.values() for order in orders}
        for lane, (order, future, since) in list(self._under_way.items()):
            if future.done():
                self._resting_until = now + 5 * (now - since)
                with self._lock:
                    self._records[order.key] = record_of(future, order.job)
                    while len(self._records) > _MOST_KEPT:
                        self._records.popitem(last=False)
            elif order.key not in wanted and now - since > _GRACE_SECONDS:
                self._processes.end(lane)
            else:
                continue
            del self._under_way[lane]

    def _next_order(self) -> Order | None:
        """Watchers take turns."""
        begun = {each.order.key for each in self._under_way.values()}
        with self._lock:
            for watcher, (_, orders) in self._wishes.items():
                for order in orders:
                    if order.key not in begun and order.key not in self._records:
                        self._wishes.move_to_end(watcher)
                        return order
        return None


def background_workers() -> int:
    """With 0, the Explorer runs no seeds but the one on show."""
    given = os.environ.get("MFLTGA_SEED_WORKERS", "")
    return min(loky.cpu_count(), int(given) if given.isdecimal() else _MOST_LANES)


@functools.cache
def shared_pool() -> Pool:
    return Pool(max(background_workers(), 1))
