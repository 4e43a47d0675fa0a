"""What every page needs from the current browser tab, which Streamlit calls a session.

This module finds the tab's `Workspace` (its run and its uploaded problems), reads the link in the
tab's address, and shows spinners and error messages.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from urllib.parse import parse_qsl

import streamlit as st

from mfltga_core.base.errors import InputError
from mfltga_core.experiments.execution.pool import background_workers, shared_pool
from mfltga_core.native.cache import is_first_start
from mfltga_core.ui.visits import get_or_create
from mfltga_core.ui.workspace import Workspace

_COMPILING_MESSAGE = (
    "Compiling the search engine for this machine. This takes about half a minute, and only "
    "the first time."
)
# This matches the start of whatever Streamlit would turn into an emoji, a link or an arrow.
_AUTO_FORMATTED = re.compile(r"(?i)(:(?=\S)|www(?=\.)|@|[-<>~](?=[-=>]+(\s|$)))")
_ASCII_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
_WORD_JOINER = "\u2060"  # an invisible character


def workspace() -> Workspace:
    """Return the current tab's workspace, which is created on first use."""
    pool = shared_pool() if background_workers() else None
    return get_or_create("workspace", lambda: Workspace(pool))


def follow_link(open_link: Callable[[Mapping[str, str]], object]) -> None:
    """Call `open_link` with the query parameters of the tab's address, and show any error.

    A link is followed only if it is new to this session. Otherwise it is one that a page wrote
    itself, and the session's state is more recent. A reload begins a new session, so Back and
    Forward can then bring up further new links. A page chosen from the menu has no link.
    """
    parameters = st.query_params.to_dict()
    known_links = _known_links()
    is_first_page = not known_links
    is_new_link = bool(parameters) and _hash_link(parameters) not in known_links
    if not (is_first_page or is_new_link):
        return
    try:
        with preparing():
            open_link(parameters)
    except InputError as error:
        show_error(f"This link cannot be followed: {error}")
    known_links.add(_hash_link(parameters))


def remember_own_link(query: str) -> None:
    """Note a query that a page puts into the address, so that `follow_link` leaves it alone."""
    _known_links().add(_hash_link(dict(parse_qsl(query, keep_blank_values=True))))


def _known_links() -> set[int]:
    """Return the links that this session has followed or written.

    Play writes several a second, so only their hashes are kept.
    """
    hashes: set[int] = st.session_state.setdefault("known links", set())
    return hashes


def _hash_link(parameters: Mapping[str, str]) -> int:
    return hash(frozenset(parameters.items()))


def preparing(text: str = "Preparing the run…") -> AbstractContextManager[None]:
    """Show a spinner during a `with` block. If the engine has yet to be compiled, it says so."""
    return st.spinner(_COMPILING_MESSAGE if is_first_start() else text, show_time=True)


def escape_markdown(text: object) -> str:
    """Return Markdown that Streamlit displays as exactly these characters."""
    # Backslashes do not stop Streamlit from making links, emoji and arrows; a word joiner does.
    with_joiners = _AUTO_FORMATTED.sub(rf"\1{_WORD_JOINER}", str(text))
    return _ASCII_PUNCTUATION.sub(r"\\\g<0>", with_joiners)


def show_error(error: object) -> None:
    """Show a message or an exception to the user, in an error box."""
    st.error(escape_markdown(error), icon=":material/error:")


@contextmanager
def showing_errors() -> Iterator[None]:
    """Show any `InputError` that the `with` block raises, and go on with the rest of the page."""
    try:
        yield
    except InputError as error:
        show_error(error)
