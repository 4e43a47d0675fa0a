"""The `--tasks FILE` option, with which a user brings in fitness functions of their own.

The option does its work while the command line is parsed. A subcommand therefore only declares a
parameter of the type `TaskFileOption`, and never reads it. See `files/task_file.py` for the rest.
"""

from pathlib import Path
from typing import Annotated

import typer

from mfltga_core.cli.diverting import diverting_stdout


def _load_task_file(path: Path | None) -> None:
    if path:
        from mfltga_core.files.task_file import use_task_file

        with diverting_stdout():
            use_task_file(path)


TaskFileOption = Annotated[
    Path | None,
    typer.Option(
        "--tasks",
        metavar="FILE",
        callback=_load_task_file,
        help="A Python file whose FunctionTasks then go by their names. It is run.",
    ),
]
