"""The kinds of picture that can show a solution of a task.

A picture is optional. A task that has none is drawn as a tile for each gene. To get a better one,
return one of these records from `Task.picture`. A record only describes the problem, and
`mfltga_core.figures.solution` draws it together with the genes of a solution. A new kind of
picture needs a record here and drawing code there.

Genes and vertices count from 0.
"""

from collections.abc import Callable
from typing import NamedTuple

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.problems.graphs.graph import ClusteredGraph


class Blocks(NamedTuple):
    """Bits in blocks of k, where a block scores by how many of its bits are right, as in a trap.

    A bit is right if it has its optimal value. The picture shows whether each block is solved,
    deceived (stuck at a local optimum) or neither.
    """

    bits: Ints  # The genes of each block, with shape (blocks, k).
    optimal: Ints  # The optimal value of each gene.
    scores: Ints  # What a block scores with 0, 1, ... k right bits.


class Spins(NamedTuple):
    """A graph with one bit, or *spin*, at each vertex, as in max-cut. Its edges are *bonds*.

    A bond of positive weight is satisfied if its two bits differ, and one of negative weight if
    they agree.
    """

    points: Floats  # Where to draw each vertex, with shape (vertices, 2).
    bonds: Ints  # The two ends of each bond, with shape (bonds, 2).
    weights: Floats  # The weight of each bond.
    # Whether the points are the whole-number places of a grid. A bond between two opposite sides
    # then wraps round.
    is_lattice: bool


class Clauses(NamedTuple):
    """A Boolean formula, as in MAX-SAT, with one gene for each variable.

    A *literal* is a variable or its negation, and a *clause* holds if any of its literals is true.
    The three arrays have one entry for each literal, clause after clause.
    """

    variables: Ints  # The gene that the literal reads.
    true_when: Ints  # The value of that gene, 0 or 1, that makes the literal true.
    clause_of: Ints  # The clause to which the literal belongs.
    clause_count: int


class Levels(NamedTuple):
    """Bits in pairs, pairs of pairs and so on, each of which scores if all its bits agree."""

    order: Ints  # All the genes, so ordered that the first two are a pair, the next two, and so on.


class TreeOnGraph(NamedTuple):
    """A spanning tree, drawn on a graph whose vertices are divided into clusters."""

    graph: ClusteredGraph
    # `edges(genes)` returns the tree that the genes stand for, with shape (vertices - 1, 2).
    edges: Callable[[Ints], Ints]
    # `vertices_of(gene, genes)` returns the vertices that one gene names in that solution.
    vertices_of: Callable[[int, Ints], Ints]


class Points(NamedTuple):
    """One point for each bit, which is filled if the bit is 1. It suits any choice of items."""

    x: Floats  # Where each gene's point lies along the horizontal axis.
    y: Floats
    x_title: str
    y_title: str
    help: str  # How to read the picture. It is shown when the user presses the panel's "?".
    # `caption(genes)` returns a few words about a solution, to stand in the picture's corner.
    caption: Callable[[Ints], str]


Picture = Blocks | Spins | Clauses | Levels | TreeOnGraph | Points
