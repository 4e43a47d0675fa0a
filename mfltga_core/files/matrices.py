"""TSPLIB's EDGE_WEIGHT_SECTION, in any of its layouts."""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from mfltga_core.base.arrays import Floats
from mfltga_core.base.errors import InputError
from mfltga_core.files.tsplib import Document, Piece

MATRIX = "EDGE_WEIGHT_SECTION"

_FULL = "FULL_MATRIX"
# Whether a row holds the columns after the diagonal, and whether it holds the diagonal.
# One triangle by columns is the other by rows.
_TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_COL": (True, True),
    "LOWER_ROW": (False, False),
    "UPPER_COL": (False, False),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_DIAG_COL": (False, True),
}
_CHUNK = 200_000  # characters; keeps the list of words small
_SPACE = re.compile(r"\s")


def read_matrix(document: Document, size: int) -> Floats:
    declared = document.value("EDGE_WEIGHT_FORMAT")
    layout = _FULL if declared is None else declared.text.upper()
    if declared is None or layout == _FULL:
        return _numbers(document, size * size, f"a {layout} of DIMENSION {size}").reshape(size, -1)
    if layout not in _TRIANGLES:
        raise declared.error(
            f"EDGE_WEIGHT_FORMAT {declared.quoted()} is not a matrix layout. "
            f"Use one of {', '.join([_FULL, *_TRIANGLES])}."
        )
    upper, diagonal = _TRIANGLES[layout]
    count = size * (size - 1) // 2 + size * diagonal
    numbers = _numbers(document, count, f"{layout} of DIMENSION {size}")
    matrix, used = np.zeros((size, size)), 0
    for row in range(size):
        start, stop = (row + 1 - diagonal, size) if upper else (0, row + diagonal)
        matrix[row, start:stop] = matrix[start:stop, row] = numbers[used : used + stop - start]
        used += stop - start
    return matrix


def _numbers(document: Document, count: int, shape: str) -> Floats:
    numbers, filled = np.empty(count), 0
    for body in document.sections[MATRIX]:
        for chunk in _chunks(body):
            values = _weights(chunk)
            if filled + len(values) > count:
                surplus = list(chunk.words())[count - filled]
                raise surplus.error(f"{shape} has {count:,} weights, but there are more.")
            numbers[filled : filled + len(values)] = values
            filled += len(values)
    if filled < count:
        raise InputError(
            f"The matrix has {filled:,} weights, but {shape} has {count:,}. Is the file cut off?"
        )
    return numbers


def _chunks(body: Piece) -> Iterator[Piece]:
    start, line = 0, body.line
    while start < len(body.text):
        space = _SPACE.search(body.text, start + _CHUNK)
        text = body.text[start : space.end() if space else None]
        yield Piece(text, line)
        start, line = start + len(text), line + text.count("\n")


def _weights(chunk: Piece) -> Floats:
    if "_" not in chunk.text:  # Python would read 1_0 as 10
        with suppress(ValueError):
            values = np.array(chunk.text.split(), dtype=np.float64)
            if ((values >= 0) & (values < np.inf)).all():
                return values
    # The slow way finds the line.
    return np.array([_weight(word) for word in chunk.words()])


def _weight(word: Piece) -> float:
    if (weight := word.real("a weight")) < 0:
        raise word.error(f"the weight {word.quoted()} is negative.")
    return weight
