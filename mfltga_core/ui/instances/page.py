"""The Instances page: one graph with its optimal tree, and the ways to get another."""

from __future__ import annotations

from functools import partial

import streamlit as st

from mfltga_core.boards.scene import Grid, Panel, Static
from mfltga_core.experiments.execution.proving import USUAL_SECONDS, proved
from mfltga_core.figures import words
from mfltga_core.figures.solution.graph import graph_figure
from mfltga_core.files.output.instance_formats import WRITERS
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.graphs.optimum import exact_optimum, lower_bound
from mfltga_core.problems.graphs.subsets import MOST_CLUSTERS
from mfltga_core.ui import session
from mfltga_core.ui.board import board
from mfltga_core.ui.instances.gallery import gallery
from mfltga_core.ui.instances.makers import editor, generator, importer, twin_maker, uploader
from mfltga_core.ui.instances.selection import Selection, selection
from mfltga_core.ui.shell import page_file

_TOOLS = {
    "Gallery": gallery,
    "Upload": uploader,
    "Generate": generator,
    "Twin": twin_maker,
    "Edit": editor,
    "Import": importer,
}
_FORMATS = {"clt": ".clt", "csv": "CSV", "graphml": "GraphML"}
_TREE_HELP = (
    "Of all spanning trees that are connected within every cluster, this one has the least sum of "
    "distances from the source. Where the graph is complete and no detour pays, as in all the "
    "paper's instances, a formula gives it: each cluster is a star, joined straight to the source."
)


def draw() -> None:
    here = selection()
    session.follow_link(here.follow)
    shown, tools = st.columns(2, gap="medium")
    with tools:
        tabs = st.tabs(list(_TOOLS), key="instance tools", on_change="rerun")
        for tab, tool in zip(tabs, _TOOLS.values(), strict=True):
            with tab, session.refusing():
                if tab.open:
                    tool(here)
    with shown:
        with st.spinner("Working out the optimum…", show_time=True):
            picture = Grid("instance", [_picture(here.graph)], "1fr", "max(340px, 100vh - 260px)")
        board(Static([picture], f"{here.key} {here.graph.proof}"), "instance", here.link)
        _actions(here)
        if not exact_optimum(here.graph):
            _prover(here)
        for notice in here.graph.notices:
            st.info(session.as_text(notice))


def _picture(graph: ClusteredGraph) -> Panel:
    title = f"{graph.name} · {words.graph_size(graph)}"
    if optimum := exact_optimum(graph):
        note = f"The optimal tree, computed exactly: cost {words.number(optimum.cost)}"
        return Panel("instance", title, graph_figure(graph, optimum.edges), note, _TREE_HELP)
    note = f"The optimum is unknown. A lower bound is {words.number(lower_bound(graph))}"
    why = (
        f"Where detours can pay, the exact method reaches {MOST_CLUSTERS} clusters, and fewer in a "
        "graph of over a thousand vertices. No tree costs less than the lower bound, but the best "
        "one may cost a good deal more."
    )
    return Panel("instance", title, graph_figure(graph), note, why)


def _prover(here: Selection) -> None:
    """Any click ends this run of the script, and the proof with it."""
    row = st.container(horizontal=True, vertical_alignment="center", wrap=False)
    about = f"An integer program, for up to {USUAL_SECONDS} seconds. What it proves is remembered."
    button = row.empty()
    if not button.button("Prove the optimum", help=about):
        return
    button.button("Cancel", icon=":material/stop:")
    bar = row.empty()
    with session.refusing():
        graph = proved(
            here.graph,
            USUAL_SECONDS,
            lambda s: bar.progress(min(s / USUAL_SECONDS, 1.0), f"Proving, {s:.0f} s"),
        )
        if here.key in here.workspace.own:
            here.workspace.own[here.key] = graph
        here.graph = graph
        st.rerun()


def _actions(here: Selection) -> None:
    graph, row = here.graph, st.container(horizontal=True, gap="small")
    for place in range(2):
        if row.button(f"Use as task {place + 1}", type="primary"):
            with session.refusing(), session.preparing():
                here.workspace.use(here.key, place)
                st.switch_page(page_file("explorer"))
    with row.popover("Download", icon=":material/download:"):
        for kind, label in _FORMATS.items():
            unfit = kind == "csv" and graph.coordinates is None
            st.download_button(
                label,
                partial(WRITERS[kind], graph),
                f"{graph.name}.{kind}",
                on_click="ignore",
                disabled=unfit,
                help="A CSV holds points, and these weights are not distances." if unfit else None,
                width="stretch",
            )
