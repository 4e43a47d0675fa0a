"""The kinds of picture that can show a task's solutions. Without one, each gene is a tile."""

from collections.abc import Callable
from typing import NamedTuple

from mfltga_core.base.arrays import Ints
from mfltga_core.problems.graphs.graph import ClusteredGraph


class Blocks(NamedTuple):
    """Bits in blocks, each of which is solved, deceived or neither."""

    bits: Ints  # a row for each block
    optimal: Ints  # for each bit


class TreeOnGraph(NamedTuple):
    graph: ClusteredGraph
    edges: Callable[[Ints], Ints]  # of the tree that some genes stand for
    vertices_of: Callable[[int, Ints], Ints]  # those that one gene names


Picture = Blocks | TreeOnGraph
