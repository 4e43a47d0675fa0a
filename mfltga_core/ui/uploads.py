"""An upload box that hands each file over once."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from mfltga_core.base.errors import InputError
from mfltga_core.ui import session

_T = TypeVar("_T")


def take_upload(key: str, label: str, read: Callable[[bytes, str], _T]) -> _T | None:
    """What `read` makes of a new file's content and name. A refused file stays, with the reason."""
    taken = st.session_state.setdefault("uploads taken", {})
    with st.container(key=key):
        slot = st.empty()

        def box() -> UploadedFile | None:
            # A new key empties the box.
            widget = f"{key} {taken.get(key, 0)}"
            return slot.file_uploader(label, key=widget, label_visibility="collapsed")

        if (file := box()) is None:
            return None
        try:
            with st.spinner("Reading the file…"):
                made = read(file.getvalue(), file.name)
        except InputError as error:
            session.refuse(error)
            return None
        taken[key] = taken.get(key, 0) + 1
        box()
        return made
