"""The option that brings in a user's own tasks."""

from pathlib import Path
from typing import Annotated

import typer


def _use(path: Path | None) -> None:
    if path:
        from mfltga_core.files.task_file import use_task_file

        use_task_file(path)


OwnTasks = Annotated[
    Path | None,
    typer.Option(
        "--tasks",
        metavar="FILE",
        callback=_use,
        help="A Python file whose FunctionTasks then go by their names. It is run.",
    ),
]
