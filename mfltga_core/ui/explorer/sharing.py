"""Taking the Explorer's run elsewhere, and bringing one back."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from mfltga_core.base.errors import InputError
from mfltga_core.boards.explorer.presenter import Explorer, Look
from mfltga_core.boards.explorer.replay import replay_html
from mfltga_core.boards.links import MOST_TASKS
from mfltga_core.experiments.live.comparison import Goal
from mfltga_core.experiments.live.exports import goes_by_name, history_csv, python_script
from mfltga_core.experiments.live.saved_comparison import (
    comparison_bytes,
    comparison_of,
    saved_role,
)
from mfltga_core.files.stored.saved_run import read_saved
from mfltga_core.files.stored.saving import opening, problems_of
from mfltga_core.ui.uploads import take_upload
from mfltga_core.ui.workspace import Workspace

_Export = Callable[[Explorer], str | bytes]
_DOWNLOADS: dict[str, tuple[str, str, _Export]] = {
    "Saved run": ("run.mfltga", "application/zip", lambda e: comparison_bytes(e.comparison)),
    "History (CSV)": ("history.csv", "text/csv", lambda e: history_csv(e.comparison)),
    "Python script": ("repeat_run.py", "text/x-python", lambda e: python_script(e.comparison)),
    "HTML replay": ("replay.html", "text/html", replay_html),
}


def sharing_section(workspace: Workspace) -> None:
    with st.expander("Save and share"):
        if any(key in workspace.own for key in workspace.spec.tasks):
            st.caption("A link cannot carry your own instance. The saved run can.")
        else:
            st.caption("The address bar is a link to this moment.")
        for label, (file_name, mime, export) in _DOWNLOADS.items():
            st.download_button(
                label,
                partial(_at_the_click, workspace, export),
                file_name,
                mime,
                on_click="ignore",
                icon=":material/download:",
                width="stretch",
            )
        st.caption("Open a saved run")
        if take_upload("saved-run", "Open a saved run", partial(open_saved, workspace)):
            st.rerun()  # the form above still shows the earlier run


def open_saved(workspace: Workspace, content: bytes, name: str) -> Explorer:
    """Show a saved run. If it is refused, the workspace stays as it was."""
    with opening(name):
        saved = read_saved(content)
        if len(saved.tasks) > MOST_TASKS:
            raise InputError(
                f"It has {len(saved.tasks)} tasks, and the Explorer shows up to {MOST_TASKS}. "
                "The command mfltga resume takes any number."
            )
        problems, before = problems_of(saved), dict(workspace.own)
        keys = [p.name if goes_by_name(p) else workspace.keep(p) for p in problems]
        try:
            comparison = comparison_of(saved, problems, keys)
        except InputError:
            workspace.own = before
            raise
    explorer = workspace.show(comparison, Look(saved_role(saved.runs[0])))
    explorer.player.head_for(Goal(saved.position))
    return explorer


def _at_the_click(workspace: Workspace, export: _Export) -> str | bytes:
    """Streamlit calls this on another thread, while the board may be moving."""
    explorer = workspace.explorer
    with explorer.lock:
        return export(explorer)
