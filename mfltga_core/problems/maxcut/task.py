"""Max-cut as a task: put each vertex of a graph on one of two sides, which its bit names.

The value, which is maximised, is the total weight of the edges whose ends are on different sides.
`mfltga_core.problems.task` explains the properties of a task, and `mfltga_core.native.kernel` the
cost function at the end of this file.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Floats, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_TERMS
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer
from mfltga_core.problems.graphs.checks import MAX_MAGNITUDE
from mfltga_core.problems.maxcut.layout import lattice_points, spread_points
from mfltga_core.problems.parts import count_parts, distinct_links, terms_per_part
from mfltga_core.problems.pictures import Spins
from mfltga_core.problems.task import FileData, Task

# The picture is cut into square patches, and the genes in each patch share a colour.
_PATCHES_ACROSS = 3


class MaxCut(Task):
    """Max-cut on a given graph.

    Args:
        name: What users call it.
        size: The number of vertices.
        bonds: The two ends of each edge, with shape (edges, 2).
        weights: The weight of each edge, which may be negative.
    """

    maximise = True
    group_noun = "patch"
    gene_role = "the side on which one vertex lies"

    def __init__(self, name: str, size: int, bonds: Ints, weights: Floats) -> None:
        self.name = name
        self.bonds = read_only(bonds)
        self.weights = read_only(weights)
        self.cardinalities = read_only(np.full(size, 2, GENE))

    @property
    def groups(self) -> list[Ints]:
        return list(self.bonds[self.weights != 0])

    @cached_property
    def group_of(self) -> Ints:
        """The patch of the picture in which each vertex lies."""
        points = self.picture.points
        # The extent is slightly enlarged, so that it is never 0 and every share is less than 1.
        extent = np.ptp(points, axis=0) * 1.001 + 1e-9
        shares = (points - points.min(axis=0)) / extent
        column, row = (shares * _PATCHES_ACROSS).astype(np.int64).T
        return np.asarray(row * _PATCHES_ACROSS + column)

    @property
    def description(self) -> str:
        return (
            f"Split {self.length:,} vertices into two sides, so that the edges between the sides "
            "weigh as much as possible."
        )

    def gene_name(self, gene: int) -> str:
        return f"vertex {gene + 1}"

    def gene_label(self, gene: int) -> str:
        return str(gene + 1)

    @cached_property
    def picture(self) -> Spins:
        grid_points = lattice_points(self.length, self.bonds)
        if grid_points is not None:
            return Spins(grid_points, self.bonds, self.weights, is_lattice=True)
        points = spread_points(self.length, self.bonds)
        return Spins(points, self.bonds, self.weights, is_lattice=False)

    @cached_property
    def kernel(self) -> Kernel:
        """The cost function, in which each part is one edge or a few consecutive ones."""
        bond_count = len(self.weights)
        bonds_per_part = terms_per_part(bond_count)
        ends = self.bonds.ravel()
        part_of_end = np.arange(len(ends)) // (2 * bonds_per_part)
        return Kernel(
            _cut_cost,
            ints=np.concatenate([[bonds_per_part, bond_count], ends]),
            reals=np.append(-self.weights, 0),  # With the 0, it is never empty.
            parts=count_parts(bond_count),
            links=distinct_links(ends, part_of_end),
        )


def load_max_cut(data: FileData) -> MaxCut:
    """Make the task from the arrays of a file, which are checked since they may be damaged."""
    bonds = np.asarray(data.arrays.get("bonds"))
    weights = np.asarray(data.arrays.get("weights"))
    is_valid = (
        bonds.dtype.kind == "i"
        and weights.dtype.kind == "f"
        and weights.ndim == 1
        and bonds.shape == (len(weights), 2)
        and len(bonds) <= MAX_TERMS
        and ((bonds >= 0) & (bonds < data.size)).all()
        and (abs(weights) < MAX_MAGNITUDE).all()
    )
    if not is_valid:
        raise InputError("Its edges are damaged.")
    return MaxCut(data.name, data.size, bonds, weights.astype(np.float64))


def _cut_cost(
    part: int,
    genes: Pointer,
    ints: Pointer,
    costs: Pointer,
    _int_work: Pointer,
    _real_work: Pointer,
) -> float:
    """Return the negated weight of this part's edges that are cut.

    `ints` holds the number of edges in a part, the number in all, and then each edge's two ends.
    """
    bonds_per_part = ints[0]
    bond_count = ints[1]
    cost = 0.0
    for bond in range(part * bonds_per_part, min((part + 1) * bonds_per_part, bond_count)):
        is_cut = genes[ints[2 + 2 * bond]] ^ genes[ints[3 + 2 * bond]]
        cost += costs[bond] * is_cut
    return cost
