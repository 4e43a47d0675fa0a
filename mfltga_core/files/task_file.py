"""Loading tasks (problems to solve) from a user's own Python file.

The file is run, and every task that it leaves in a variable, a list or a tuple can then be chosen
by name. Since that runs code, only whoever starts the program can name the file, with `--tasks`.
"""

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

# This environment variable holds the file's path, so that worker processes inherit it.
TASK_FILE_VARIABLE = "MFLTGA_TASKS"


def use_task_file(path: Path) -> None:
    """Make a file's tasks available to this process and to those that it starts."""
    _load(path.resolve())  # A faulty file is refused here, before it is recorded.
    os.environ[TASK_FILE_VARIABLE] = str(path.resolve())


def file_tasks() -> Mapping[str, Task]:
    """Return the tasks of the user's file by name. Without such a file there are none."""
    path = os.environ.get(TASK_FILE_VARIABLE)
    return _load(Path(path)) if path else {}


@functools.cache
def _load(path: Path) -> dict[str, Task]:
    """Run the file, once in each process, and collect its tasks by name."""
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    sys.path.append(str(path.parent))  # The file may import modules from its own folder.
    try:
        values = runpy.run_path(str(path), run_name="mfltga_tasks").values()
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        location = f"{path.name}, line {lines[-1]}" if lines else path.name
        raise InputError(f"{location}: {type(error).__name__}: {error}") from error
    tasks: dict[str, Task] = {}
    for value in values:
        items = value if isinstance(value, list | tuple) else [value]
        for item in items:
            if not isinstance(item, Task):
                continue
            first_of_that_name = tasks.setdefault(item.name, item)
            if first_of_that_name is not item:
                raise InputError(
                    f"{path.name} has two tasks named {item.name!r}. Give each a name=."
                )
    if not tasks:
        raise InputError(f"{path.name} keeps no FunctionTask in a variable or a list.")
    return tasks
