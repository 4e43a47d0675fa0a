"""Text to cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.tsplib.sections import Piece

HEAD_ROWS = 120
_DELIMITERS = ",;\t| "
_MAX_LINE = 200_000
_LINE = re.compile(r".+")
_AS_TEXT = re.compile(r'="(.*)"')  # how some programs keep Excel from changing a cell


class Row(NamedTuple):
    cells: list[str]
    line: int
    last_line: int = 0  # of a header with a line break in it


class Grid(NamedTuple):
    """Only rows with something in them."""

    head: list[Row]
    below: Callable[[Row], Iterator[Row]]
    delimiter: str = ""


def grids(text: str, head_length: int) -> Iterator[Grid]:
    """A reading with each delimiter that occurs near the top."""
    lines = list(islice(_lines(text[:head_length]), HEAD_ROWS))
    for delimiter in _DELIMITERS:
        if any(delimiter in line.text for line in lines):
            yield Grid(list(_head(lines, delimiter)), partial(_rows, text, delimiter), delimiter)


def _lines(text: str) -> Iterator[Piece]:
    return Piece(text, 1).parts(_LINE)


def _head(lines: list[Piece], delimiter: str) -> Iterator[Row]:
    """Line by line, so that a stray quotation mark in a title swallows nothing."""
    place = 0
    while place < len(lines):
        for taken in 1, 2, 3, 4, 1:
            joined = lines[place : place + taken]
            text = "\n".join(line.text[: _MAX_LINE // 2] for line in joined)
            try:
                record, *rest = csv.reader([text, "."], delimiter=delimiter, skipinitialspace=True)
            except csv.Error:
                record, rest = [], [[]]
            if rest:
                break
        if any(cells := _tidy(record)):
            yield Row(cells, lines[place].line, joined[-1].line)
        place += len(joined)


def _rows(text: str, delimiter: str, header: Row) -> Iterator[Row]:
    start: int | None = None

    def feed() -> Iterator[str]:
        nonlocal start
        for line in _lines(text):
            if len(line.text) > _MAX_LINE:
                raise line.error(f"the row is longer than {_MAX_LINE:,} characters.")
            if line.line > header.last_line:
                start = start or line.line
                yield line.text + "\n"
        if start:
            raise InputError(f"Line {start}: a quotation mark is not closed. Is the file cut off?")

    try:
        for record in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True):
            if start and any(cells := _tidy(record)):
                yield Row(cells, start)
            start = None
    except csv.Error as error:
        raise InputError(f"Line {start}: a cell is too long. Is a quotation mark open?") from error


def _tidy(record: list[str]) -> list[str]:
    cells = [cell.strip() for cell in record]
    if '="' in "".join(cells):
        return [kept[1] if (kept := _AS_TEXT.fullmatch(cell)) else cell for cell in cells]
    return cells
