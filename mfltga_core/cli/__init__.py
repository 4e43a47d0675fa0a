"""The `mfltga` command, built with Typer. docs/command-line.md is its manual.

It is named after MF-LTGA, the Multifactorial Linkage Tree Genetic Algorithm, which it runs.

Start with `main`, below. Each subcommand is a function in a module of its own: `app`, `run`,
`resume`, `inspect`, `importing` and `experiment` (which also has `reproduce`). Typer makes the
function's parameters into options, and shows its docstring as the help. The subcommands share:

- `reading`: the options that say how to read an instance file.
- `own_tasks`: the option that brings in a user's own fitness functions.
- `solving`: taking a run to its end and printing what it found.
- `output`: messages, tables, JSON and progress bars.

Each subcommand imports the engine only when it runs, so that help is quick.
"""

import io
import re
import sys
from collections.abc import Sequence
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from mfltga_core import __version__
from mfltga_core.base.errors import InputError, fitness_traceback
from mfltga_core.cli import app, experiment, importing, inspect, resume, run
from mfltga_core.cli.output import print_message, print_message_lines

_USER_MISTAKE_STATUS = 2
_TOP_LEVEL_OPTIONS = ("-h", "--help", "--version")
# These words of pydantic's messages mean nothing to a user, and are cut from them.
_VALIDATOR_JARGON = re.compile(r"Value error, |Input (?=should)|, unable to parse .*")


class _AppByDefault(TyperGroup):
    """A group of subcommands that runs `app` if the command line names none."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        if not args or (args[0].startswith("-") and args[0] not in _TOP_LEVEL_OPTIONS):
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
_commands.command(epilog=run.algorithms_and_families_help())(run.run)
_commands.command()(resume.resume)
_commands.command()(inspect.inspect)
_commands.command()(experiment.experiment)
_commands.command()(experiment.reproduce)
_commands.command("import")(importing.import_)


def _show_version(is_wanted: bool) -> None:
    if is_wanted:
        typer.echo(f"mfltga {__version__}")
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
    """Run a command line, by default this process's own, and return its exit status.

    A user's mistake is printed as one plain message, without a traceback of our own code.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name may hold letters that the output's code page lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        # On Windows, Typer would replace any argument with a * or ? by the files that it matches,
        # even the value of an option such as --allow-host.
        status = _commands(
            arguments, prog_name="mfltga", standalone_mode=False, windows_expand_args=False
        )
        return status or 0
    except typer.TyperException as error:
        print_message(f"Error: {_VALIDATOR_JARGON.sub('', error.format_message())}")
    except InputError as error:
        print_message_lines(fitness_traceback(error))
        print_message(f"Error: {error}")
    return _USER_MISTAKE_STATUS
