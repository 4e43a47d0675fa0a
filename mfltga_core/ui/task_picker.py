"""Choosing one task: a generated problem with its numbers, a named instance or an upload."""

from __future__ import annotations

from typing import NamedTuple

import streamlit as st

from mfltga_core.files.catalogue import instance_files, parse_spec
from mfltga_core.files.task_file import file_tasks
from mfltga_core.ui.fields import Fields
from mfltga_core.ui.instance_upload import upload_instance
from mfltga_core.ui.workspace import Workspace, task_label


class _Number(NamedTuple):
    label: str
    start: int | None
    help: str


_KINDS = {"trap": "Deceptive trap", "nk": "NK landscape"}
_NUMBERS = {
    "trap": {
        "k": _Number("Block size k", 4, "Bits in each block. Larger blocks deceive more."),
        "m": _Number("Blocks m", 10, "How many blocks there are."),
        "shuffle": _Number("Scatter", None, "A seed that scatters each block's bits."),
        "target": _Number("Hide", None, "A seed that hides the optimum at a random string."),
    },
    "nk": {
        "n": _Number("Bits n", 60, "How many bits the ring has."),
        "k": _Number("Neighbours k", 4, "Each bit's score also depends on the next k bits."),
        "seed": _Number("Landscape", 1, "The seed of the random scores."),
    },
}


def pick_task(fields: Fields, workspace: Workspace, place: int, present: str) -> str:
    """The chosen task's key."""
    label = f"Task {place + 1}"
    kind, numbers = parse_spec(present) or (present, {})
    key = fields.key(label, kind)
    menu = st.container()
    # The upload comes first, because it may set the menu.
    if graph := upload_instance(f"upload-{place}", f"Upload {label.lower()}"):
        fields.set(label, workspace.keep(graph))
    options = [*file_tasks(), *_KINDS, *workspace.own, *instance_files()]
    chosen = menu.selectbox(
        label,
        options if kind in options else [*options, kind],
        key=key,
        format_func=_menu_name,
        help="A problem on bits, or a graph whose clustered shortest-path tree is sought.",
    )
    if chosen not in _KINDS:
        return str(chosen)
    settings = []
    columns = menu.columns(2, gap="small")
    for column, (name, about) in enumerate(_NUMBERS[chosen].items()):
        value = columns[column % 2].number_input(
            about.label,
            value=None,
            step=1,
            key=fields.key(f"{label} {chosen} {name}", numbers.get(name, about.start)),
            placeholder="no" if about.start is None else None,
            help=about.help,
        )
        settings += [] if value is None else [f"{name}={value}"]
    return f"{chosen}:{','.join(settings)}"


def _menu_name(key: str) -> str:
    return _KINDS.get(key) or task_label(key)
