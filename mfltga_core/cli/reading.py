"""The options that say how to read an instance file."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from mfltga_core.cli.output import tell_notices

if TYPE_CHECKING:
    from mfltga_core.problems.problem import Problem

Clusters = Annotated[
    int | None, typer.Option(min=1, metavar="N", help="Cluster a .tsp file's points into N.")
]
Source = Annotated[
    int | None, typer.Option(min=0, metavar="V", help="The source, counting vertices from 0.")
]
ZeroIsEdge = Annotated[
    bool, typer.Option("--zero-is-edge", help="Read a 0 in a non-Euclidean matrix as an edge.")
]
Unrounded = Annotated[
    bool, typer.Option("--unrounded", help="Do not round the distances of a TSPLIB weight type.")
]


def load(
    task: str, clusters: int | None, source: int | None, zero_is_edge: bool, unrounded: bool
) -> Problem:
    from mfltga_core.files.catalogue import load_problem
    from mfltga_core.files.instances import ReadOptions

    options = ReadOptions(
        clusters=clusters, source=source, zero_is_edge=zero_is_edge, unrounded=unrounded
    )
    problem = load_problem(task, options)
    tell_notices(problem.name, problem.notices)
    return problem
