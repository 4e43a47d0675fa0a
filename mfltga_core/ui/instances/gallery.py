"""The Instances page's gallery, which shows every available graph as a card to click on.

The graphs are those that the user uploaded or made in this browser tab, then the samples, then
those imported. Each is known by its key, the name that it has in menus and links. A click makes it
the `Selection`: the graph that the page shows at full size.
"""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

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

_CARDS_PER_PAGE = 18


class _GalleryCard(NamedTuple):
    svg: str  # empty if there is no picture
    caption: str


def draw_gallery(selection: Selection) -> None:
    files = instance_files()
    own_graphs = {
        key: problem
        for key, problem in selection.workspace.own_problems.items()
        if isinstance(problem, ClusteredGraph)
    }
    keys = _pick_visible_keys([*reversed(own_graphs), *files])  # The newest upload comes first.
    clicked_key = None
    with st.container(key="gallery", horizontal=True, gap="small"), st.spinner("Reading…"):
        for index, key in enumerate(keys):
            card = _graph_card(own_graphs[key]) if key in own_graphs else _file_card(files[key])
            with st.container(key=f"card-{index}", width=128, gap=None):
                if card.svg:
                    st.image(card.svg, width="stretch", alt=f"Map of {task_label(key)}")
                label = f"**{session.escape_markdown(task_label(key))}**  \n:small[{card.caption}]"
                if st.button(label, key=f"show {key}", type="tertiary", width="stretch"):
                    clicked_key = key
    if clicked_key:
        selection.show(clicked_key)


def _pick_visible_keys(keys: list[str]) -> list[str]:
    """Return one page of keys. If there are more, draw a search box and a menu of pages."""
    if len(keys) <= _CARDS_PER_PAGE:
        return keys
    search_column, page_column = st.columns(2)
    query = search_column.text_input("Find", placeholder="part of a name").strip().casefold()
    matches = [key for key in keys if query in key.casefold()]

    def page_label(start: int) -> str:
        end = min(start + _CARDS_PER_PAGE, len(matches))
        return f"{start + 1} to {end} of {len(matches)}"

    chosen_start = page_column.selectbox(
        "Showing",
        range(0, len(matches), _CARDS_PER_PAGE),
        format_func=page_label,
        placeholder="no such name",
    )
    start = chosen_start or 0  # The menu gives None when nothing matches.
    return matches[start : start + _CARDS_PER_PAGE]


def _graph_card(graph: ClusteredGraph) -> _GalleryCard:
    caption = f"{graph.vertex_count:,} in {words.count(len(graph.clusters), 'cluster')}"
    return _GalleryCard(thumbnail_svg(graph), caption)


def _file_card(path: Path) -> _GalleryCard:
    return _cached_file_card(str(path), path.stat().st_mtime_ns)


@st.cache_data(max_entries=1000, show_spinner=False)
def _cached_file_card(path: str, modified_at: int) -> _GalleryCard:
    """Read a file for its card. `modified_at` only makes the cache notice a changed file."""
    try:
        problem = read_imported(Path(path), ReadOptions())
    except InputError:
        return _GalleryCard(svg="", caption="cannot be read")
    if isinstance(problem, ClusteredGraph):
        return _graph_card(problem)
    return _GalleryCard(svg="", caption=f"{problem.length:,} bits")
