"""Results go to standard output and all else to standard error. Names stay plain text."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer

_UNKNOWN = "-"


def tell(message: str) -> None:
    typer.echo(_printable(message), err=True)


def tell_lines(text: str) -> None:
    for line in text.splitlines():
        tell(line)


def tell_notices(name: str, notices: Iterable[str]) -> None:
    for notice in notices:
        tell(f"Note on {name}: {notice}")


def print_json(content: dict[str, Any]) -> None:
    typer.echo(json.dumps(content, allow_nan=False))


def print_table(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> None:
    """The first column is aligned left and the others, which hold numbers, right."""
    from rich.console import Console
    from rich.table import Table

    table = Table(*header, box=None, pad_edge=False, show_header=bool(header))
    for row in rows:
        table.add_row(*map(_printable, row))
    for column in table.columns[1:]:
        column.justify = "right"
    # Rich would shorten names and numbers to fit the terminal; a wrapped line loses nothing.
    Console(markup=False, emoji=False, highlight=False, width=sys.maxsize).print(table)


@contextmanager
def progress_bar(label: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with the amount done. Only a terminal gets the bar."""
    from rich.console import Console
    from rich.progress import Progress

    hidden = not sys.stderr.isatty()
    console = Console(stderr=True, quiet=hidden)
    with Progress(console=console, transient=True, disable=hidden) as progress:
        bar = progress.add_task(label, total=total)
        yield lambda done: progress.update(bar, completed=done)


def number(value: float | None) -> str:
    return _UNKNOWN if value is None else f"{value:,.10g}"


def _printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)
