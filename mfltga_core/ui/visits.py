"""What a browser tab holds on the server, and what becomes of that when its connection drops.

Streamlit would keep all of a closed tab's state until some later tab pushes it out, and cannot tell
a closed tab from a sleeping laptop. So large things are held here, and let go in two stages.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from mfltga_core.boards import panels
from mfltga_core.native.memory import give_back
from mfltga_core.ui.tab_resource import Belonging

_T = TypeVar("_T")
_REST_SECONDS = 10  # then whatever can be replayed is dropped
_GRACE_SECONDS = 300  # then its experiment is cancelled, and all is dropped


class Visit:
    def __init__(self) -> None:
        self.things: dict[str, Any] = {}
        self._timers: list[threading.Timer] = []
        self._lock = threading.Lock()

    def arrive(self) -> None:
        with self._lock:
            while self._timers:
                self._timers.pop().cancel()

    def leave(self) -> None:
        self.arrive()
        self._timers = [
            threading.Timer(_REST_SECONDS, self._let_go, [False]),
            threading.Timer(_GRACE_SECONDS, self._let_go, [True]),
        ]
        for timer in self._timers:
            timer.daemon = True
            timer.start()

    def _let_go(self, for_good: bool) -> None:
        with self._lock:
            if not self._timers:
                return
            for name in list(self.things):
                if isinstance(self.things[name], Belonging):
                    self.things[name].close() if for_good else self.things[name].rest()
            if for_good:
                self.things.clear()
        panels.forget_pictures()
        give_back()


def kept(name: str, make: Callable[[], _T]) -> _T:
    """This tab's own, made on first use."""
    things = _connected().things
    if name not in things:
        things[name] = make()
    thing: _T = things[name]
    return thing


@st.cache_resource(scope="session", on_release=Visit.leave, show_spinner=False)
def _connected() -> Visit:
    """Streamlit releases this when the connection drops, and calls it again once that is back."""
    visit: Visit = st.session_state.setdefault("visit", Visit())
    visit.arrive()
    return visit
