"""The linkage tree, which groups genes by how strongly they depend on each other.

Every gene starts as a cluster of its own, and the two closest clusters are merged until one is
left. The distance between two clusters is the mean distance between their genes, which is known as
average linkage; `distances.py` defines the distance between genes. This is Algorithm 1 of the paper
by Binh et al. (see docs/algorithm.md).

Each node of the tree but the root serves as a mask: a set of genes that a crossover swaps between
two parents as one piece.
"""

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
    """A binary tree over L genes, which has L - 1 merges and 2L - 1 nodes.

    Nodes 0 to L - 1 are the genes themselves. Node L + j is made by merge j, so the last node is
    the root.
    """

    children: Ints  # for each merge, a row with the two nodes that it joins
    heights: Floats  # for each merge, the distance between those two nodes
    order: Ints  # the genes, arranged so that every node's genes are consecutive
    starts: Ints  # for each node, where its genes begin in `order`
    sizes: Ints  # for each node, how many genes it has
    masks: Ints  # the nodes that a crossover tries, in the order in which it tries them

    @property
    def length(self) -> int:
        """The number of genes."""
        return len(self.order)

    def genes(self, node: int) -> Ints:
        """Return the genes below a node."""
        return self.order[self.starts[node] : self.starts[node] + self.sizes[node]]


def mask_count(length: int) -> int:
    """Return how many masks a tree over `length` genes has: one for each node but the root.

    A lone gene is its own mask, so that a crossover always has something to evaluate.
    """
    return max(2 * length - 2, 1)


def hierarchical_clustering(genes: Ints, rng: np.random.Generator) -> LinkageTree:
    """Learn a tree from a population. `genes` has one row for each individual."""
    # scipy breaks ties by position. Shuffling makes them fall at random, so that the tree gains
    # nothing from a problem whose related genes happen to be neighbours.
    shuffled = rng.permutation(genes.shape[1])
    return _average_linkage(gene_distances(genes[:, shuffled]), shuffled)


def random_tree(length: int, rng: np.random.Generator) -> LinkageTree:
    """Build a tree over `length` genes from random distances."""
    pair_count = length * (length - 1) // 2
    distances = rng.random(pair_count)
    return _average_linkage(distances, rng.permutation(length))


def tree_from_distances(distances: Floats, rng: np.random.Generator) -> LinkageTree:
    """Build a tree from a square matrix of distances between genes, breaking ties at random."""
    shuffled = rng.permutation(len(distances))
    condensed = squareform(distances[np.ix_(shuffled, shuffled)], checks=False)
    return _average_linkage(condensed, shuffled)


def _average_linkage(distances: Floats, gene_of_row: Ints) -> LinkageTree:
    """Merge the closest clusters until one is left.

    `distances` is in scipy's condensed form: the upper triangle of a square matrix, row by row.
    `gene_of_row` says which gene each row of that matrix stands for.
    """
    length = len(gene_of_row)
    # scipy gives a row for each merge: the two clusters, their distance and the merged size.
    merges = linkage(distances, "average") if length > 1 else np.empty((0, 4))
    node_of_cluster = np.append(gene_of_row, np.arange(length, 2 * length - 1))
    children = node_of_cluster[merges[:, :2].astype(np.intp)]
    return tree_from_merges(children, merges[:, 2], gene_of_row)


def tree_from_merges(children: Ints, heights: Floats, single_genes: Ints) -> LinkageTree:
    """Complete a tree from its `children` and `heights`, as `LinkageTree` describes them.

    The masks run from the last merge below the root to the first merge. Then come the masks of one
    gene each, in the order of `single_genes`, which lists every gene once.
    """
    length = len(single_genes)
    node_count = 2 * length - 1
    children = np.array(children, np.int32, order="C")
    order = np.empty(length, np.int32)
    starts = np.zeros(node_count, np.int32)
    sizes = np.ones(node_count, np.int32)
    _lay_out_nodes(children, order, starts, sizes)
    root = node_count - 1
    merged_nodes = np.arange(root - 1, length - 1, -1)
    masks = np.append(merged_nodes, single_genes)
    arrays: list[Array] = [children, heights, order, starts, sizes, masks]
    return LinkageTree(*(read_only(array) for array in arrays))


@hot
def _lay_out_nodes(children: Ints, order: Ints, starts: Ints, sizes: Ints) -> None:
    """Fill in `sizes` from the leaves up, then `starts` from the root down, and then `order`."""
    length = len(order)
    for merge in range(length - 1):
        sizes[length + merge] = sizes[children[merge, 0]] + sizes[children[merge, 1]]
    for merge in range(length - 2, -1, -1):
        left, right = children[merge, 0], children[merge, 1]
        starts[left] = starts[length + merge]
        starts[right] = starts[left] + sizes[left]
    for gene in range(length):
        order[starts[gene]] = gene
