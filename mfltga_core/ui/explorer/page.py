"""The Explorer: the form beside the live board."""

from collections.abc import Callable, Mapping

import streamlit as st

from mfltga_core.ui import session
from mfltga_core.ui.board import board
from mfltga_core.ui.explorer.form import run_form
from mfltga_core.ui.explorer.sharing import sharing_section
from mfltga_core.ui.workspace import Workspace


def draw() -> None:
    workspace = prepare_run(session.workspace().follow)
    board(workspace.explorer, "explorer", workspace.link)


def prepare_run(follow: Callable[[Mapping[str, str]], object]) -> Workspace:
    """Follow the link, draw the sidebar, and say why either was refused."""
    workspace, messages = session.workspace(), st.container()
    with messages:
        session.follow_link(follow)
        with session.preparing():
            workspace.ensure_run()
    with st.sidebar:
        refusal = run_form(workspace)
        sharing_section(workspace)
        for problem in workspace.comparison.problems:
            for notice in problem.notices:
                st.info(session.as_text(f"{problem.name}: {notice}"))
    if refusal:
        with messages:
            session.refuse(f"{refusal} The run below is unchanged.")
    return workspace
