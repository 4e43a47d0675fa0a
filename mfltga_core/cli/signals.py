"""Makes the signals with which schedulers and terminals end a program act as Ctrl-C does.

A scheduler sends SIGTERM, and a terminal that closes sends SIGHUP. Python's default is to die of
either at once, without running any `finally` block, so nothing would be saved or cleaned up.
"""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import FrameType

# Windows has no SIGHUP.
_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
# One request to stop often arrives twice, as when both a terminal and its shell send SIGHUP.
_REPEAT_SECONDS = 1.0


@contextmanager
def signals_as_interrupt() -> Iterator[None]:
    """Inside the block, SIGTERM and SIGHUP raise `KeyboardInterrupt`."""
    with _handling(_ENDING_SIGNALS, signal.default_int_handler):
        yield


class StopSignals:
    """Turns Ctrl-C, SIGTERM and SIGHUP into one `KeyboardInterrupt`, but never while saving."""

    def __init__(self) -> None:
        self._is_holding = False
        self._is_pending = False
        self._raised_at = -math.inf

    @contextmanager
    def handling(self) -> Iterator[None]:
        """Handle the three signals inside the block."""
        with _handling([signal.SIGINT, *_ENDING_SIGNALS], self._on_signal):
            yield

    def hold(self) -> None:
        """From here on, only note a signal."""
        self._is_holding = True

    def release(self) -> None:
        """Stop holding signals back, and act on any that has arrived."""
        self._is_holding = False
        if self._is_pending:
            self._interrupt()

    def _on_signal(self, _number: int, _frame: FrameType | None) -> None:
        if self._is_holding:
            self._is_pending = True
        else:
            self._interrupt()

    def _interrupt(self) -> None:
        # A later signal counts again, in case a user's function has swallowed the exception.
        if time.monotonic() - self._raised_at > _REPEAT_SECONDS:
            self._raised_at = time.monotonic()
            self._is_pending = False
            raise KeyboardInterrupt


@contextmanager
def _handling(
    numbers: Sequence[int], handler: Callable[[int, FrameType | None], object]
) -> Iterator[None]:
    """Handle these signals inside the block, except any that is ignored, as under `nohup`."""
    previous = {}
    # Only the main thread may set a handler, and only it is ever interrupted by one.
    if threading.current_thread() is threading.main_thread():
        previous = {number: signal.getsignal(number) for number in numbers}
    # None stands for a handler that was set outside Python, which could not be put back.
    replaced = {key: old for key, old in previous.items() if old not in (signal.SIG_IGN, None)}
    try:
        for number in replaced:
            signal.signal(number, handler)
        yield
    finally:
        for number, old in replaced.items():
            signal.signal(number, old)
