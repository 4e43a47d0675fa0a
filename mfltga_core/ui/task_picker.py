"""Choosing one task: a generated problem with its numbers, or an instance."""

from __future__ import annotations

import streamlit as st

from mfltga_core.files.catalogue import instance_files
from mfltga_core.files.task_file import file_tasks
from mfltga_core.problems.register import SPEC_FAMILIES, parse_spec
from mfltga_core.ui.fields import Fields
from mfltga_core.ui.workspace import Workspace, task_label


def pick_task(fields: Fields, workspace: Workspace, place: int, present: str) -> str:
    """The chosen task's key."""
    label = f"Task {place + 1}"
    kind, numbers = parse_spec(present) or (present, {})
    key = fields.key(label, kind)
    options = [*file_tasks(), *SPEC_FAMILIES, *workspace.own, *instance_files()]
    chosen = st.selectbox(
        label,
        options if kind in options else [*options, kind],
        key=key,
        format_func=_menu_name,
        help="A problem on bits, or a graph whose clustered shortest-path tree is sought.",
    )
    if chosen not in SPEC_FAMILIES:
        return str(chosen)
    settings = []
    columns = st.columns(2, gap="small")
    for column, about in enumerate(SPEC_FAMILIES[chosen].settings):
        name = about.name
        value = columns[column % 2].number_input(
            about.label,
            value=None,
            step=1,
            key=fields.key(f"{label} {chosen} {name}", numbers.get(name, about.example)),
            placeholder="no" if about.example is None else None,
            help=about.help,
        )
        settings += [] if value is None else [f"{name}={value}"]
    return f"{chosen}:{','.join(settings)}"


def _menu_name(key: str) -> str:
    return SPEC_FAMILIES[key].label if key in SPEC_FAMILIES else task_label(key)
