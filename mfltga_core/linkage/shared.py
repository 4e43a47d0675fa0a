"""One linkage tree for all the tasks that are solved together, instead of one for each.

A linkage tree groups genes that depend on each other (see `tree.py`). The paper by Binh et al.
leaves sharing one to future work. Tasks may differ in length, so their genes are lined up in one
"unified" genome, of which each task reads a part (see `engine/space.py`).

The functions here take two lists with an entry for each task. `populations` holds the task's
individuals, one row each, with a column for each of the task's own genes. `positions` holds, for
each of those genes, its index in the unified genome.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import squareform

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.linkage.distances import gene_distances
from mfltga_core.linkage.tree import LinkageTree, tree_from_distances, tree_from_merges

_ABSENT = -1  # in place of a node none of whose genes the task has


def averaged_distances(populations: Sequence[Ints], positions: Sequence[Ints]) -> Floats:
    """Return the square matrix of distances between unified genes, averaged over the tasks.

    A task counts if it has both genes and at least two individuals. If none does, the distance is
    1, as for independent genes.
    """
    length = max(int(task_positions.max()) for task_positions in positions) + 1
    totals = np.zeros((length, length))
    task_counts = np.zeros((length, length), np.int16)
    for genes, task_positions in zip(populations, positions, strict=True):
        if len(genes) > 1:
            cells = np.ix_(task_positions, task_positions)
            totals[cells] += squareform(gene_distances(genes))
            task_counts[cells] += 1
    means = np.divide(totals, task_counts, out=np.ones_like(totals), where=task_counts > 0)
    np.fill_diagonal(means, 0)
    return means


def shared_trees(
    populations: Sequence[Ints], positions: Sequence[Ints], rng: np.random.Generator
) -> tuple[LinkageTree, ...]:
    """Build one tree over the unified genes, and return each task's part of it."""
    tree = tree_from_distances(averaged_distances(populations, positions), rng)
    return tuple(_restrict_to_task(tree, task_positions) for task_positions in positions)


def _restrict_to_task(tree: LinkageTree, task_positions: Ints) -> LinkageTree:
    """Remove the genes that a task lacks from the tree, and number the rest as the task does."""
    task_length = len(task_positions)
    task_gene_of = np.full(tree.length, _ABSENT)
    task_gene_of[task_positions] = np.arange(task_length)

    new_node_of = task_gene_of.tolist()  # for each node of `tree`; it grows by one for each merge
    new_children: list[tuple[int, int]] = []
    kept_merges = []
    for merge, (left, right) in enumerate(tree.children.tolist()):
        new_left, new_right = new_node_of[left], new_node_of[right]
        if new_left == _ABSENT:
            new_node_of.append(new_right)
        elif new_right == _ABSENT:
            new_node_of.append(new_left)
        else:
            new_node_of.append(task_length + len(new_children))
            new_children.append((new_left, new_right))
            kept_merges.append(merge)

    children = np.array(new_children, np.int32).reshape(-1, 2)
    # A tree's list of masks ends with the single genes, whose order is kept.
    single_genes = task_gene_of[tree.masks[-tree.length :]]
    single_genes = single_genes[single_genes != _ABSENT]
    return tree_from_merges(children, tree.heights[kept_merges], single_genes)
