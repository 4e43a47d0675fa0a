"""The crossover and mutation of C-MFEA, a multitask genetic algorithm on strings of genes.

They work on the *unified* genes: one genome, in which each task has the positions of its own genes
(see `engine/space.py`). Mutation has a form of its own for tasks whose solution is a tree in a
graph with clusters of vertices. Such a task's genes are, in this order:

- for each cluster, a *Prüfer string*, which is n - 2 numbers that stand for a tree on n nodes;
- one more Prüfer string, for the tree that joins the clusters;
- for each cluster, its *connector*: the vertex at which edges from other clusters attach.

docs/algorithm.md describes this as the `cayley` encoding. numba compiles the functions here, and
`random_below(rng, n)` draws a whole number from 0 to n - 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Ints
from mfltga_core.engine.evaluation import TaskTables, padded
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.native.compiler import inlined
from mfltga_core.native.pointers import Pointer, copy, row
from mfltga_core.native.random import random_below, uniform


class StringLayout(NamedTuple):
    """What mutation needs to know about the genome."""

    cardinalities: Ints  # The number of values of each unified gene.
    cluster_counts: Ints  # One for each task, which is 0 if the task has no Prüfer strings.
    # A row for each task: where among its genes each string starts, and then the connectors.
    string_starts: Ints

    @classmethod
    def from_space(cls, space: UnifiedSpace) -> StringLayout:
        cluster_sizes = [task.prufer_sizes for task in space.tasks]
        return cls(
            cardinalities=space.cardinalities,
            cluster_counts=np.array([len(sizes) for sizes in cluster_sizes], np.int64),
            string_starts=padded([_string_starts(sizes) for sizes in cluster_sizes], np.int32),
        )


def _string_starts(cluster_sizes: Sequence[int]) -> Ints:
    tree_sizes = [*cluster_sizes, len(cluster_sizes)]
    string_lengths = [max(size - 2, 0) for size in tree_sizes]
    return np.cumsum([0, *string_lengths])


@inlined
def one_point_crossover(
    head: Pointer, tail: Pointer, cut: int, length: int, child: Pointer
) -> None:
    """Give the child the genes of `head` before `cut`, and those of `tail` from there on."""
    copy(tail, child, length)
    copy(head, child, cut)


@inlined
def mutate_string(
    layout: StringLayout,
    tables: TaskTables,
    task: int,
    genes: Pointer,
    rate: float,
    is_crossed: bool,
    rng: Pointer,
) -> None:
    """Mutate a child's unified genes in place, as far as they belong to its task.

    Each Prüfer string mutates with the chance `rate`: two of its genes change places, and its
    cluster's connector is drawn again. In a child that was not crossed, one string mutates for
    certain. If the task has no such strings, each gene is drawn again with the chance `rate`.
    """
    positions = row(tables.positions, task)
    length = tables.lengths[task]
    cluster_count = layout.cluster_counts[task]
    if cluster_count == 0:
        for gene in range(length):
            if uniform(rng) < rate:
                genes[positions[gene]] = random_below(rng, layout.cardinalities[positions[gene]])
        return

    certain_string = -1 if is_crossed else random_below(rng, cluster_count + 1)
    for string in range(cluster_count + 1):
        if string == certain_string or uniform(rng) < rate:
            start = layout.string_starts[task, string]
            size = layout.string_starts[task, string + 1] - start
            if size > 1:
                first = random_below(rng, size)
                second = (first + 1 + random_below(rng, size - 1)) % size
                one = positions[start + first]
                other = positions[start + second]
                genes[one], genes[other] = genes[other], genes[one]
            if string < cluster_count:  # The last string joins the clusters, and has no connector.
                connector = positions[length - cluster_count + string]
                genes[connector] = random_below(rng, layout.cardinalities[connector])
