"""Maximum satisfiability (MAX-SAT) as a task, with one bit for each variable of a formula.

A *literal* is a variable or its negation, and a *clause* holds if any of its literals is true. The
value, which is maximised, is the number of clauses that hold.

`mfltga_core.problems.task` explains the properties of a task, and `mfltga_core.native.kernel` the
cost function at the end of this file.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_TERMS
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer, at
from mfltga_core.problems.parts import count_parts, distinct_links, terms_per_part
from mfltga_core.problems.pictures import Clauses
from mfltga_core.problems.task import FileData, Task


class MaxSat(Task):
    """A formula that was read from a file.

    The array `data.arrays["literals"]` lists the clauses as the file does. Variables count from 1,
    a negated variable has a minus sign, and a 0 ends each clause.
    """

    maximise = True
    group_noun = "clause"
    gene_role = "whether one variable is true"

    def __init__(self, data: FileData) -> None:
        listed = np.asarray(data.arrays.get("literals"))
        is_valid = (
            listed.dtype.kind == "i"
            and listed.ndim == 1
            and 0 < len(listed) <= 2 * MAX_TERMS
            and listed[-1] == 0
            and -data.size <= listed.min() <= listed.max() <= data.size
        )
        if not is_valid:
            raise InputError("Its clauses are damaged.")
        self.name = data.name
        self.cardinalities = read_only(np.full(data.size, 2, GENE))
        is_end = listed == 0
        literals = listed[~is_end].astype(np.int64)
        self._clauses = Clauses(
            variables=abs(literals) - 1,
            true_when=(literals > 0).astype(GENE),
            clause_of=is_end.cumsum()[~is_end],
            clause_count=int(is_end.sum()),
        )

    @property
    def picture(self) -> Clauses:
        return self._clauses

    @property
    def bound(self) -> float:
        """The number of clauses. It may be impossible to satisfy them all."""
        return float(self._clauses.clause_count)

    @property
    def groups(self) -> list[Ints]:
        by_clause = np.split(self._clauses.variables, self._starts[1:-1])
        return [np.unique(variables) for variables in by_clause if len(variables)]

    @cached_property
    def _starts(self) -> Ints:
        """The index of each clause's first literal, followed by the number of literals."""
        return np.searchsorted(self._clauses.clause_of, np.arange(self._clauses.clause_count + 1))

    @property
    def description(self) -> str:
        return (
            "Make each variable of a formula true or false, so that as many of its clauses as "
            f"possible hold, out of {self._clauses.clause_count:,}."
        )

    def gene_name(self, gene: int) -> str:
        return f"variable {gene + 1}"

    def gene_label(self, gene: int) -> str:
        return str(gene + 1)

    @cached_property
    def kernel(self) -> Kernel:
        """The cost function, in which each part is one clause or a few consecutive ones."""
        formula = self._clauses
        clauses_per_part = terms_per_part(formula.clause_count)
        header = [clauses_per_part, formula.clause_count]
        packed_literals = 2 * formula.variables + formula.true_when
        return Kernel(
            _clause_cost,
            ints=np.concatenate([header, self._starts, packed_literals]),
            parts=count_parts(formula.clause_count),
            links=distinct_links(formula.variables, formula.clause_of // clauses_per_part),
        )


def _clause_cost(
    part: int,
    genes: Pointer,
    ints: Pointer,
    _reals: Pointer,
    _int_work: Pointer,
    _real_work: Pointer,
) -> float:
    """Return minus the number of this part's clauses that hold.

    A literal is packed as twice its gene, plus the value of that gene that makes it true.
    """
    clauses_per_part = ints[0]
    clause_count = ints[1]
    starts = at(ints, 2)
    literals = at(ints, 3 + clause_count)
    satisfied = 0
    for clause in range(part * clauses_per_part, min((part + 1) * clauses_per_part, clause_count)):
        holds = False
        for index in range(starts[clause], starts[clause + 1]):
            literal = literals[index]
            holds |= genes[literal >> 1] == (literal & 1)
        satisfied += holds
    return float(-satisfied)
