"""The Instances page, which shows one graph beside the tools for choosing or making another.

An instance is one graph of the clustered shortest-path tree problem. Its vertices are divided into
clusters, and one vertex is the source; `_TREE_HELP` below says which tree is sought. The page draws
that optimal tree where it can be computed (see "The exact optimum" in docs/algorithm.md). The
`Selection` holds the graph on show, and the key that names it in menus and links.
"""

from __future__ import annotations

from functools import partial

import streamlit as st

from mfltga_core.boards.scene import Grid, Panel, StaticPresenter
from mfltga_core.experiments.execution.proving import PROOF_SECONDS, prove_optimum
from mfltga_core.figures import words
from mfltga_core.figures.solution.graph import graph_figure
from mfltga_core.files.output.instance_formats import WRITERS
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.graphs.optimum import exact_optimum, lower_bound
from mfltga_core.problems.graphs.subsets import MOST_CLUSTERS
from mfltga_core.ui import session
from mfltga_core.ui.board import board
from mfltga_core.ui.instances.gallery import draw_gallery
from mfltga_core.ui.instances.makers import (
    draw_editor,
    draw_generator,
    draw_importer,
    draw_twin_maker,
    draw_uploader,
)
from mfltga_core.ui.instances.selection import Selection, current_selection
from mfltga_core.ui.shell import page_file

# Each tool has a tab with this label.
_TOOLS = {
    "Gallery": draw_gallery,
    "Upload": draw_uploader,
    "Generate": draw_generator,
    "Twin": draw_twin_maker,
    "Edit": draw_editor,
    "Import": draw_importer,
}
_FORMAT_LABELS = {"clt": ".clt", "csv": "CSV", "graphml": "GraphML"}
_TREE_HELP = (
    "Of all spanning trees that are connected within every cluster, this one has the least sum of "
    "distances from the source. Where the graph is complete and no detour pays, as in all the "
    "paper's instances, a formula gives it: each cluster is a star, joined straight to the source."
)


def draw() -> None:
    selection = current_selection()
    session.follow_link(selection.follow)
    graph_column, tools_column = st.columns(2, gap="medium")
    with tools_column:
        tabs = st.tabs(list(_TOOLS), key="instance tools", on_change="rerun")
        for tab, draw_tool in zip(tabs, _TOOLS.values(), strict=True):
            with tab, session.showing_errors():
                if tab.open:
                    draw_tool(selection)
    with graph_column:
        with st.spinner("Working out the optimum…", show_time=True):
            panel = _graph_panel(selection.graph)
        grid = Grid("instance", [panel], "1fr", "max(340px, 100vh - 260px)")
        # The board (the area that draws pictures) resets its zoom when its subject changes.
        subject = f"{selection.key} {selection.graph.proof}"
        board(StaticPresenter([grid], subject), "instance", selection.link)
        _draw_use_and_download_buttons(selection)
        if not exact_optimum(selection.graph):
            _draw_prove_button(selection)
        for notice in selection.graph.notices:  # remarks on how its file was read
            st.info(session.escape_markdown(notice))


def _graph_panel(graph: ClusteredGraph) -> Panel:
    """Draw the graph with its optimal tree. If that is unknown, state a lower bound instead."""
    title = f"{graph.name} · {words.graph_size(graph)}"
    if optimum := exact_optimum(graph):
        note = f"The optimal tree, computed exactly: cost {words.number(optimum.cost)}"
        return Panel("instance", title, graph_figure(graph, optimum.edges), note, _TREE_HELP)
    note = f"The optimum is unknown. A lower bound is {words.number(lower_bound(graph))}"
    help_text = (
        f"Where detours can pay, the exact method reaches {MOST_CLUSTERS} clusters, and fewer in a "
        "graph of over a thousand vertices. No tree costs less than the lower bound, but the best "
        "one may cost a good deal more."
    )
    return Panel("instance", title, graph_figure(graph), note, help_text)


def _draw_prove_button(selection: Selection) -> None:
    """Offer to find the optimum by integer programming, and show the progress if asked to."""
    row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    help_text = (
        f"An integer program, for up to {PROOF_SECONDS} seconds. What it proves is remembered."
    )
    button_area = row.empty()
    if not button_area.button("Prove the optimum", help=help_text):
        return
    # This needs no handler: any click makes Streamlit interrupt the script, and the proof with it.
    button_area.button("Cancel", icon=":material/stop:")
    progress_bar = row.empty()

    def show_progress(seconds: float) -> None:
        progress_bar.progress(min(seconds / PROOF_SECONDS, 1.0), f"Proving, {seconds:.0f} s")

    with session.showing_errors():
        graph = prove_optimum(selection.graph, PROOF_SECONDS, show_progress)
        if selection.key in selection.workspace.own_problems:
            selection.workspace.own_problems[selection.key] = graph
        selection.graph = graph
        st.rerun()


def _draw_use_and_download_buttons(selection: Selection) -> None:
    graph = selection.graph
    row = st.container(horizontal=True, gap="small")
    for index in range(2):
        if row.button(f"Use as task {index + 1}", type="primary"):
            with session.showing_errors(), session.preparing():
                selection.workspace.replace_task(index, selection.key)
                st.switch_page(page_file("explorer"))
    with row.popover("Download", icon=":material/download:"):
        for suffix, label in _FORMAT_LABELS.items():
            is_unwritable = suffix == "csv" and graph.coordinates is None
            reason = "A CSV holds points, and these weights are not distances."
            st.download_button(
                label,
                partial(WRITERS[suffix], graph),
                f"{graph.name}.{suffix}",
                on_click="ignore",
                disabled=is_unwritable,
                help=reason if is_unwritable else None,
                width="stretch",
            )
