"""An upload box that reads each file once and then empties itself.

Streamlit's own box keeps its file, and returns it again every time the page's script runs.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from mfltga_core.base.errors import InputError
from mfltga_core.ui import session

_T = TypeVar("_T")


def take_upload(key: str, label: str, read: Callable[[bytes, str], _T]) -> _T | None:
    """Draw the box. If it holds a file, return `read(content, file_name)`, and otherwise None.

    If `read` raises an `InputError`, the file stays in the box and the error is shown below it.
    """
    upload_counts = st.session_state.setdefault("uploads taken", {})  # for each box, by its key
    with st.container(key=key):
        placeholder = st.empty()

        def draw_box() -> UploadedFile | None:
            # The count is part of the widget's key, because a new key gives an empty box.
            widget_key = f"{key} {upload_counts.get(key, 0)}"
            return placeholder.file_uploader(label, key=widget_key, label_visibility="collapsed")

        file = draw_box()
        if file is None:
            return None
        try:
            with st.spinner("Reading the file…"):
                result = read(file.getvalue(), file.name)
        except InputError as error:
            session.show_error(error)
            return None
        upload_counts[key] = upload_counts.get(key, 0) + 1
        draw_box()
        return result
