"""Write CSV in which a spreadsheet program can never take a cell for a formula.

Cells may hold names from users' files, and a program such as Excel would run a name like =1+1.
"""

import csv
import io
from collections.abc import Iterable, Sequence

Cell = str | float | None  # None is an empty cell.

_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """Return the content of a CSV file with this header and these rows."""
    text = io.StringIO()
    # Quotes keep a name in one cell even for a program that splits cells at semicolons.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_escape_formula, row) for row in (header, *rows))
    # This encoding begins with a byte-order mark, by which Excel recognises UTF-8.
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def _escape_formula(cell: Cell) -> Cell:
    """Put an apostrophe before text that looks like a formula, so that it stays text."""
    looks_like_formula = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if looks_like_formula else cell
