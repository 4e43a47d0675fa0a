"""TSPLIB's EDGE_WEIGHT_SECTION in any of its layouts, and what any matrix leaves open."""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from mfltga_core.base.arrays import Flags, Floats
from mfltga_core.base.errors import InputError
from mfltga_core.files.readers.options import Doubt
from mfltga_core.files.readers.tsplib.sections import Document, Piece
from mfltga_core.problems.graphs.graph import MAX_MAGNITUDE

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


def settled_matrix(
    weights: Floats, zero_is_missing: bool, zero_is_edge: bool, notices: list[str], halves: bool
) -> Floats:
    """In place. With `halves`, a triangle that is left blank mirrors the other."""
    np.fill_diagonal(weights, 0)
    if not np.array_equal(weights, weights.T):
        for half in (weights, weights.T) if halves else ():
            upper = np.triu(np.ones(weights.shape, np.bool_), 1)
            if np.isinf(half[upper]).all() or not half[upper].any():
                half[upper] = half.T[upper]
        _even_out_rounding(weights, notices)
    zeros = (weights == 0) & (weights.T == 0)  # a lone zero stays, to be reported as an asymmetry
    np.fill_diagonal(zeros, False)
    pairs = int(np.count_nonzero(zeros)) // 2
    lead = f"Zeros off the matrix's diagonal ({pairs:,} pair{'s' * (pairs != 1)} of vertices)"
    if pairs and zero_is_missing:
        weights[zeros] = np.inf
        notices.append(f"{lead} were read as no edge. --zero-is-edge reads them as free edges.")
    elif pairs and not zero_is_edge and _look_missing(weights, zeros):
        notices.append(
            Doubt(
                f"{lead} were read as free edges, of weight 0. If they stand for missing edges, "
                "say so with --zero-is-missing."
            )
        )
    return weights


def _even_out_rounding(weights: Floats, notices: list[str]) -> None:
    """Rounding is a millionth, or 1 in the last decimal place, where that is small."""
    low, high = np.minimum(weights, weights.T), np.maximum(weights, weights.T)
    differ = low != high
    low, high = low[differ], high[differ]
    if not len(low) or np.isinf(high).any() or high.max() > MAX_MAGNITUDE:
        return
    some = weights[:200][np.isfinite(weights[:200])].clip(max=MAX_MAGNITUDE)
    places = next((n for n in range(9) if np.allclose(some.round(n), some, 1e-12, 0)), 0)
    last_place = 1.001 * 10.0**-places * (places > 0)
    allowed = np.maximum(1e-6 * high, np.minimum(last_place, high * (0.05 if places > 1 else 1e-3)))
    if (high - low <= allowed).all():
        weights[differ] = low
        if (high - low > 1e-9 * high).any():
            notices.append("Some weights differ by rounding from their way back. The lesser holds.")


def _look_missing(weights: Floats, zeros: Flags) -> bool:
    """Two vertices in one place are equally far from all others."""
    scale = weights[np.isfinite(weights)].max()
    for one in np.flatnonzero(zeros.any(axis=1))[:200]:
        if not np.allclose(weights[one], weights[zeros[one].argmax()], 0, scale / 10):
            return True
    return False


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
