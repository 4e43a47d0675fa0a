"""The ways to a new instance. Each adds it to this tab's own, and replaces none."""

from __future__ import annotations

from functools import partial

import streamlit as st

from mfltga_core.files.catalogue import import_data_set
from mfltga_core.files.readers.bundle import members_of_zip
from mfltga_core.files.readers.options import ReadOptions
from mfltga_core.files.stored.imported import Imported, imported_files
from mfltga_core.problems.graphs.editing import edited, vertex_rows
from mfltga_core.problems.graphs.generator import generate, non_metric, related_twin, thinned
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.ui.instance_upload import upload_instance
from mfltga_core.ui.instances.selection import Selection
from mfltga_core.ui.session import as_text
from mfltga_core.ui.uploads import take_upload

_LAYOUTS = {"kmeans": "k-means", "separated": "Separated", "grid": "Grid"}
_SEED_HELP = "The same seed gives the same instance."


def uploader(here: Selection) -> None:
    st.caption(
        "A CSV or workbook of points, places, edges or a matrix; GraphML; a .clt, .gtsp or "
        ".tsp file; max-cut; or CNF."
    )
    if graph := upload_instance("upload-instance", "Upload an instance"):
        if isinstance(graph, ClusteredGraph):
            here.add(graph)
        else:
            here.workspace.keep(graph)
            st.success(
                as_text(f"{graph.name} is now in the Explorer's and the experiments' menus.")
            )


def generator(here: Selection) -> None:
    with st.form("generator", border=False):
        sizes = st.columns(3)
        vertices = sizes[0].number_input("Vertices", value=80, step=10, help="Points to scatter.")
        clusters = sizes[1].number_input("Clusters", value=8, help="Groups to divide them into.")
        seed = sizes[2].number_input("Seed", value=1, help=_SEED_HELP)
        layout = st.radio(
            "Layout",
            list(_LAYOUTS),
            format_func=_LAYOUTS.__getitem__,
            horizontal=True,
            help="Like the paper's Types 1, 5 and 6.",
        )
        weights = st.radio(
            "Weights",
            ["Distances", "Non-metric", "Sparse"],
            horizontal=True,
            help="Non-metric multiplies each distance by a random factor. Sparse keeps only the "
            "edges to near neighbours. Both make the problem hard.",
        )
        if not st.form_submit_button("Generate"):
            return
    with st.spinner("Generating…"):
        kind = "" if weights == "Distances" else f"-{weights.lower()}"
        name = f"{layout}{kind}-{vertices}x{clusters}-seed{seed}"
        graph = generate(name, vertices, clusters, layout, seed)
        if weights != "Distances":
            graph = thinned(graph) if weights == "Sparse" else non_metric(graph, seed)
        here.add(graph)


def twin_maker(here: Selection) -> None:
    st.caption(
        "A twin has the same clusters and source as the instance shown, with other weights. Use "
        "the two as tasks 1 and 2 to see how much transfer depends on their likeness."
    )
    with st.form("twin", border=False):
        similarity = st.slider(
            "Similarity", 0.0, 1.0, 0.9, 0.01, help="1 is a copy, and 0 is unrelated."
        )
        seed = st.number_input("Seed", value=1, help=_SEED_HELP, width=160)
        if st.form_submit_button("Make a twin"):
            here.add(related_twin(here.graph, similarity, seed))


def editor(here: Selection) -> None:
    graph = here.graph
    st.caption(
        "Move, add or delete vertices, give them other clusters, or tick a new source."
        if graph.euclidean
        else "Give vertices other clusters, or tick a new source. Here the weights fix the rest."
    )
    with st.form("editor", border=False):
        rows = st.data_editor(
            vertex_rows(graph),
            key=f"vertices of {here.key}",
            disabled=["vertex"],
            num_rows="dynamic" if graph.euclidean else "fixed",
        )
        if st.form_submit_button("Save as a copy"):
            here.add(edited(graph, rows))
            st.rerun()  # the table above still shows the original


def importer(_here: Selection) -> None:
    st.markdown(
        "The paper's instances are not ours to ship. Download *CluSPT instances* by Pham Dinh "
        "Thanh from [Mendeley Data](https://doi.org/10.17632/b4gcgybvt6) and drop the zip here. "
        "For a folder, or a zip too large to upload, run `mfltga import FOLDER_OR_ZIP`."
    )
    clusters = st.number_input(
        "Clusters to form",
        min_value=1,
        value=None,
        width=160,
        help="In files without any, such as .tsp.",
    )
    if outcome := take_upload("import-zip", "Import a zip", partial(_import_zip, clusters)):
        st.success(f"{outcome} The instances are in the gallery and in every task menu.")
        if outcome.renamed:
            st.expander("Names that were taken", expanded=True).text("\n".join(outcome.renamed))
        if outcome.skipped:
            st.expander("Why files were skipped").text("\n".join(outcome.skipped))
    elif count := len(imported_files()):
        st.caption(f"Imported so far: {count:,}.")


def _import_zip(clusters: int | None, content: bytes, name: str) -> Imported:
    members, bar = members_of_zip(content, name), st.empty()
    try:
        return import_data_set(
            members, lambda done: bar.progress(done / len(members)), ReadOptions(clusters)
        )
    finally:
        bar.empty()
