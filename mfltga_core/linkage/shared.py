"""One linkage tree for all tasks, which the paper leaves to future work."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.spatial.distance import squareform

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.linkage.distances import gene_distances
from mfltga_core.linkage.tree import LinkageTree, shuffled_cluster, tree_from_merges


def averaged_distances(populations: Sequence[Ints], positions: Sequence[Ints]) -> Floats:
    """Between unified genes: the mean over the tasks that have both, or else 1.

    A task with fewer than two individuals has no say.
    """
    length = max(int(own.max()) for own in positions) + 1
    totals, counts = np.zeros((length, length)), np.zeros((length, length), np.int16)
    for genes, own in zip(populations, positions, strict=True):
        if len(genes) > 1:
            cells = np.ix_(own, own)
            totals[cells] += squareform(gene_distances(genes))
            counts[cells] += 1
    means = np.divide(totals, counts, out=np.ones_like(totals), where=counts > 0)
    np.fill_diagonal(means, 0)
    return means


def shared_trees(
    populations: Sequence[Ints], positions: Sequence[Ints], rng: np.random.Generator
) -> tuple[LinkageTree, ...]:
    """The one tree as each task sees it, without the genes that it does not have."""
    tree = shuffled_cluster(averaged_distances(populations, positions), rng)
    return tuple(_restricted(tree, own) for own in positions)


def _restricted(tree: LinkageTree, positions: Ints) -> LinkageTree:
    stand_ins = np.full(tree.length, -1)
    stand_ins[positions] = np.arange(len(positions))
    singles = stand_ins[tree.masks[-tree.length :]]
    children: list[tuple[int, int]] = []
    nodes, kept = stand_ins.tolist(), []
    for merge, (left, right) in enumerate(tree.children.tolist()):
        if min(nodes[left], nodes[right]) < 0:
            nodes.append(max(nodes[left], nodes[right]))
        else:
            nodes.append(len(positions) + len(children))
            children.append((nodes[left], nodes[right]))
            kept.append(merge)
    merges = np.array(children, np.int32).reshape(-1, 2)
    return tree_from_merges(merges, tree.heights[kept], singles[singles >= 0])
