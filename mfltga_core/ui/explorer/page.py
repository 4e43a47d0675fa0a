"""The Explorer: the form beside the live board."""

import streamlit as st

from mfltga_core.ui import session
from mfltga_core.ui.board.live import board
from mfltga_core.ui.explorer.form import run_form


def draw() -> None:
    messages = st.container()
    with messages:
        workspace = session.workspace()
    with st.sidebar:
        refusal = run_form(workspace)
        for problem in workspace.comparison.problems:
            for notice in getattr(problem, "notices", ()):
                st.info(session.as_text(f"{problem.name}: {notice}"))
    if refusal:
        with messages:
            session.refuse(f"{refusal} The run below is unchanged.")
    board(workspace.explorer, "explorer")
