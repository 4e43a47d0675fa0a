"""Uploading an instance, with the choices that an ambiguous file leaves open."""

from __future__ import annotations

import streamlit as st

from mfltga_core.files.instances import ReadOptions, parse_instance
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.ui.uploads import take_upload


def upload_instance(key: str, label: str) -> ClusteredGraph | None:
    """The instance in a new upload. A file that is refused is read again when an option changes."""
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        box = st.container()
        with st.popover("Options", type="tertiary", key=f"options-{key}"):
            st.caption("For a .clt, .gtsp, .tsp, CSV or GraphML file. Set these, then upload it.")
            options = ReadOptions(
                clusters=st.number_input(
                    "Clusters",
                    min_value=1,
                    value=None,
                    key=f"{key} clusters",
                    help="For a .tsp file, which has none: its points are clustered by k-means.",
                ),
                source=st.number_input(
                    "Source vertex",
                    min_value=0,
                    value=None,
                    key=f"{key} source",
                    help="Counting from 0, in place of the file's own.",
                ),
                zero_is_edge=st.checkbox(
                    "A zero in the matrix is an edge",
                    key=f"{key} zeros",
                    help="The data set's authors read it as no edge.",
                ),
                unrounded=st.checkbox(
                    "Do not round distances",
                    key=f"{key} unrounded",
                    help="TSPLIB's weight types round them.",
                ),
            )
    with box:
        return take_upload(key, label, lambda content, name: parse_instance(content, name, options))
