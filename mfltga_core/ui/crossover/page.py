"""The Crossover page: the run's form beside the microscope."""

from collections.abc import Mapping

import streamlit as st

from mfltga_core.ui import links, session
from mfltga_core.ui.board.live import board
from mfltga_core.ui.crossover.show import CloseUp, Microscope
from mfltga_core.ui.explorer.page import prepare_run


def draw() -> None:
    def follow(fields: Mapping[str, str]) -> None:
        close_up = links.read_place(CloseUp, fields)
        explorer = session.workspace().follow(fields)
        st.session_state["microscope"] = Microscope(explorer.player, close_up)

    workspace = prepare_run(follow)
    player, microscope = workspace.explorer.player, st.session_state.get("microscope")
    if microscope is None or microscope.player is not player:
        # It opens on the pair that the Explorer crossed last.
        earlier = microscope.place if microscope else CloseUp()
        close_up = CloseUp(look=earlier.look, pair=max(player.comparison.leader.steps_done, 1))
        microscope = st.session_state["microscope"] = Microscope(player, close_up)
    board(microscope, "crossover", lambda: workspace.link(microscope.place))
