"""Max-cut in the Gset format: the counts of vertices and edges, then an edge on each line."""

import re

import numpy as np

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENES, MAX_TERMS
from mfltga_core.files.readers.tsplib.sections import Piece
from mfltga_core.problems.graphs.graph import MAX_MAGNITUDE
from mfltga_core.problems.task import Data

_COMMENTS = r"(?:\s*+(?:[#%]|c\b).*+\n)*+"
_START = re.compile(rf"{_COMMENTS}\s*+[0-9]++[^\S\n]++[0-9]++[^\S\n]*+(\n|\Z)")
_COMMENT = re.compile(r"[#%]|c\b")


def is_gset(text: str) -> bool:
    return bool(_START.match(text))


def read_gset(text: str, name: str) -> Data:
    rows = (row for row in Piece(text, 1).rows() if not _COMMENT.match(row.text))
    first = next(rows)
    size, count = (word.integer("a count") for word in first.words())
    if not 2 <= size <= MAX_GENES or count > MAX_TERMS:
        raise first.error(
            f"a cut has 2 to {MAX_GENES:,} vertices and up to {MAX_TERMS:,} edges, but this one "
            f"has {size:,} and {count:,}."
        )
    edges: list[tuple[int, int, float]] = []
    for row in rows:
        if len(edges) == count:
            raise row.error(f"line {first.line} promises {count:,} edges, but there are more.")
        edges.append(_edge(row, size))
    if len(edges) < count:
        raise InputError(
            f"Line {first.line} promises {count:,} edges, but there are {len(edges):,}. "
            "Is the file cut off?"
        )
    table = np.array(edges).reshape(-1, 3)
    bonds, loops = table[:, :2].astype(np.int32), table[:, 0] == table[:, 1]
    notices = ["Edges from a vertex to itself are never cut, and were left out."] * bool(
        loops.any()
    )
    if len(np.unique(np.sort(bonds, axis=1) @ [size, 1])) < count:
        notices.append("Some vertices are joined more than once. Those edges' weights add up.")
    arrays = {"bonds": bonds[~loops], "weights": table[~loops, 2]}
    return Data("glass", name, size, arrays, None, tuple(notices))


def _edge(row: Piece, size: int) -> tuple[int, int, float]:
    words = [Piece(word, row.line) for word in row.text.split(maxsplit=3)]
    if len(words) != 3:
        raise row.error(f"expected two vertices and a weight, but found {row.quoted()}.")
    one, other = (word.integer("a vertex") for word in words[:2])
    if not (1 <= one <= size and 1 <= other <= size):
        raise row.error(
            f"vertices count from 1 to {size:,}, but this edge joins {one} and {other}."
        )
    if abs(weight := words[2].real("a weight")) >= MAX_MAGNITUDE / MAX_TERMS:
        raise row.error(f"the weight {words[2].quoted()} is too large.")
    return one - 1, other - 1, weight
