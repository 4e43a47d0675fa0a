"""The tasks in a user's own Python file. Only whoever starts the program can name that file."""

from __future__ import annotations

import functools
import os
import runpy
import sys
import traceback
from collections.abc import Mapping
from pathlib import Path

from mfltga_core.base.errors import InputError
from mfltga_core.problems.task import Task

# Worker processes inherit the environment, and with it the tasks.
TASK_FILE_VARIABLE = "MFLTGA_TASKS"


def use_task_file(path: Path) -> None:
    _load(path.resolve())
    os.environ[TASK_FILE_VARIABLE] = str(path.resolve())


def file_tasks() -> Mapping[str, Task]:
    return _load(Path(os.environ[TASK_FILE_VARIABLE])) if os.environ.get(TASK_FILE_VARIABLE) else {}


@functools.cache
def _load(path: Path) -> dict[str, Task]:
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    sys.path.append(str(path.parent))  # so that it can import its neighbours
    try:
        values = runpy.run_path(str(path), run_name="mfltga_tasks").values()
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        raise InputError(
            f"{path.name}{''.join(lines[-1:])}: {type(error).__name__}: {error}"
        ) from error
    tasks: dict[str, Task] = {}
    for value in values:
        for task in value if isinstance(value, list | tuple) else [value]:
            if isinstance(task, Task) and tasks.setdefault(task.name, task) is not task:
                raise InputError(
                    f"{path.name} has two tasks named {task.name!r}. Give each a name=."
                )
    if not tasks:
        raise InputError(f"{path.name} keeps no FunctionTask in a variable or a list.")
    return tasks
