"""What a visitor reads at the first start, while the search is compiled for this computer."""

from __future__ import annotations

import streamlit as st

from mfltga_core.native.cache import is_first_start
from mfltga_core.ui.compilation import Compilation

_REFRESH_SECONDS = 0.25
_TEXT_WIDTH = 720  # in pixels; longer lines are hard to read
_QUESTION = "Does it pay to solve two problems together?"
_EXPLANATION = """
A genetic algorithm keeps a population of candidate solutions, mixes them, and keeps the better
ones. Each solution is a list of choices, called *genes*.

This app gives such an algorithm two problems, called *tasks*, in two ways. Single-tasking (**ST**)
keeps a separate population for each task. Multitasking (**MT**) keeps one for both, in which good
genes can pass from task to task.

Both ways learn a **linkage tree**, which groups the genes whose values go together. Mixing then
moves a whole group at once, and so does not break up what already works.

You are about to watch the two race. The winner needs fewer **evaluations**, or scorings of a
candidate, to find the best solutions. Press **Play** when it appears.
"""


def welcome_while_compiling() -> None:
    """Explain the app and show the progress until the search is compiled, then draw the page anew.

    If the search is compiled already, this draws nothing and returns at once.
    """
    compilation = _shared_compilation()
    if not compilation.is_alive():
        return
    centre = st.container(horizontal_alignment="center")
    with centre.container(width=_TEXT_WIDTH, key="welcome"):
        st.space("medium")
        st.title(_QUESTION, anchor=False)
        st.markdown(_EXPLANATION)
        progress_bar = st.empty()
        st.caption(
            "The search is being compiled for this computer. That takes about half a minute, "
            "and later starts skip it."
        )
    while compilation.is_alive():
        share = compilation.share_done
        progress_bar.progress(share, f"Compiling the code for {compilation.stage}: {share:.0%}")
        compilation.join(_REFRESH_SECONDS)
    st.rerun()


@st.cache_resource(show_spinner=False)
def _shared_compilation() -> Compilation:
    """Return the server's one compilation, which is started only if there is need of it."""
    compilation = Compilation()
    if is_first_start():
        compilation.start()
    return compilation
