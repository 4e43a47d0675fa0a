"""The conversion of runs to the bytes of a saved file, and of a saved file back to its problems.

`saved_run.py` defines the file's content. A run's tasks (the problems that it solves) are stored
in one of three ways:

- A task that was read from a file, such as a graph, is stored whole.
- A generated task is stored as its spec, such as "trap:k=5,m=30", and generated again.
- A task whose fitness is the user's Python function is stored by name alone, since a saved file
  holds no code. The user must supply the function again.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from mfltga_core.base.errors import InputError
from mfltga_core.engine.run import Run
from mfltga_core.files.catalogue import find_problem
from mfltga_core.files.stored.saved_run import SavedFile, SavedRun, write_saved
from mfltga_core.files.task_file import file_tasks
from mfltga_core.problems.problem import Problem, as_task
from mfltga_core.problems.register import parse_spec
from mfltga_core.problems.task import FileData, Task

_FUNCTION_PREFIX = "function:"  # A user's function is stored as this, followed by its name.


def run_bytes(run: Run) -> bytes:
    """Return the content of a file that saves one run."""
    return runs_bytes([(None, run)], run.evaluations)


def runs_bytes(runs: Sequence[tuple[str | None, Run]], position: int) -> bytes:
    """Return the content of a file that saves several runs on the same tasks.

    Each run comes with its role in a comparison, such as "mt" for multitask, or with None.
    `position` is the number of evaluations that the comparison has reached.
    """
    _, first_run = runs[0]
    tasks = first_run.tasks
    stored_tasks = [task.graph or task.data or _stored_name(task) for task in tasks]
    # Two tasks are the same if they optimise one function object in the same direction.
    identities = [(id(getattr(task, "function", task)), task.maximise) for task in tasks]
    same_as = [identities.index(identity) for identity in identities]
    draws = [{} if task.is_code else task.content for task in tasks]
    saved_runs = [_to_saved_run(run, role) for role, run in runs]
    return write_saved(SavedFile(stored_tasks, saved_runs, position, same_as, draws))


def restore_problems(saved: SavedFile, supplied_tasks: Sequence[Task] = ()) -> list[Problem]:
    """Return the problem for each task of a saved file.

    A user's function is looked for in `supplied_tasks`, and then in the file named by `--tasks`.
    """
    is_sequence = isinstance(supplied_tasks, Sequence)
    if not is_sequence or not all(isinstance(task, Task) for task in supplied_tasks):
        raise InputError("tasks= takes a list of the run's FunctionTasks.")
    problems: list[Problem] = []
    for index, stored in enumerate(saved.tasks):
        if isinstance(stored, FileData):
            problems.append(stored.task())
        elif not isinstance(stored, str):
            problems.append(stored)
        elif stored.startswith(_FUNCTION_PREFIX):
            name = stored.removeprefix(_FUNCTION_PREFIX)
            problems.append(_match_function(saved, index, name, supplied_tasks))
        else:
            draws = saved.draws[index] if saved.draws else None
            problems.append(_generate_again(stored, draws))
    return problems


def _match_function(
    saved: SavedFile, index: int, name: str, supplied_tasks: Sequence[Task]
) -> Task:
    """Return the user's function for the saved task at `index`.

    Several functions may share a name, as lambdas do, and are then matched by their order. A wrong
    match is caught later, when the saved solutions' costs are computed again.
    """
    candidates = [task for task in supplied_tasks if task.is_code and task.name == name]
    if not candidates:
        candidates = [task for task in file_tasks().values() if task.name == name]
    if not candidates:
        raise InputError(
            f"Its task {name[:60]!r} is code, which a file does not hold. Bring it along with "
            "--tasks, or with tasks= in Python."
        )
    # The user may give one function for each task of that name,
    same_name = [other for other, task in enumerate(saved.tasks) if task == saved.tasks[index]]
    if len(candidates) == len(same_name):
        return candidates[same_name.index(index)]
    # or one for each distinct function among them (version 1 did not record which those are),
    same_as = saved.same_as or [0] * len(saved.tasks)
    distinct = list(dict.fromkeys(same_as[other] for other in same_name))
    if len(candidates) == len(distinct):
        return candidates[distinct.index(same_as[index])]
    # or the only function any number of times.
    if len(distinct) == 1 and all(task is candidates[0] for task in candidates):
        return candidates[0]
    raise InputError(
        f"It is ambiguous which function is which: the run has {len(same_name)} named "
        f"{name[:60]!r}, and {len(candidates)} came with it. Give one for each, in the run's order."
    )


def _generate_again(spec: str, draws: Mapping[str, str] | None) -> Problem:
    """Generate a task, and check it against `draws`, the saved hashes of its random numbers."""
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
def naming_file_in_errors(file_name: str) -> Iterator[None]:
    """Put the file's name in front of any `InputError` that the `with` block raises."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Cannot open {file_name}. {error}") from error


def _to_saved_run(run: Run, role: str | None) -> SavedRun:
    spec = run.spec.changed(tasks=[task.name for task in run.tasks])
    journals = [search.evaluator.journals() for search in run.searches]
    moments = [history.moment for history in run.histories]
    return SavedRun(spec, run.seconds, moments, role, journals)


def _stored_name(task: Task) -> str:
    return _FUNCTION_PREFIX + task.name if task.is_code else task.name
