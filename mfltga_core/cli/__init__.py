"""The `mfltga` command. Each command imports the engine only when it runs, so help is quick."""

import io
import re
import sys
from collections.abc import Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from mfltga_core.base.errors import InputError, fitness_trace
from mfltga_core.cli import app, experiment, importing, inspect, resume, run
from mfltga_core.cli.output import tell, tell_lines

_USER_MISTAKE = 2
_OWN_OPTIONS = ("-h", "--help", "--version")
_VALIDATOR_JARGON = re.compile(r"Value error, |Input (?=should)|, unable to parse .*")


class _AppByDefault(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if not args or (args[0].startswith("-") and args[0] not in _OWN_OPTIONS):
            args = ["app", *args]
        return super().parse_args(ctx, args)


_commands = typer.Typer(
    cls=_AppByDefault,
    add_completion=False,
    context_settings={"help_option_names": ["-h", "--help"]},
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
_commands.command()(app.app)
_commands.command(epilog=run.names_help())(run.run)
for _command in resume.resume, inspect.inspect, experiment.experiment, experiment.reproduce:
    _commands.command()(_command)
_commands.command("import")(importing.import_)


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"mfltga {version('mfltga-explorer')}")
        raise typer.Exit


@_commands.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    """Explore and compare the Multifactorial Linkage Tree Genetic Algorithm.

    Without a command, mfltga opens the app: mfltga [--port N] [--no-browser]
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Carry out a command line and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name may hold letters that the output's code page lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return _commands(arguments, prog_name="mfltga", standalone_mode=False) or 0
    except typer.TyperException as error:
        tell(f"Error: {_VALIDATOR_JARGON.sub('', error.format_message())}")
    except InputError as error:
        tell_lines(fitness_trace(error))
        tell(f"Error: {error}")
    return _USER_MISTAKE
