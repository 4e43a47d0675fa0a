"""From runs to a saved file's content, and from there back to their tasks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from mfltga_core.base.errors import InputError
from mfltga_core.engine.run import Run
from mfltga_core.files.catalogue import find_problem
from mfltga_core.files.stored.saved_run import Saved, SavedRun, write_saved
from mfltga_core.files.task_file import file_tasks
from mfltga_core.problems.problem import Problem, as_task
from mfltga_core.problems.register import parse_spec
from mfltga_core.problems.task import Data, Task

_FUNCTION = "function:"  # and its name


def run_bytes(run: Run) -> bytes:
    return runs_bytes([(None, run)], run.evaluations)


def runs_bytes(runs: Sequence[tuple[str | None, Run]], position: int) -> bytes:
    """Runs on the same tasks, each with its role in a comparison."""
    tasks = runs[0][1].tasks
    entries = [task.graph or task.data or _reference(task) for task in tasks]
    identities = [(id(getattr(task, "function", task)), task.maximise) for task in tasks]
    same_as = [identities.index(identity) for identity in identities]
    draws = [{} if task.is_code else task.content for task in tasks]
    return write_saved(
        Saved(entries, [_saved(run, role) for role, run in runs], position, same_as, draws)
    )


def problems_of(saved: Saved, given: Sequence[Task] = ()) -> list[Problem]:
    if not isinstance(given, Sequence) or not all(isinstance(task, Task) for task in given):
        raise InputError("tasks= takes a list of the run's FunctionTasks.")
    problems: list[Problem] = []
    for place, task in enumerate(saved.tasks):
        if not isinstance(task, str):
            problems.append(task.task() if isinstance(task, Data) else task)
        elif task.startswith(_FUNCTION):
            problems.append(_function(saved, place, task.removeprefix(_FUNCTION), given))
        else:
            problems.append(_generated(task, saved.draws[place] if saved.draws else None))
    return problems


def _function(saved: Saved, place: int, name: str, given: Sequence[Task]) -> Task:
    """Functions of one name are matched by position. The stored costs then put that to the test."""
    offered = [task for task in given if task.is_code and task.name == name] or [
        task for task in file_tasks().values() if task.name == name
    ]
    if not offered:
        raise InputError(
            f"Its task {name[:60]!r} is code, which a file does not hold. Bring it along with "
            "--tasks, or with tasks= in Python."
        )
    places = [n for n, task in enumerate(saved.tasks) if task == saved.tasks[place]]
    if len(offered) == len(places):
        return offered[places.index(place)]
    same_as = saved.same_as or [0] * len(saved.tasks)
    distinct = list(dict.fromkeys(same_as[n] for n in places))
    if len(offered) == len(distinct):
        return offered[distinct.index(same_as[place])]
    if len(distinct) == len(set(map(id, offered))) == 1:
        return offered[0]
    raise InputError(
        f"It is ambiguous which function is which: the run has {len(places)} named {name[:60]!r}, "
        f"and {len(offered)} came with it. Give one for each, in the run's order."
    )


def _generated(spec: str, draws: Mapping[str, str] | None) -> Problem:
    if not parse_spec(spec):
        raise InputError(f"It is damaged, or its task {spec[:60]!r} needs a newer version.")
    problem = find_problem(spec)
    if draws and as_task(problem).content != draws:
        raise InputError(
            f"The task {spec!r} has changed since then: its seed gives other random draws here. "
            "Use the version of NumPy that saved it."
        )
    return problem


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
