"""The storage of each browser tab's large objects, which frees them after the tab disconnects.

Streamlit would keep all of a closed tab's state until some later tab pushes it out, and cannot tell
a closed tab from a sleeping laptop. So large objects are held here, and released in two stages:
soon after a disconnection whatever can be made again, and some minutes later everything.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from mfltga_core.boards import panels
from mfltga_core.native.memory import release_free_memory
from mfltga_core.ui.tab_resource import TabResource

_T = TypeVar("_T")
# Both delays count from the disconnection. .streamlit/config.toml repeats the second.
_RELEASE_CACHES_AFTER_SECONDS = 10
_CLOSE_AFTER_SECONDS = 300
_WATCH_SECONDS = 0.5  # between two looks at the connection


class Visit:
    """Everything that the server holds for one browser tab, across reconnections."""

    def __init__(self, is_connected: Callable[[], bool]) -> None:
        self.objects: dict[str, Any] = {}  # by the name that was given to `get_or_create`
        self._is_connected = is_connected
        self._watch_ended = threading.Event()
        self._lock = threading.Lock()

    def stop_watching(self) -> None:
        with self._lock:
            self._watch_ended.set()

    def start_watching(self) -> None:
        """Watch the connection from now on, in place of any earlier watch."""
        self.stop_watching()
        self._watch_ended = threading.Event()
        threading.Thread(target=self._watch, args=[self._watch_ended], daemon=True).start()

    def _watch(self, ended: threading.Event) -> None:
        """Release the tab's objects if it stays away.

        Streamlit tells us neither that an idle tab has reconnected, nor that it has then left
        again. So we keep asking until the tab's script runs, which ends the watch.
        """
        last_seen = time.monotonic()
        has_caches = True
        while not ended.wait(_WATCH_SECONDS):
            if self._is_connected():
                last_seen = time.monotonic()
                continue
            seconds_away = time.monotonic() - last_seen
            if seconds_away >= _CLOSE_AFTER_SECONDS:
                self._release(ended, everything=True)
                return
            if has_caches and seconds_away >= _RELEASE_CACHES_AFTER_SECONDS:
                self._release(ended, everything=False)
                has_caches = False

    def _release(self, watch_ended: threading.Event, *, everything: bool) -> None:
        with self._lock:
            if watch_ended.is_set():  # The tab's script has begun to run just now.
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


@st.cache_resource(scope="session", on_release=Visit.start_watching, show_spinner=False)
def _current_visit() -> Visit:
    """Return the current tab's visit.

    The cache is how we learn of the connection: Streamlit calls `on_release` when the connection
    drops, and calls this function again when the tab's script next runs.
    """
    context = get_script_run_ctx()
    session_id = context.session_id if context else ""
    new_visit = Visit(lambda: runtime.get_instance().is_active_session(session_id))
    visit: Visit = st.session_state.setdefault("visit", new_visit)
    visit.stop_watching()
    return visit
