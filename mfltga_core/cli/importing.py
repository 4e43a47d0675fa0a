"""`mfltga import`: copy a data set into the user's data folder."""

from pathlib import Path
from typing import Annotated

import typer

from mfltga_core.base.locations import data_folder
from mfltga_core.cli.output import progress_bar, tell


def import_(
    source: Annotated[Path, typer.Argument(metavar="FOLDER_OR_ZIP", help="Your download.")],
) -> None:
    """Import instance files, which then go by their names."""
    from mfltga_core.files.bundle import members_at
    from mfltga_core.files.catalogue import import_data_set

    members = members_at(source)
    with progress_bar("Importing", len(members)) as show:
        outcome = import_data_set(members, show)
    for reason in outcome.skipped:
        tell(f"Skipped: {reason}")
    typer.echo(f"{outcome} They are in {data_folder()}")
