"""The board in a Streamlit page.

The browser has one command under way at a time, so a slow machine plays slowly and never queues.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from importlib.resources import files
from typing import Any

import streamlit as st
from pydantic import BaseModel, ValidationError
from streamlit.components.v1 import declare_component

from mfltga_core.base.errors import InputError
from mfltga_core.boards.message import Memo, asset, describe, script
from mfltga_core.boards.scene import Command, Presenter, Scene
from mfltga_core.ui import session
from mfltga_core.ui.tab_resource import Belonging
from mfltga_core.ui.visits import kept

_BATCH_SECONDS = 0.12


class _Request(BaseModel):
    id: str
    subject: str
    command: Command
    drawn: list[str]  # the digests of the figures that the browser already has


class _Boards(Belonging):
    """Streamlit keeps a fragment's arguments as long as the session, so it is given only a key."""

    def __init__(self) -> None:
        self.shown: dict[str, tuple[Presenter, Callable[[], str] | None]] = {}

    def rest(self) -> None:
        self.shown.clear()


def board(show: Presenter, key: str, link: Callable[[], str] | None = None) -> None:
    """Show it and carry out its commands. `link` gives the query for the address bar."""
    kept("boards", _Boards).shown[key] = show, link
    _board(key)


@st.fragment
def _board(key: str) -> None:
    if key not in (shown := kept("boards", _Boards).shown):
        st.rerun()
    show, link = shown[key]
    component, plotly_url = _registered()
    request = _pending(key)
    answered = st.session_state.setdefault("answered requests", {})
    command = None
    if request and request.id != answered.get(key):
        answered[key] = request.id
        if request.subject == show.subject and request.command.action != "poll":
            command = request.command
    figures: dict[str, str] = {}
    scenes = []
    memo: Memo = {}
    with show.lock:
        for frame in _frames(show, command):
            scene, drawn = describe(frame, memo)
            scenes.append(scene)
            figures |= drawn
    if sequel := show.sequel:
        show.sequel = None
        try:
            sequel()
        except InputError as error:
            session.refuse(error)
        else:
            st.rerun()
    for digest in request.drawn if request else ():
        figures.pop(digest, None)
    data = {
        "scenes": scenes,
        "subject": show.subject,
        "figures": figures,
        "answered": answered.get(key),
        "link": link() if link else None,
        "plotly": plotly_url,
    }
    component(key=key, data=data, on_request_change=lambda: None)


def _frames(show: Presenter, command: Command | None) -> Iterator[Scene]:
    """A command's amount is spread over its frames. If time runs short, the last takes the rest."""
    if command is None:
        yield show.scene()
        return
    left, deadline = command.frames, time.monotonic() + _BATCH_SECONDS
    while left:
        share = left if time.monotonic() > deadline else 1
        show.act(command.model_copy(update={"amount": command.amount * share / command.frames}))
        yield (scene := show.scene())
        left = 0 if scene.transport and scene.transport.ended else left - share


def _pending(key: str) -> _Request | None:
    try:
        return _Request.model_validate(st.session_state.get(key, {}).get("request"))
    except ValidationError:
        return None


@st.cache_resource(show_spinner=False)
def _registered() -> tuple[Any, str]:
    component = st.components.v2.component(
        "mfltga_board",
        css=asset("board.css"),
        js=script("navigation", "live"),
        isolate_styles=False,
    )
    # Declaring a folder as a component is how Streamlit serves it: no CDN is needed.
    folder = declare_component("plotly", path=str(files("plotly") / "package_data"))
    return component, f"component/{folder.name}/plotly.min.js"
