"""Draw and describe a solution in the way that suits its task (the problem that it solves).

A task's `picture` attribute is one of the kinds that `problems/pictures.py` defines, or None.
`solution_help` below says what each kind looks like. A solution is given as `genes`, an array with
a small integer for each gene.
"""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.figures import words
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.solution.blocks import (
    blocks_figure,
    clauses_figure,
    levels_figure,
    string_figure,
)
from mfltga_core.figures.solution.graph import graph_figure, is_new_edge
from mfltga_core.figures.solution.points import points_figure
from mfltga_core.figures.solution.spins import spins_figure
from mfltga_core.problems.graphs.optimum import exact_optimum
from mfltga_core.problems.pictures import Blocks, Clauses, Levels, Points, Spins, TreeOnGraph
from mfltga_core.problems.task import Task


def solution_figure(
    task: Task, genes: Ints, earlier: Ints | None = None, highlighted: Collection[int] = ()
) -> Figure:
    """Draw a solution, and pick out the `highlighted` genes, which the app calls "lit".

    `earlier` is a previous solution. The picture of a tree marks the edges that are new since then.
    """
    match task.picture:
        case Blocks() as blocks:
            return blocks_figure(blocks, genes, highlighted)
        case Spins() as spins:
            return spins_figure(spins, genes, highlighted)
        case Clauses() as clauses:
            return clauses_figure(clauses, genes, highlighted)
        case Levels() as levels:
            return levels_figure(levels, genes, highlighted)
        case Points() as points:
            return points_figure(task, points, genes, highlighted)
        case TreeOnGraph(graph, edges_of, vertices_of):
            vertices = {int(vertex) for gene in highlighted for vertex in vertices_of(gene, genes)}
            earlier_edges = None if earlier is None else edges_of(earlier)
            return graph_figure(graph, edges_of(genes), earlier_edges, vertices)
    return string_figure(task, genes, highlighted)


def solution_help(task: Task) -> str:
    """Return the text that tells a user how to read the picture of this task's solutions."""
    if isinstance(task.picture, TreeOnGraph):
        return (
            "The tree must join every vertex and stay connected inside each cluster (a coloured "
            "patch). Its cost is the sum of the path lengths from the source, the star.\n\n"
            "Yellow edges are new in this generation. Lit genes name the ringed vertices."
        )
    if isinstance(task.picture, Blocks):
        return (
            "Each run of tiles is one block. It scores most with every bit right, but otherwise "
            "more for each wrong bit, which lures a search to the deceived, all-wrong block.\n\n"
            "In unfinished blocks the right bits are darker. Lit genes have a pink frame."
        )
    if isinstance(task.picture, Spins):
        return (
            "Each bond wants its two spins alike, or unlike. One that does not get its way is "
            "frustrated, and glows.\n\nOn a lattice these are drawn as walls between the spins. A "
            "white dot is a square whose four bonds can never all be content, so a string of walls "
            "must end there. The optimum has the shortest strings. Lit genes are pink."
        )
    if isinstance(task.picture, Clauses):
        return "Each tile is a clause. A red one fails. Those that hold a lit variable are framed."
    if isinstance(task.picture, Levels):
        return (
            "The bottom row is the bits. A block above them scores its size if all its bits agree, "
            "so each level is built from two solved blocks of the level below."
        )
    if isinstance(task.picture, Points):
        return f"{task.picture.help}\n\nLit genes have a pink ring."
    return "Each tile is a gene, in reading order, darker for a larger value."


def optimum_figure(task: Task) -> Figure | None:
    """Draw an optimal solution of the task, or return None if none is known."""
    if task.graph:
        best_tree = exact_optimum(task.graph)
        return graph_figure(task.graph, best_tree.edges) if best_tree else None
    if task.optimal_genes is None:
        return None
    return solution_figure(task, task.optimal_genes)


def change_in_words(task: Task, genes: Ints, earlier: Ints) -> str:
    """Say how much a solution differs from an earlier one, as in "3 edges", or "" if not at all."""
    picture = task.picture
    if isinstance(picture, TreeOnGraph):
        is_changed = is_new_edge(picture.edges(genes), picture.edges(earlier))
        noun = "edge"
    else:
        is_changed = genes != earlier
        is_binary = task.cardinalities.max() == 2
        noun = "bit" if is_binary else "gene"
    return words.count(int(np.sum(is_changed)), noun) if is_changed.any() else ""
