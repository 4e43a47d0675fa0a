"""A formula in DIMACS CNF."""

import re

import numpy as np

from mfltga_core.base.limits import MAX_GENES, MAX_TERMS
from mfltga_core.files.readers.tsplib.sections import Piece
from mfltga_core.problems.task import Data

_START = re.compile(r"(?:\s*+c.*+\n)*+\s*+p[^\S\n]++w?cnf\b", re.IGNORECASE)


def is_dimacs(text: str) -> bool:
    return bool(_START.match(text))


def read_dimacs(text: str, name: str) -> Data:
    rows = (row for row in Piece(text, 1).rows() if row.text[0] not in "cC")
    size, count = _counts(first := next(rows))
    literals: list[int] = []
    clauses, last = 0, first
    for row in rows:
        if row.text.startswith("%"):  # how SATLIB's files end
            break
        for word in (last := row).words():
            literal = word.integer("a literal")
            if abs(literal) > size:
                raise word.error(
                    f"there is no variable {abs(literal)}: line {first.line} promises {size:,}."
                )
            if clauses == count:
                if not literal:  # some write a last 0 without the %
                    continue
                raise word.error(
                    f"line {first.line} promises {count:,} clauses, but there are more."
                )
            if len(literals) - clauses > MAX_TERMS:
                raise word.error(f"there are more than {MAX_TERMS:,} literals.")
            literals.append(literal)
            clauses += not literal
    notices = []
    if literals and literals[-1] and clauses == count - 1:
        literals, clauses = [*literals, 0], count
        notices.append(
            f"The last clause, on line {last.line}, has no closing 0. Is the file whole?"
        )
    if clauses < count:
        raise last.error(f"the file ends after {clauses:,} of {count:,} clauses. Is it cut off?")
    array = np.array(literals, np.int32)
    if (array[1:] | array[:-1] == 0).any() or not array[0]:
        notices.append("A clause is empty, and so can never hold.")
    return Data("maxsat", name, size, {"literals": array}, None, tuple(notices))


def _counts(header: Piece) -> tuple[int, int]:
    words = list(header.words())
    if words[1].text.lower() != "cnf":
        raise header.error("this formula has weighted clauses, and only plain CNF can be read.")
    if len(words) != 4:
        raise header.error(f"expected 'p cnf VARIABLES CLAUSES', but found {header.quoted()}.")
    size, count = (word.integer("a count") for word in words[2:])
    if not (1 <= size <= MAX_GENES and 1 <= count <= MAX_TERMS):
        raise header.error(
            f"a formula has 1 to {MAX_GENES:,} variables and 1 to {MAX_TERMS:,} clauses, but this "
            f"one has {size:,} and {count:,}."
        )
    return size, count
