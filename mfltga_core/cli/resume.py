"""`mfltga resume` opens a run that was saved to a file, and takes it on to its end."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mfltga_core.cli.own_tasks import TaskFileOption
from mfltga_core.cli.solving import (
    AsJson,
    Patience,
    SaveTo,
    Seconds,
    prepare_to_run,
    print_results,
    solve,
)

if TYPE_CHECKING:
    from mfltga_core.engine.result import Result


def resume(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A saved run.")],
    budget: Annotated[
        int | None,
        typer.Option(metavar="N", help="A new total of evaluations, with those already spent."),
    ] = None,
    seconds: Seconds = None,
    patience: Patience = None,
    save_to: SaveTo = None,
    as_json: AsJson = False,
    _task_file: TaskFileOption = None,
) -> None:
    """Go on with a saved run and print what was found."""
    from mfltga_core import api

    prepare_to_run(save_to)

    def open_and_solve() -> Iterator[Result]:
        # Opening calls users' functions, so it too must happen inside `print_results`.
        run = api.resume(file, budget)
        yield from solve(run, "Resuming", save_to, seconds, patience)

    print_results(open_and_solve(), as_json=as_json)
