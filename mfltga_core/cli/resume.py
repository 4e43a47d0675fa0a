"""`mfltga resume`: go on with a saved run."""

from pathlib import Path
from typing import Annotated

import typer

from mfltga_core.cli.own_tasks import OwnTasks
from mfltga_core.cli.solving import AsJson, Patience, SaveTo, Seconds, prepare, report, solve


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
    _own_tasks: OwnTasks = None,
) -> None:
    """Go on with a saved run and print what was found."""
    from mfltga_core import api

    prepare(save_to)
    report(solve(api.resume(file, budget), "Resuming", save_to, seconds, patience), as_json)
