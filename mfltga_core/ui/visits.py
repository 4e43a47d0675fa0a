"""The storage of each browser tab's large objects, which frees them after the tab disconnects.

Streamlit would keep all of a closed tab's state until some later tab pushes it out, and cannot tell
a closed tab from a sleeping laptop. So large objects are held here, and released in two stages:
soon after a disconnection whatever can be made again, and some minutes later everything.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from mfltga_core.boards import panels
from mfltga_core.native.memory import release_free_memory
from mfltga_core.ui.tab_resource import TabResource

_T = TypeVar("_T")
# Both delays count from the disconnection. .streamlit/config.toml repeats the second.
_RELEASE_CACHES_AFTER_SECONDS = 10
_CLOSE_AFTER_SECONDS = 300


class Visit:
    """Everything that the server holds for one browser tab, across reconnections."""

    def __init__(self) -> None:
        self.objects: dict[str, Any] = {}  # by the name that was given to `get_or_create`
        self._timers: list[threading.Timer] = []  # empty while the tab is connected
        self._lock = threading.Lock()

    def cancel_release(self) -> None:
        with self._lock:
            while self._timers:
                self._timers.pop().cancel()

    def schedule_release(self) -> None:
        """Start the timers of both stages, in place of any earlier ones."""
        self.cancel_release()
        self._timers = [
            threading.Timer(_RELEASE_CACHES_AFTER_SECONDS, lambda: self._release(everything=False)),
            threading.Timer(_CLOSE_AFTER_SECONDS, lambda: self._release(everything=True)),
        ]
        for timer in self._timers:
            timer.daemon = True
            timer.start()

    def _release(self, *, everything: bool) -> None:
        with self._lock:
            if not self._timers:  # The tab reconnected just as the timer fired.
                return
            for held in list(self.objects.values()):
                if not isinstance(held, TabResource):
                    continue
                if everything:
                    held.close()
                else:
                    held.release_caches()
            if everything:
                self.objects.clear()
        # Empty the cache of figures too, and return the freed memory to the operating system.
        panels.clear_figure_cache()
        release_free_memory()


def get_or_create(name: str, create: Callable[[], _T]) -> _T:
    """Return the current tab's object of this name. If there is none yet, `create` makes it."""
    objects = _current_visit().objects
    if name not in objects:
        objects[name] = create()
    held: _T = objects[name]
    return held


@st.cache_resource(scope="session", on_release=Visit.schedule_release, show_spinner=False)
def _current_visit() -> Visit:
    """Return the current tab's visit.

    The cache is how we learn of the connection: Streamlit calls `on_release` when the connection
    drops, and runs this function again once it is back.
    """
    visit: Visit = st.session_state.setdefault("visit", Visit())
    visit.cancel_release()
    return visit
