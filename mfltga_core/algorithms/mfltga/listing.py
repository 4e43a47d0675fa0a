"""The code that the app shows beside a crossover, with the lines to highlight at each moment.

It is read from the source of `crossover` in `paper.py`, so what is shown is code that runs. That
function swaps one group of genes (a mask) after another between two parents. Each swap is skipped,
undone or kept, and a pair that keeps none is "punished", which counts towards replacing it.
"""

from __future__ import annotations

import ast
import inspect
from functools import cache
from textwrap import dedent

from mfltga_core.algorithms.mfltga import paper
from mfltga_core.algorithms.records import KEPT, SKIPPED, UNDONE
from mfltga_core.algorithms.replays import Listing

# In `paper.py`, this comes between a line of code and the number that the paper gives that line.
_LABEL_MARK = "  # line "


@cache
def crossover_listing() -> Listing:
    split_lines = [line.partition(_LABEL_MARK) for line in _crossover_body()]
    lines = tuple(code for code, _, _ in split_lines)
    labels = tuple(label for _, _, label in split_lines)

    def lines_with(*fragments: str) -> tuple[int, ...]:
        """Return the indices of the lines that contain any of these fragments."""
        return tuple(
            index
            for index, line in enumerate(lines)
            if any(fragment in line for fragment in fragments)
        )

    return Listing(
        source="crossover() in mfltga/paper.py",
        lines=lines,
        labels=labels,
        by_outcome={
            SKIPPED: lines_with("nothing_new", "continue"),
            UNDONE: lines_with("evaluate", "one_beats_both"),
            KEPT: lines_with("one_beats_both", "parents = children", "change = True"),
        },
        improved=lines_with("return"),
        punished=lines_with("not change", "punish", "return"),
    )


def _crossover_body() -> list[str]:
    """Return the lines of `paper.crossover` that follow its docstring, without their indent."""
    source = inspect.getsource(paper.crossover)
    (function,) = ast.parse(source).body
    assert isinstance(function, ast.FunctionDef)
    docstring_end = function.body[0].end_lineno
    body = "\n".join(source.splitlines()[docstring_end:])
    return dedent(body).splitlines()
