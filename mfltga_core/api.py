"""Starting a run from Python."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import networkx as nx

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.base.errors import InputError
from mfltga_core.engine.run import Run
from mfltga_core.engine.spec import RunSpec
from mfltga_core.files.catalogue import Problem, as_task, load_problem
from mfltga_core.files.graphs import from_networkx
from mfltga_core.files.instances import ReadOptions, read_instance
from mfltga_core.problems.graphs.graph import ClusteredGraph


def start(*tasks: str | Path | Problem | nx.Graph, **parameters: Any) -> Run:
    """A run at generation 0.

    A task is a path, an instance's name, a spec, a networkx graph or a `FunctionTask`. The
    parameters are those of `mfltga run`.

    >>> run = start("trap:k=3,m=4", "slide-18", population=50, seed=1)
    >>> run.step().generation
    1
    >>> run.finish().tasks[0].best
    12.0
    """
    if "tasks" in parameters:
        raise InputError('Give the tasks first and without a name: start("slide-18", "grid-50").')
    problems = [as_problem(task) for task in tasks]
    spec = RunSpec.checked(tasks=[problem.name for problem in problems], **parameters)
    return build_run(spec, problems)


def load_instance(
    path: str | Path,
    *,
    clusters: int | None = None,
    source: int | None = None,
    zero_is_edge: bool = False,
    unrounded: bool = False,
) -> ClusteredGraph:
    """Read an instance file once, or in another way than by default, to give to `start`."""
    options = ReadOptions(
        clusters=clusters, source=source, zero_is_edge=zero_is_edge, unrounded=unrounded
    )
    return read_instance(Path(path), options)


def build_run(spec: RunSpec, problems: Sequence[Problem]) -> Run:
    algorithm = ALGORITHMS[spec.algorithm]
    tasks = [as_task(problem, spec.encoding or algorithm.encoding) for problem in problems]
    return Run(spec, tasks, algorithm)


def as_problem(task: object) -> Problem:
    if isinstance(task, str | Path):
        return load_problem(task)
    if isinstance(task, Problem):
        return task
    if isinstance(task, nx.Graph):
        return from_networkx(task)
    if callable(task):
        raise InputError("Say how many genes the function takes: FunctionTask(function, length).")
    raise InputError(f"A task is a path, a name, a spec or a graph, not a {type(task).__name__}.")
