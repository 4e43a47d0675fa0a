"""Every instance at hand, as small pictures."""

from __future__ import annotations

from pathlib import Path

import streamlit as st

from mfltga_core.base.errors import InputError
from mfltga_core.figures import words
from mfltga_core.figures.solution.thumbnail import thumbnail_svg
from mfltga_core.files.catalogue import instance_files
from mfltga_core.files.readers.options import ReadOptions
from mfltga_core.files.stored.imported import read_imported
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.ui import session
from mfltga_core.ui.instances.selection import Selection
from mfltga_core.ui.workspace import task_label

_PER_PAGE = 18


def gallery(here: Selection) -> None:
    files = instance_files()
    own = {key: p for key, p in here.workspace.own.items() if isinstance(p, ClusteredGraph)}
    keys = _page_of([*reversed(own), *files])
    chosen = None
    with st.container(key="gallery", horizontal=True, gap="small"), st.spinner("Reading…"):
        for place, key in enumerate(keys):
            picture, about = _card(own[key]) if key in own else _file_card(files[key])
            with st.container(key=f"card-{place}", width=128, gap=None):
                if picture:
                    st.image(picture, width="stretch", alt=f"Map of {task_label(key)}")
                label = f"**{session.as_text(task_label(key))}**  \n:small[{about}]"
                if st.button(label, key=f"show {key}", type="tertiary", width="stretch"):
                    chosen = key
    if chosen:
        here.show(chosen)


def _page_of(keys: list[str]) -> list[str]:
    if len(keys) <= _PER_PAGE:
        return keys
    search, pager = st.columns(2)
    wanted = search.text_input("Find", placeholder="part of a name").strip().casefold()
    keys = [key for key in keys if wanted in key.casefold()]
    start = pager.selectbox(
        "Showing",
        range(0, len(keys), _PER_PAGE),
        format_func=lambda at: f"{at + 1} to {min(at + _PER_PAGE, len(keys))} of {len(keys)}",
        placeholder="no such name",
    )
    return keys[start or 0 :][:_PER_PAGE]


def _card(graph: ClusteredGraph) -> tuple[str, str]:
    return thumbnail_svg(
        graph
    ), f"{graph.vertex_count:,} in {words.count(len(graph.clusters), 'cluster')}"


def _file_card(path: Path) -> tuple[str, str]:
    return _read_card(str(path), path.stat().st_mtime_ns)


@st.cache_data(max_entries=1000, show_spinner=False)
def _read_card(path: str, changed: int) -> tuple[str, str]:
    try:
        found = read_imported(Path(path), ReadOptions())
    except InputError:
        return "", "cannot be read"
    return _card(found) if isinstance(found, ClusteredGraph) else ("", f"{found.length:,} bits")
