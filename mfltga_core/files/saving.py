"""From runs to a saved file's content, and from there back to their tasks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from mfltga_core.base.errors import InputError
from mfltga_core.engine.run import Run
from mfltga_core.files.catalogue import find_problem
from mfltga_core.files.saved_run import Saved, SavedRun, write_saved
from mfltga_core.files.task_file import file_tasks
from mfltga_core.problems.problem import Problem
from mfltga_core.problems.register import parse_spec
from mfltga_core.problems.task import Task

_FUNCTION = "function:"  # and its name


def run_bytes(run: Run) -> bytes:
    return runs_bytes([(None, run)], run.evaluations)


def runs_bytes(runs: Sequence[tuple[str | None, Run]], position: int) -> bytes:
    """Runs on the same tasks, each with its role in a comparison."""
    tasks = [task.graph or _reference(task) for task in runs[0][1].tasks]
    return write_saved(Saved(tasks, [_saved(run, role) for role, run in runs], position))


def problems_of(saved: Saved, given: Sequence[Task] = ()) -> list[Problem]:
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


@contextmanager
def opening(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"Cannot open {name}. {error}") from error


def _saved(run: Run, role: str | None) -> SavedRun:
    spec = run.spec.changed(tasks=[task.name for task in run.tasks])
    return SavedRun(spec, run.seconds, [history.moment for history in run.histories], role)


def _reference(task: Task) -> str:
    return _FUNCTION + task.name if task.is_code else task.name
