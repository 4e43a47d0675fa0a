"""`mfltga import`: copy a data set into the user's data folder."""

from pathlib import Path
from typing import Annotated

import typer

from mfltga_core.base.locations import data_folder
from mfltga_core.cli.output import progress_bar, tell
from mfltga_core.cli.reading import reads_files
from mfltga_core.files.readers.options import ReadOptions


@reads_files
def import_(
    reading: ReadOptions,
    folder: Annotated[Path, typer.Argument(metavar="FOLDER_OR_ZIP", help="Your download.")],
) -> None:
    """Import instance files, which then go by their names."""
    from mfltga_core.files.catalogue import import_data_set
    from mfltga_core.files.readers.bundle import members_at

    members = members_at(folder)
    with progress_bar("Importing", len(members)) as show:
        outcome = import_data_set(members, show, reading)
    for reason in outcome.skipped:
        tell(f"Skipped: {reason}")
    for sentence in outcome.renamed:
        tell(sentence)
    typer.echo(f"{outcome} They are in {data_folder()}")
