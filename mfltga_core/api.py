"""Starting a run from Python."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mfltga_core.algorithms import ALGORITHMS
from mfltga_core.catalogue import Problem, as_task, load_problem
from mfltga_core.engine.run import Run
from mfltga_core.engine.spec import RunSpec
from mfltga_core.errors import InputError


def start(*tasks: str | Path | Problem, **parameters: Any) -> Run:
    """A run at generation 0.

    A task is a path, a sample's name or a spec. The parameters are those of `mfltga run`.

    >>> run = start("trap:k=3,m=4", "slide-18", population=50, seed=1)
    >>> run.step().generation
    1
    >>> run.finish().tasks[0].best
    12.0
    """
    if "tasks" in parameters:
        raise InputError('Give the tasks first and without a name: start("slide-18", "grid-50").')
    problems = [_problem(task) for task in tasks]
    spec = RunSpec.checked(tasks=[problem.name for problem in problems], **parameters)
    return build_run(spec, problems)


def build_run(spec: RunSpec, problems: Sequence[Problem]) -> Run:
    tasks = [as_task(problem, spec.encoding) for problem in problems]
    return Run(spec, tasks, ALGORITHMS[spec.algorithm])


def _problem(task: object) -> Problem:
    if isinstance(task, str | Path):
        return load_problem(task)
    if isinstance(task, Problem):
        return task
    raise InputError(f"A task is a path, a name or a spec, not a {type(task).__name__}.")
