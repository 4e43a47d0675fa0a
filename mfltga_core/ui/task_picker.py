"""Choosing one task: a generated problem with its numbers, a named instance or an upload."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from mfltga_core.catalogue import instance_files, parse_spec
from mfltga_core.formats.instances import parse_instance
from mfltga_core.ui.fields import Fields
from mfltga_core.ui.uploads import take_upload
from mfltga_core.ui.workspace import OWN, Workspace


class _Number(NamedTuple):
    label: str
    start: int | None
    help: str


_KINDS = {"trap": "Deceptive trap"}
_NUMBERS = {
    "trap": {
        "k": _Number("Block size k", 4, "Bits in each block. Larger blocks deceive more."),
        "m": _Number("Blocks m", 10, "How many blocks there are."),
        "shuffle": _Number("Scatter", None, "A seed that scatters each block's bits."),
        "target": _Number("Hide", None, "A seed that hides the optimum at a random string."),
    },
}


def pick_task(fields: Fields, workspace: Workspace, place: int, present: str) -> str:
    """The chosen task's key."""
    label = f"Task {place + 1}"
    kind, numbers = parse_spec(present) or (present, {})
    key = fields.key(label, kind)
    menu = st.container()
    # The upload comes first, because it may set the menu.
    if own := take_upload(f"upload-{place}", f"Upload {label.lower()}", _reader(workspace)):
        fields.set(label, own)
    options = [*_KINDS, *workspace.own, *instance_files()]
    chosen = menu.selectbox(
        label,
        options if kind in options else [*options, kind],
        key=key,
        format_func=_menu_name,
        help="A trap, or a graph on which to find the best clustered shortest-path tree.",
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
    return f"{key.removeprefix(OWN)} (yours)" if key.startswith(OWN) else _KINDS.get(key, key)


def _reader(workspace: Workspace) -> Callable[[bytes, str], str]:
    return lambda content, name: workspace.keep(parse_instance(content, name))
