"""Saving a run or a comparison, and taking it up again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from mfltga_core.api import build_run
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_FILE_BYTES
from mfltga_core.engine.run import Run
from mfltga_core.experiments.comparison import Comparison, leading, role_of
from mfltga_core.files.archive import DAMAGED
from mfltga_core.files.atomic import write_atomically
from mfltga_core.files.catalogue import Problem, find_problem, parse_spec
from mfltga_core.files.saved_run import Saved, SavedRun, read_saved, write_saved
from mfltga_core.files.task_file import file_tasks
from mfltga_core.problems.cluspt.task import CluSPT
from mfltga_core.problems.function import FunctionTask
from mfltga_core.problems.graphs.graph import ClusteredGraph
from mfltga_core.problems.task import Task

_FUNCTION = "function:"  # and its name


def save(run: Run, path: str | Path) -> None:
    """Write the run as it stands, with its instances, to one file."""
    if not isinstance(run, Run):
        raise InputError(f"save takes a run and then a path, not a {type(run).__name__} first.")
    write_atomically(Path(path), run_bytes(run))


def resume(path: str | Path, budget: int | None = None, tasks: Sequence[FunctionTask] = ()) -> Run:
    """The run in a file, at the moment it was saved. `budget` sets a new total.

    A file holds no code, so `tasks` must bring any `FunctionTask` that the run had.
    """
    with opening(str(path)):
        try:
            with Path(path).open("rb") as file:
                saved = read_saved(file.read(MAX_FILE_BYTES + 1))
        except OSError as error:
            raise InputError(f"{error.strerror}.") from error
        first, problems = saved.runs[0], problems_of(saved, tasks)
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


def run_bytes(run: Run) -> bytes:
    return write_saved(Saved(_stored(run.tasks), [_saved(run)], run.evaluations))


def comparison_bytes(comparison: Comparison) -> bytes:
    runs = [_saved(run, role) for role, run in comparison.runs.items()]
    return write_saved(Saved(_stored(comparison.tasks), runs, comparison.position))


def problems_of(saved: Saved, given: Sequence[FunctionTask] = ()) -> list[Problem]:
    functions = {_FUNCTION + task.name: task for task in [*file_tasks().values(), *given]}

    def problem(task: str) -> Problem:
        if task in functions:
            return functions[task]
        if task.startswith(_FUNCTION):
            raise InputError(
                f"Its task {task.removeprefix(_FUNCTION)[:60]!r} is code, which a file does not "
                "hold. Bring it along with --tasks, or with tasks= in Python."
            )
        if not parse_spec(task):
            raise InputError(f"It is damaged, or its task {task[:60]!r} needs a newer version.")
        return find_problem(task)

    return [problem(task) if isinstance(task, str) else task for task in saved.tasks]


def saved_role(run: SavedRun) -> str:
    return run.role or role_of(run.spec.algorithm)


def comparison_of(saved: Saved, problems: Sequence[Problem], keys: Sequence[str]) -> Comparison:
    """A saved comparison stands where it stood. A lone run's rival has yet to run, so then the
    comparison stands at 0."""
    runs = {saved_role(run): run for run in saved.runs}
    comparison = Comparison(leading(saved.runs[0].spec.changed(tasks=keys)), problems)
    comparison.set_extras(runs)
    for role, run in runs.items():
        if role not in comparison.runs:
            raise InputError(f"It is damaged, or its run {role[:40]!r} needs a newer version.")
        if comparison.runs[role].spec != run.spec.changed(tasks=keys):
            raise InputError(DAMAGED)
        comparison.runs[role].take_up(run.moments, run.seconds)
    comparison.take_up(saved.position if runs.keys() == comparison.runs.keys() else 0)
    return comparison


@contextmanager
def opening(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"Cannot open {name}. {error}") from error


def _saved(run: Run, role: str | None = None) -> SavedRun:
    spec = run.spec.changed(tasks=[task.name for task in run.tasks])
    return SavedRun(spec, run.seconds, [history.moment for history in run.histories], role)


def _stored(tasks: Sequence[Task]) -> list[str | ClusteredGraph]:
    def entry(task: Task) -> str | ClusteredGraph:
        if isinstance(task, CluSPT):
            return task.graph
        return _FUNCTION + task.name if isinstance(task, FunctionTask) else task.name

    return [entry(task) for task in tasks]
