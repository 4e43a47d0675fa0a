"""The sidebar's "Save and share" section, which downloads the current run or opens a saved one.

What the Explorer shows is a comparison: several runs on the same tasks, each in a role such as
multitask or single-task. `Explorer` holds that comparison and the user's view of it, and the
`Workspace` holds the browser tab's `Explorer`. docs/formats.md describes the files.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import streamlit as st

from mfltga_core.base.errors import InputError
from mfltga_core.boards.explorer.presenter import DisplayOptions, Explorer
from mfltga_core.boards.explorer.replay import replay_html
from mfltga_core.boards.links import MOST_TASKS
from mfltga_core.experiments.live.comparison import Goal
from mfltga_core.experiments.live.exports import history_csv, is_found_by_name, python_script
from mfltga_core.experiments.live.saved_comparison import (
    comparison_bytes,
    comparison_of,
    saved_role,
)
from mfltga_core.files.stored.saved_run import read_saved
from mfltga_core.files.stored.saving import naming_file_in_errors, restore_problems
from mfltga_core.ui.uploads import take_upload
from mfltga_core.ui.workspace import Workspace


class _RunDownload(NamedTuple):
    file_name: str
    mime_type: str
    make_content: Callable[[Explorer], str | bytes]


# Each download is listed under the label of its button.
_DOWNLOADS = {
    "Saved run": _RunDownload(
        "run.mfltga", "application/zip", lambda explorer: comparison_bytes(explorer.comparison)
    ),
    "History (CSV)": _RunDownload(
        "history.csv", "text/csv", lambda explorer: history_csv(explorer.comparison)
    ),
    "Python script": _RunDownload(
        "repeat_run.py", "text/x-python", lambda explorer: python_script(explorer.comparison)
    ),
    "HTML replay": _RunDownload("replay.html", "text/html", replay_html),
}


def draw_sharing_section(workspace: Workspace) -> None:
    with st.expander("Save and share"):
        if any(key in workspace.own_problems for key in workspace.spec.tasks):
            st.caption("A link cannot carry your own instance. The saved run can.")
        else:
            st.caption("The address bar is a link to this moment.")
        for label, download in _DOWNLOADS.items():
            st.download_button(
                label,
                partial(_export_under_lock, workspace, download),
                download.file_name,
                download.mime_type,
                on_click="ignore",
                icon=":material/download:",
                width="stretch",
            )
        st.caption("Open a saved run")
        if take_upload("saved-run", "Open a saved run", partial(open_saved, workspace)):
            st.rerun()  # The form above still shows the earlier run.


def open_saved(workspace: Workspace, content: bytes, file_name: str) -> Explorer:
    """Show a saved run at the point where it was saved. A refused file changes nothing."""
    with naming_file_in_errors(file_name):
        saved = read_saved(content)
        if len(saved.tasks) > MOST_TASKS:
            raise InputError(
                f"It has {len(saved.tasks)} tasks, and the Explorer shows up to {MOST_TASKS}. "
                "The command mfltga resume takes any number."
            )
        problems = restore_problems(saved)
        own_problems_before = dict(workspace.own_problems)
        # A problem that cannot be found again from its name alone is added to the tab's menus.
        keys = [
            problem.name if is_found_by_name(problem) else workspace.add_problem(problem)
            for problem in problems
        ]
        try:
            comparison = comparison_of(saved, problems, keys)
        except InputError:
            workspace.own_problems = own_problems_before
            raise
    view_of_first_run = DisplayOptions(saved_role(saved.runs[0]))
    explorer = workspace.show(comparison, view_of_first_run)
    explorer.player.head_for(Goal(saved.position))
    return explorer


def _export_under_lock(workspace: Workspace, download: _RunDownload) -> str | bytes:
    """Make a download's content.

    Streamlit calls this at the click, on another thread, while the run may be advancing.
    """
    explorer = workspace.explorer
    with explorer.lock:
        return download.make_content(explorer)
