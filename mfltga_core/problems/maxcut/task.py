"""Max-cut: a bit for each vertex, and the weight of the edges whose ends differ."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Floats, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_TERMS
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer
from mfltga_core.problems.graphs.graph import MAX_MAGNITUDE
from mfltga_core.problems.maxcut.layout import lattice_points, spread_points
from mfltga_core.problems.parts import distinct_links, terms_in_a_part
from mfltga_core.problems.pictures import Spins
from mfltga_core.problems.task import Data, Task

_PATCHES = 3  # across the picture, for the leaves' colours


class MaxCut(Task):
    maximise = True
    group_noun = "patch"

    def __init__(self, name: str, size: int, bonds: Ints, weights: Floats) -> None:
        self.name, self.bonds, self.weights = name, read_only(bonds), read_only(weights)
        self.cardinalities = read_only(np.full(size, 2, GENE))

    @property
    def groups(self) -> list[Ints]:
        return list(self.bonds[self.weights != 0])

    @cached_property
    def group_of(self) -> Ints:
        points = self.picture.points
        shares = (points - points.min(axis=0)) / (np.ptp(points, axis=0) * 1.001 + 1e-9)
        return np.asarray((shares * _PATCHES).astype(np.int64) @ [1, _PATCHES])

    def gene_name(self, gene: int) -> str:
        return f"vertex {gene + 1}"

    def gene_label(self, gene: int) -> str:
        return str(gene + 1)

    @cached_property
    def picture(self) -> Spins:
        if (points := lattice_points(self.length, self.bonds)) is not None:
            return Spins(points, self.bonds, self.weights, lattice=True)
        return Spins(spread_points(self.length, self.bonds), self.bonds, self.weights, False)

    @cached_property
    def kernel(self) -> Kernel:
        count = len(self.weights)
        each = terms_in_a_part(count)
        return Kernel(
            _cut_cost,
            ints=np.concatenate([[each, count], self.bonds.ravel()], dtype=np.int32),
            reals=np.append(-self.weights, 0),
            parts=max(-(-count // each), 1),
            links=distinct_links(self.bonds.ravel(), np.arange(2 * count) // (2 * each)),
        )


def loaded(data: Data) -> MaxCut:
    bonds, weights = (np.asarray(data.arrays.get(name)) for name in ("bonds", "weights"))
    if not (
        bonds.dtype.kind + weights.dtype.kind == "if"
        and bonds.shape == (*weights.shape, 2) == (weights.size, 2)
        and len(bonds) <= MAX_TERMS
        and ((bonds >= 0) & (bonds < data.size)).all()
        and (abs(weights) < MAX_MAGNITUDE).all()
    ):
        raise InputError("Its edges are damaged.")
    return MaxCut(data.name, data.size, bonds, weights.astype(np.float64))


def _cut_cost(
    part: int, genes: Pointer, ints: Pointer, costs: Pointer, _ints: Pointer, _reals: Pointer
) -> float:
    cost = 0.0
    for bond in range(part * ints[0], min((part + 1) * ints[0], ints[1])):
        cost += costs[bond] * (genes[ints[2 + 2 * bond]] ^ genes[ints[3 + 2 * bond]])
    return cost
