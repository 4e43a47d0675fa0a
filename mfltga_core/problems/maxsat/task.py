"""MAX-SAT: a bit for each variable, and the number of clauses that hold."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_TERMS
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer, at
from mfltga_core.problems.parts import distinct_links, terms_in_a_part
from mfltga_core.problems.pictures import Clauses
from mfltga_core.problems.task import Data, Task


class MaxSat(Task):
    maximise = True
    group_noun = "clause"

    def __init__(self, data: Data) -> None:
        """`literals` are as in the file: signed, from 1, with a 0 after each clause."""
        literals = np.asarray(data.arrays.get("literals"))
        sound = (
            literals.dtype.kind == "i" and literals.ndim == 1 and 0 < len(literals) <= 2 * MAX_TERMS
        )
        if (
            not sound
            or literals[-1]
            or not -data.size <= literals.min() <= literals.max() <= data.size
        ):
            raise InputError("Its clauses are damaged.")
        self.name, self.cardinalities = data.name, read_only(np.full(data.size, 2, GENE))
        ends, given = literals == 0, literals[literals != 0].astype(np.int64)
        self._clauses = Clauses(
            abs(given) - 1, (given > 0).astype(GENE), ends.cumsum()[~ends], int(ends.sum())
        )

    @property
    def picture(self) -> Clauses:
        return self._clauses

    @property
    def bound(self) -> float:
        return float(self._clauses.clauses)

    @property
    def groups(self) -> list[Ints]:
        every = np.split(self._clauses.variables, self._starts[1:-1])
        return [np.unique(variables) for variables in every if len(variables)]

    @cached_property
    def _starts(self) -> Ints:
        return np.searchsorted(self._clauses.clause_of, np.arange(self._clauses.clauses + 1))

    def gene_name(self, gene: int) -> str:
        return f"variable {gene + 1}"

    def gene_label(self, gene: int) -> str:
        return str(gene + 1)

    @cached_property
    def kernel(self) -> Kernel:
        variables, wanted, clause_of, count = self._clauses
        each = terms_in_a_part(count)
        return Kernel(
            _clause_cost,
            ints=np.concatenate(
                [[each, count], self._starts, 2 * variables + wanted], dtype=np.int32
            ),
            parts=-(-count // each),
            links=distinct_links(variables, clause_of // each),
        )


def _clause_cost(
    part: int, genes: Pointer, ints: Pointer, _costs: Pointer, _ints: Pointer, _reals: Pointer
) -> float:
    starts, literals, satisfied = at(ints, 2), at(ints, 3 + ints[1]), 0
    for clause in range(part * ints[0], min((part + 1) * ints[0], ints[1])):
        holds = False
        for place in range(starts[clause], starts[clause + 1]):
            holds |= genes[literals[place] >> 1] == literals[place] & 1
        satisfied += holds
    return float(-satisfied)
