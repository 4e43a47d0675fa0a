"""The linkage tree (Algorithm 1) and the crossover masks that it offers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import squareform

from mfltga_core.base.arrays import Array, Floats, Ints, KeepsReadOnly, read_only
from mfltga_core.linkage.distances import gene_distances
from mfltga_core.native.compiler import hot


@dataclass(frozen=True, eq=False)
class LinkageTree(KeepsReadOnly):
    """Node i below `length` is gene i; node length + j is the j-th merge; the last is the root."""

    children: Ints  # the two nodes that each merge joins
    heights: Floats  # the distance at which each merge was made
    order: Ints  # the genes, arranged so that every node's genes are consecutive
    starts: Ints  # where in `order` each node's genes begin
    sizes: Ints
    masks: Ints  # the nodes that a crossover tries, in turn

    @property
    def length(self) -> int:
        return len(self.order)

    def genes(self, node: int) -> Ints:
        return self.order[self.starts[node] : self.starts[node] + self.sizes[node]]


def mask_count(length: int) -> int:
    """Every node but the root. A lone gene is its own mask, so that a crossover is never free."""
    return max(2 * length - 2, 1)


def hierarchical_clustering(genes: Ints, rng: np.random.Generator) -> LinkageTree:
    """Algorithm 1, with average linkage, on one row of genes for each individual."""
    # Ties go by position, so shuffling makes them random: the genes' order gives nothing away.
    shuffled = rng.permutation(genes.shape[1])
    return cluster(gene_distances(genes[:, shuffled]), shuffled)


def random_tree(length: int, rng: np.random.Generator) -> LinkageTree:
    """Algorithm 1 on distances that know nothing."""
    return cluster(rng.random(length * (length - 1) // 2), rng.permutation(length))


def shuffled_cluster(distances: Floats, rng: np.random.Generator) -> LinkageTree:
    """From a square matrix, with ties broken at random."""
    shuffled = rng.permutation(len(distances))
    return cluster(squareform(distances[np.ix_(shuffled, shuffled)], checks=False), shuffled)


def cluster(distances: Floats, genes: Ints) -> LinkageTree:
    """Join the closest clusters until one is left. `genes` names the distances' rows."""
    merges = linkage(distances, "average") if len(genes) > 1 else np.empty((0, 4))
    node_of = np.append(genes, np.arange(len(genes), 2 * len(genes) - 1))
    return tree_from_merges(node_of[merges[:, :2].astype(np.intp)], merges[:, 2], genes)


def tree_from_merges(children: Ints, heights: Floats, single_genes: Ints) -> LinkageTree:
    """Masks run from the last merge to the first, then through `single_genes`."""
    length = len(single_genes)
    children = np.array(children, np.int32, order="C")
    order = np.empty(length, np.int32)
    starts, sizes = np.zeros(2 * length - 1, np.int32), np.ones(2 * length - 1, np.int32)
    _arrange(children, order, starts, sizes)
    masks = np.append(np.arange(2 * length - 3, length - 1, -1), single_genes)
    arrays: list[Array] = [children, heights, order, starts, sizes, masks]
    return LinkageTree(*(read_only(array) for array in arrays))


@hot
def _arrange(children: Ints, order: Ints, starts: Ints, sizes: Ints) -> None:
    length = len(order)
    for merge in range(length - 1):
        sizes[length + merge] = sizes[children[merge, 0]] + sizes[children[merge, 1]]
    for merge in range(length - 2, -1, -1):
        left, right = children[merge, 0], children[merge, 1]
        starts[left] = starts[length + merge]
        starts[right] = starts[left] + sizes[left]
    for gene in range(length):
        order[starts[gene]] = gene
