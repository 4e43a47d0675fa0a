"""The plain crossover's own source, with the lines that decide each outcome."""

from __future__ import annotations

import ast
import inspect
from functools import cache
from textwrap import dedent

from mfltga_core.algorithms.mfltga import paper
from mfltga_core.algorithms.records import KEPT, SKIPPED, UNDONE
from mfltga_core.algorithms.replays import Listing


@cache
def crossover_listing() -> Listing:
    source = inspect.getsource(paper.crossover)
    (function,) = ast.parse(source).body
    assert isinstance(function, ast.FunctionDef)
    docstring_end = function.body[0].end_lineno
    body = dedent("\n".join(source.splitlines()[docstring_end:])).splitlines()
    lines, _, labels = zip(*(line.partition("  # line ") for line in body), strict=True)

    def holding(*fragments: str) -> tuple[int, ...]:
        return tuple(i for i, line in enumerate(lines) if any(part in line for part in fragments))

    return Listing(
        "crossover() in mfltga/paper.py",
        lines,
        labels,
        by_outcome={
            SKIPPED: holding("nothing_new", "continue"),
            UNDONE: holding("evaluate", "one_beats_both"),
            KEPT: holding("one_beats_both", "parents = children", "change = True"),
        },
        improved=holding("return"),
        punished=holding("not change", "punish", "return"),
    )
