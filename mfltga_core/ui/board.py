"""Puts a board on a Streamlit page. `boards/__init__.py` says what a board is.

The board is a Streamlit component inside a fragment, so a command runs only `_board` again and not
the whole page. `boards/web/live.js` is the browser's end of the exchange.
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
from mfltga_core.boards.assets import WEB_FOLDER, modules_digest, read_asset
from mfltga_core.boards.message import STAND_IN_COLOURS, SceneEncoder
from mfltga_core.boards.scene import Command, Presenter, Scene
from mfltga_core.ui import session
from mfltga_core.ui.tab_resource import TabResource
from mfltga_core.ui.visits import get_or_create

# How long one of Play's batches of frames may take to make. The frames left over are skipped.
_BATCH_SECONDS = 0.12

# Streamlit takes a component's script as one string. This one only loads our modules.
_LOADER = """
const live = await import(new URL("{folder_url}/live.js", document.baseURI)).catch(() => {{
  throw new Error("The pictures could not be loaded. Reload the page.");
}});
export default live.default;
"""


class _Request(BaseModel):
    """A command as the browser sends it."""

    id: str
    subject: str  # What the board was showing. A command for an earlier subject is dropped.
    command: Command
    drawn: list[str]  # The digests of the figures that the browser already has.


class _Boards(TabResource):
    """The presenter and link of each board in one browser tab, by the board's key.

    They are kept here because Streamlit holds a fragment's arguments for as long as the session.
    The fragment is given only the key, so a large run can be freed once its tab has gone.
    """

    def __init__(self) -> None:
        self.shown: dict[str, tuple[Presenter, Callable[[], str] | None]] = {}

    def release_caches(self) -> None:
        self.shown.clear()


def board(presenter: Presenter, key: str, link: Callable[[], str] | None = None) -> None:
    """Show the presenter's scenes and pass it the user's commands.

    `link` returns the query that the address bar should show.
    """
    get_or_create("boards", _Boards).shown[key] = presenter, link
    _board(key)


@st.fragment
def _board(key: str) -> None:
    shown = get_or_create("boards", _Boards).shown
    if key not in shown:
        st.rerun()  # The tab was away and its presenters were freed, so the page makes them again.
    presenter, link = shown[key]
    component, plotly_url = _register_component()

    request = _last_request(key)
    answered_ids = st.session_state.setdefault("answered requests", {})
    command = None
    if request and request.id != answered_ids.get(key):
        answered_ids[key] = request.id
        if request.subject == presenter.subject and request.command.action != "poll":
            command = request.command

    encoder = SceneEncoder()
    with presenter.lock:
        scenes = [encoder.encode(scene) for scene in _scenes_after(presenter, command)]
    _run_page_action(presenter)

    query = link() if link else None
    if query:
        session.remember_own_link(query)

    drawn = set(request.drawn) if request else set()
    data = {
        "scenes": scenes,
        "subject": presenter.subject,
        "figures": {
            digest: text for digest, text in encoder.figures().items() if digest not in drawn
        },
        "answered": answered_ids.get(key),
        "link": query,
        "plotly": plotly_url,
        "standIns": STAND_IN_COLOURS,
    }
    component(key=key, data=data, on_request_change=lambda: None)


def _scenes_after(presenter: Presenter, command: Command | None) -> Iterator[Scene]:
    """Carry out the command, and yield a scene for each frame that it asks for.

    The command's amount is spread evenly over its frames. If time runs short, one last frame takes
    all that is left, so Play keeps its pace and only becomes less smooth.
    """
    if command is None:
        yield presenter.scene()
        return
    deadline = time.monotonic() + _BATCH_SECONDS
    frames_left = command.frames
    while frames_left:
        frames = frames_left if time.monotonic() > deadline else 1
        amount = command.amount * frames / command.frames
        presenter.act(command.model_copy(update={"amount": amount}))
        scene = presenter.scene()
        yield scene
        if scene.transport and scene.transport.ended:
            return
        frames_left -= frames


def _run_page_action(presenter: Presenter) -> None:
    """Do what a command asked of the page around the board, and then redraw the whole page."""
    action = presenter.page_callback
    if action is None:
        return
    presenter.page_callback = None
    try:
        action()
    except InputError as error:
        session.show_error(error)
    else:
        st.rerun()


def _last_request(key: str) -> _Request | None:
    try:
        return _Request.model_validate(st.session_state.get(key, {}).get("request"))
    except ValidationError:
        return None


@st.cache_resource(show_spinner=False)
def _register_component() -> tuple[Any, str]:
    """Return the board's component, and the address of plotly.js."""
    modules_url = _serve_folder(f"modules_{modules_digest()}", str(WEB_FOLDER))
    plotly_url = _serve_folder("plotly", str(files("plotly") / "package_data"))
    component = st.components.v2.component(
        "mfltga_board",
        css=read_asset("board.css"),
        js=_LOADER.format(folder_url=modules_url),
        isolate_styles=False,
    )
    return component, f"{plotly_url}/plotly.min.js"


def _serve_folder(name: str, path: str) -> str:
    """Have Streamlit serve a folder, and return its address, so that no CDN is needed.

    Streamlit serves the files of any folder that is declared as a component.
    """
    return f"component/{declare_component(name, path=path).name}"
