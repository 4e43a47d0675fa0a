"""Compiles the search on a thread of its own, and measures how far that has got.

numba compiles each function when it is first called. So the way to compile what the Explorer needs
is to rehearse the start of its opening run. `welcome.py` shows the progress.
"""

from __future__ import annotations

import sys
import threading

from mfltga_core.ui.workspace import Workspace

# This is about how many functions the rehearsal compiles. A test keeps it near the true number.
EXPECTED_FUNCTIONS = 40
_MOST_WHILE_UNFINISHED = 0.98  # The count is an estimate, so it never fills the bar by itself.


class Compilation(threading.Thread):
    """One rehearsal of the opening run, which any number of browser tabs can watch."""

    def __init__(self) -> None:
        super().__init__(name="compilation")
        self.stage = "scoring solutions and learning trees"  # what is being compiled

    def run(self) -> None:
        explorer = Workspace().explorer
        self.stage = "the pictures"
        explorer.scene()
        self.stage = "crossover"
        explorer.comparison.approach(explorer.comparison.next_generation())
        explorer.scene()

    @property
    def share_done(self) -> float:
        return min(count_compiled_functions() / EXPECTED_FUNCTIONS, _MOST_WHILE_UNFINISHED)


def count_compiled_functions() -> int:
    """Count the functions of this project for which this process has machine code."""
    # Another thread may be importing, so the dictionaries are copied before they are read.
    modules = [
        module for name, module in sys.modules.copy().items() if name.startswith("mfltga_core.")
    ]
    # A numba function lists in `signatures` the argument types that it has been compiled for.
    compiled = {
        id(value)
        for module in modules
        for value in vars(module).copy().values()
        if hasattr(type(value), "signatures") and value.signatures
    }
    return len(compiled)
