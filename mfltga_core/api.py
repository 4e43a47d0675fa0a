"""The public functions."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import networkx as nx

from mfltga_core.algorithms.build import build_run
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_FILE_BYTES
from mfltga_core.engine.run import Run
from mfltga_core.engine.spec import RunSpec
from mfltga_core.files.atomic import write_atomically
from mfltga_core.files.catalogue import load_problem
from mfltga_core.files.readers.graphs import from_networkx
from mfltga_core.files.readers.instances import ReadOptions, read_instance
from mfltga_core.files.stored.saved_run import read_saved
from mfltga_core.files.stored.saving import opening, problems_of, run_bytes
from mfltga_core.problems.pbo.task import ioh_task
from mfltga_core.problems.problem import Problem
from mfltga_core.problems.task import Task

if TYPE_CHECKING:
    from mfltga_core.figures.experiment.report import Report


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
    problems = [_as_problem(task) for task in tasks]
    spec = RunSpec.checked(tasks=[problem.name for problem in problems], **parameters)
    return build_run(spec, problems)


def load_instance(
    path: str | Path | nx.Graph,
    *,
    clusters: int | None = None,
    source: int | str | None = None,
    zero_is_edge: bool = False,
    zero_is_missing: bool = False,
    unrounded: bool = False,
    text_encoding: str | None = None,
    decimal: str | None = None,
    columns: Mapping[str, str] | str | None = None,
    sheet: str | None = None,
    optimum: float | None = None,
) -> Problem:
    """Read a file or a networkx graph with these options, to give to `start`.

    Its `notices` say what was assumed.
    """
    given = {name: value for name, value in locals().items() if name != "path"}
    options = ReadOptions(**given)
    if isinstance(path, nx.Graph):
        return from_networkx(path, options=options)
    return read_instance(Path(path), options)


def save(run: Run, path: str | Path) -> None:
    """Write the run as it stands, with its instances, to one file."""
    if not isinstance(run, Run):
        raise InputError(f"save takes a run and then a path, not a {type(run).__name__} first.")
    write_atomically(Path(path), run_bytes(run))


def resume(path: str | Path, budget: int | None = None, tasks: Sequence[Task] = ()) -> Run:
    """The run in a file, at the moment it was saved. `budget` sets a new total.

    A file holds no code, so `tasks` must bring any `FunctionTask` that the run had. Those of one
    name go in the run's order.
    """
    with opening(str(path)):
        try:
            with Path(path).open("rb") as file:
                saved = read_saved(file.read(MAX_FILE_BYTES + 1))
        except OSError as error:
            raise InputError(f"{error.strerror}.") from error
        first, problems = saved.runs[0], problems_of(saved, _as_tasks(tasks))
        run = build_run(first.spec, problems)
        run.take_up(first.moments, first.seconds)
    if budget is None:
        return run
    extended = build_run(run.spec.changed(budget=budget), run.tasks)
    needed = max(search.evaluations for search in run.searches) * len(run.searches)
    if extended.spec.budget < needed:
        raise InputError(
            f"The budget is the new total, and this run already needs {needed:,} evaluations."
        )
    extended.take_up(first.moments, first.seconds)
    return extended


def experiment(
    *pairs: Sequence[Any],
    out: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Report:
    """Run each list of tasks with several algorithms and seeds, on all cores.

    The settings are a plan's `algorithms`, `runs` and `seed`, and any parameter of `start`. A
    parameter with a list of values is swept.
    """
    # Statistics and figures take a second to import, which a single run need not wait for.
    from mfltga_core.experiments.facts import TaskFacts
    from mfltga_core.experiments.plan import Plan
    from mfltga_core.experiments.runner import Experiment
    from mfltga_core.figures.experiment.report import Report

    if not pairs or not all(isinstance(pair, list | tuple) for pair in pairs):
        raise InputError('Give each pair of tasks as a list: experiment(["slide-18", "grid-50"]).')
    problems: dict[str, Problem] = {}

    def name_of(task: object) -> str:
        problem = _as_problem(task)
        first = problems.setdefault(problem.name, problem)
        if first is not problem and TaskFacts.of(first).difference(TaskFacts.of(problem)):
            raise InputError(
                f"Two different tasks are both named {problem.name!r}. Give each its own name."
            )
        return problem.name

    tasks = [list(map(name_of, pair)) for pair in pairs]
    own = {name: settings.pop(name) for name in ("algorithms", "runs", "seed") if name in settings}
    plan = Plan.checked(tasks=tasks, parameters=settings, **own)
    started = Experiment(plan, lambda name, _: problems[name])
    results = started.run(None if out is None else Path(out), workers, scheduler)
    if results.interruption:
        warnings.warn(results.interruption, stacklevel=2)
    return Report(results)


def _as_tasks(given: Any) -> Any:
    return [ioh_task(task) or task for task in given] if isinstance(given, Sequence) else given


def _as_problem(task: object) -> Problem:
    if isinstance(task, str | Path):
        return load_problem(task)
    if isinstance(task, Problem):
        return task
    if isinstance(task, nx.Graph):
        return from_networkx(task)
    if adapted := ioh_task(task):
        return adapted
    if callable(task):
        raise InputError("Say how many genes the function takes: FunctionTask(function, length).")
    raise InputError(f"A task is a path, a name, a spec or a graph, not a {type(task).__name__}.")
