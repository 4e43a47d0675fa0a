"""CSV whose cells a spreadsheet can never take for formulas."""

import csv
import io
from collections.abc import Iterable, Sequence

Cell = str | float | None


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    text = io.StringIO()
    # Quotes keep a name in one cell where the separator is a semicolon.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(_inert, row) for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig", "backslashreplace")  # the mark is for Excel


def _inert(cell: Cell) -> Cell:
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell
