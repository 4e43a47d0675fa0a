"""The Explorer's figures through st.plotly_chart in a timed fragment, for benchmarks.play."""

import time

import streamlit as st

from mfltga_core.boards.scene import Command
from mfltga_core.ui.workspace import Workspace

st.set_page_config(layout="wide")
if "explorer" not in st.session_state:
    st.session_state["explorer"] = Workspace().follow(st.query_params.to_dict())


@st.fragment(run_every=float(st.query_params["every"]))
def play() -> None:
    explorer, now = st.session_state["explorer"], time.monotonic()
    explorer.act(Command(action="play", amount=min(now - st.session_state.get("last", now), 0.5)))
    st.session_state["last"] = now
    columns = st.columns(3)
    for place, panel in enumerate(explorer.pictures(explorer.comparison.snapshots()).panels):
        column = columns[place and 2 - place % 2]
        column.plotly_chart(panel.figure, height=290 * panel.rows, key=panel.key, theme=None)


play()
