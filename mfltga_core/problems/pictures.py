"""The kinds of picture that can show a task's solutions. Without one, each gene is a tile."""

from collections.abc import Callable
from typing import NamedTuple

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.problems.graphs.graph import ClusteredGraph


class Blocks(NamedTuple):
    """Bits in blocks, each of which is solved, deceived or neither."""

    bits: Ints  # a row for each block
    optimal: Ints  # for each bit
    scores: Ints  # of a block, by its number of right bits


class Spins(NamedTuple):
    """A bit for each vertex. A bond of positive weight wants its two bits to differ."""

    points: Floats
    bonds: Ints
    weights: Floats
    lattice: bool  # then the points are whole numbers, and a long bond wraps round


class Clauses(NamedTuple):
    variables: Ints  # of each literal
    wanted: Ints  # the value that makes it true
    clause_of: Ints
    clauses: int


class Levels(NamedTuple):
    """Bits in pairs, pairs of pairs and so on, each of which scores if all its bits agree."""

    order: Ints


class TreeOnGraph(NamedTuple):
    graph: ClusteredGraph
    edges: Callable[[Ints], Ints]  # of the tree that some genes stand for
    vertices_of: Callable[[int, Ints], Ints]  # those that one gene names


Picture = Blocks | Spins | Clauses | Levels | TreeOnGraph
