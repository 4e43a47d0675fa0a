"""`mfltga resume` opens a run that was saved to a file, and takes it on to its end."""

from pathlib import Path
from typing import Annotated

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
    run = api.resume(file, budget)
    results = solve(run, "Resuming", save_to, seconds, patience)
    print_results(results, as_json=as_json)
