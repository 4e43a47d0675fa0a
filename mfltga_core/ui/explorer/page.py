"""The Explorer page: a sidebar that sets up a run, beside the board that shows it.

The board is the area with the interactive pictures (see `ui/board.py`). The run belongs to the
browser tab's `Workspace`, so the Crossover page can show the same run with the same sidebar.
"""

from collections.abc import Callable, Mapping

import streamlit as st

from mfltga_core.ui import session
from mfltga_core.ui.board import board
from mfltga_core.ui.explorer.form import draw_run_form
from mfltga_core.ui.explorer.sharing import draw_sharing_section
from mfltga_core.ui.workspace import Workspace


def draw() -> None:
    workspace = prepare_run(session.workspace().follow)
    board(workspace.explorer, "explorer", workspace.link)


def prepare_run(open_link: Callable[[Mapping[str, str]], object]) -> Workspace:
    """Make sure that the tab has a run, draw the sidebar, and return the tab's workspace.

    If the tab's address holds a link that has yet to be followed, `open_link` is called with its
    query parameters. Any error in those or in the form is shown at the top of the page.
    """
    workspace = session.workspace()
    message_area = st.container()
    with message_area:
        session.follow_link(open_link)
        with session.preparing():
            workspace.ensure_run()
    with st.sidebar:
        form_error = draw_run_form(workspace)
        draw_sharing_section(workspace)
        for problem in workspace.comparison.problems:
            for notice in problem.notices:  # remarks on how the problem's file was read
                st.info(session.escape_markdown(f"{problem.name}: {notice}"))
    if form_error:
        with message_area:
            session.show_error(f"{form_error} The run below is unchanged.")
    return workspace
