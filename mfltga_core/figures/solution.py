"""Which picture each problem's solutions get. A new problem registers its own here."""

from __future__ import annotations

from collections.abc import Collection
from functools import singledispatch

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.figures import words
from mfltga_core.figures.blocks import string_figure, trap_figure
from mfltga_core.figures.drawing import Figure
from mfltga_core.figures.graph import graph_figure, new_edges
from mfltga_core.problems.cluspt.task import CluSPT
from mfltga_core.problems.task import Task
from mfltga_core.problems.trap import Trap


@singledispatch
def solution_figure(
    task: Task, genes: Ints, earlier: Ints | None = None, lit: Collection[int] = ()
) -> Figure:
    """`lit` genes stand out. Where a picture can, it marks what differs from `earlier`."""
    return string_figure(task, genes, lit)


@solution_figure.register(Trap)
def _(task: Trap, genes: Ints, earlier: Ints | None = None, lit: Collection[int] = ()) -> Figure:
    return trap_figure(task, genes, lit)


@solution_figure.register(CluSPT)
def _(task: CluSPT, genes: Ints, earlier: Ints | None = None, lit: Collection[int] = ()) -> Figure:
    vertices = {int(vertex) for gene in lit for vertex in task.vertices_of(gene, genes)}
    earlier_edges = None if earlier is None else task.edges(earlier)
    return graph_figure(task.graph, task.edges(genes), earlier_edges, vertices)


def solution_help(task: Task) -> str:
    if isinstance(task, CluSPT):
        return (
            "The tree must join every vertex and stay connected inside each cluster (a coloured "
            "patch). Its cost is the sum of the path lengths from the source, the star.\n\n"
            "Yellow edges are new in this generation. Lit genes name the ringed vertices."
        )
    if isinstance(task, Trap):
        return (
            "Each run of tiles is one block. It scores most with every bit right, but otherwise "
            "more for each wrong bit, which lures a search to the deceived, all-wrong block.\n\n"
            "In unfinished blocks the right bits are darker. Lit genes have a pink frame."
        )
    return "Each tile is a gene, in reading order, darker for a larger value."


def optimum_figure(task: Task) -> Figure | None:
    if isinstance(task, CluSPT):
        return graph_figure(task.graph, task.best_possible.edges) if task.best_possible else None
    return None if task.optimal_genes is None else solution_figure(task, task.optimal_genes)


def change_in_words(task: Task, genes: Ints, earlier: Ints) -> str:
    """Such as "3 edges"; empty if the two solutions are the same."""
    if isinstance(task, CluSPT):
        changed, noun = new_edges(task.edges(genes), task.edges(earlier)), "edge"
    else:
        changed, noun = genes != earlier, "bit" if task.cardinalities.max() == 2 else "gene"
    return words.count(int(np.sum(changed)), noun) if changed.any() else ""
