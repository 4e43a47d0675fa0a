"""Ends a process that asks for too much memory, on any operating system.

Only Linux enforces a limit that a process sets on itself: Windows lacks the `resource` module, and
macOS does not apply its limit. So the process is measured from outside, many times a second.
"""

from __future__ import annotations

import threading
from contextlib import suppress
from typing import Self

import psutil

_SECONDS_BETWEEN_CHECKS = 0.005  # A process can fill only some tens of megabytes in this time.


class MemoryWatch:
    """Kills a process if it grows by more than `max_growth` bytes during a `with` block.

    Attributes:
        was_exceeded: Whether the process grew too much.
    """

    def __init__(self, process_id: int, max_growth: int) -> None:
        self.was_exceeded = False
        self._process = psutil.Process(process_id)
        # Growth is measured, and not size, since on macOS a process starts with gigabytes reserved.
        self._at_start = self._process.memory_info()
        self._max_growth = max_growth
        self._block_ended = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="memory watch", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._block_ended.set()
        self._thread.join()

    def _watch(self) -> None:
        with suppress(psutil.Error):  # The process has ended by itself.
            while not self._block_ended.wait(_SECONDS_BETWEEN_CHECKS):
                if self._growth() > self._max_growth:
                    self.was_exceeded = True
                    self._process.kill()
                    return

    def _growth(self) -> int:
        # The virtual size shows a large request at once, before the memory has been filled.
        memory = self._process.memory_info()
        return int(max(memory.vms - self._at_start.vms, memory.rss - self._at_start.rss))
