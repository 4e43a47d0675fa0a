"""Each browser tab's workspace, and the waits and messages that go with making one."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager

import streamlit as st

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.execution.pool import background_workers, shared_pool
from mfltga_core.native.cache import first_start
from mfltga_core.ui.visits import kept
from mfltga_core.ui.workspace import Workspace

_FIRST_START = (
    "Compiling the search engine for this machine. This takes about half a minute, and only "
    "the first time."
)


def workspace() -> Workspace:
    pool = shared_pool() if background_workers() else None
    return kept("workspace", lambda: Workspace(pool))


def follow_link(go: Callable[[Mapping[str, str]], object]) -> None:
    """Hand the address's query to `go`, once: later the page writes the address."""
    if "link followed" in st.session_state:
        return
    try:
        with preparing():
            go(st.query_params.to_dict())
    except InputError as error:
        refuse(f"This link cannot be followed: {error}")
    st.session_state["link followed"] = True


def preparing(text: str = "Preparing the run…") -> AbstractContextManager[None]:
    return st.spinner(_FIRST_START if first_start() else text, show_time=True)


def as_text(text: object) -> str:
    """Markdown that shows exactly these characters."""
    # Escapes do not stop Streamlit from making links, emoji and arrows; a word joiner does.
    parted = re.sub(r"(?i)(:(?=\S)|www(?=\.)|@|[-<>~](?=[-=>]+(\s|$)))", "\\1\u2060", str(text))
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", parted)


def refuse(error: object) -> None:
    st.error(as_text(error), icon=":material/error:")


@contextmanager
def refusing() -> Iterator[None]:
    """Show why the block was refused, and go on with the page."""
    try:
        yield
    except InputError as error:
        refuse(error)
