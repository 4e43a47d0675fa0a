"""A quicker way to gene distances and linkage trees, for a search that builds trees by the hundred.

`distances.py` defines the distance between two genes, and `tree.py` the tree that clusters genes by
it. This module computes the same things in single precision, with the distances in a square matrix
instead of scipy's condensed form. scipy's clustering takes several times as long on small trees.
It also breaks ties differently, so exchanging one for the other would change what a seed gives.

The functions marked `@compiled` are compiled by numba. In them, `row(matrix, i)` and
`at(array, i)` are raw pointers to a row and to an element, which are indexed like arrays.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import squareform

from mfltga_core.base.arrays import Array, Floats, Ints
from mfltga_core.linkage.distances import gene_distances
from mfltga_core.linkage.tree import LinkageTree, tree_from_merges
from mfltga_core.native.compiler import compiled
from mfltga_core.native.pointers import at, count_bits, row

# A distance up to this is taken for the rounding error of single precision, and becomes 0.
_ROUNDING_ERROR = 1e-5


def square_distances(genes: Ints) -> Array:
    """Return the square matrix of gene distances. `genes` has one row for each individual."""
    if genes.max() > 1:
        return np.asarray(squareform(gene_distances(genes).astype(np.float32)))
    return _binary_gene_distances(np.ascontiguousarray(genes))


def square_tree(distances: Array, rng: np.random.Generator) -> LinkageTree:
    """Build a linkage tree from a square matrix of distances, breaking ties at random."""
    shuffled = rng.permutation(len(distances))
    children, heights = _nearest_neighbour_chain(distances, shuffled)
    return tree_from_merges(children, heights, shuffled)


@compiled
def _binary_gene_distances(genes: Ints) -> Array:
    """Return the square matrix of distances between genes that are all 0 or 1."""
    individuals, length = genes.shape
    # Each gene's values are packed into a column of 64-bit words, one bit for each individual.
    words = np.zeros(((individuals + 63) // 64, length), np.int64)
    ones = np.zeros(length, np.int64)  # for each gene, how many individuals have a 1
    for individual in range(individuals):
        for gene in range(length):
            words[individual >> 6, gene] |= np.int64(genes[individual, gene]) << (individual & 63)
            ones[gene] += genes[individual, gene]

    # An entropy is a sum of terms -p log p. They are tabulated by the count that gives the share p.
    shares = np.arange(individuals + 1) / individuals
    terms = (-shares * np.log(np.maximum(shares, 1e-12))).astype(np.float32)
    entropies = terms[ones] + terms[individuals - ones]

    both = np.zeros(length, np.int64)  # for each y, how many individuals have a 1 at x and at y
    distances = np.zeros((length, length), np.float32)
    for x in range(length):
        # numba frees an array after its last use by name, and a pointer does not count as a use.
        # Taking the pointer inside the loop keeps `terms` alive until the loop ends.
        term_of = at(terms, 0)
        both[:x] = 0
        for word in range(len(words)):
            bits = row(words, word)
            for y in range(x):
                both[y] += count_bits(bits[x] & bits[y])
        for y in range(x):
            only_x = ones[x] - both[y]
            only_y = ones[y] - both[y]
            neither = individuals - ones[x] - only_y
            joint_entropy = term_of[both[y]] + term_of[only_x] + term_of[only_y] + term_of[neither]
            distance = 2 - (entropies[x] + entropies[y]) / joint_entropy if joint_entropy > 0 else 0
            distances[x, y] = min(distance, 1) if distance > _ROUNDING_ERROR else 0
            distances[y, x] = distances[x, y]
    return distances


@compiled
def _nearest_neighbour_chain(distances_by_gene: Array, gene_order: Ints) -> tuple[Ints, Floats]:
    """Cluster genes by average linkage, and return a `LinkageTree`'s `children` and `heights`.

    The method follows a chain from a cluster to its nearest neighbour, from that to its own, and so
    on, until two are each other's nearest. It merges those, and goes on from the rest of the chain.

    The remaining clusters always fill the first rows and columns of a working matrix, and go by
    their row. It starts with the genes in `gene_order`, which thus decides ties.
    """
    length = len(gene_order)
    distances = np.empty((length, length), np.float32)
    for x in range(length):
        source = row(distances_by_gene, gene_order[x])
        target = row(distances, x)
        for y in range(length):
            target[y] = source[gene_order[y]]
        target[x] = np.inf  # No cluster is its own neighbour.
    node_of = gene_order.copy()  # for each cluster, its node in the tree
    sizes = np.ones(length, np.float32)  # for each cluster, how many genes it has
    chain = np.empty(length, np.int64)
    chain_length = 0
    children = np.empty((length - 1, 2), np.int64)
    heights = np.zeros(2 * length - 1)  # for each node

    for merge in range(length - 1):
        cluster_count = length - merge
        if chain_length == 0:
            chain[0] = 0
            chain_length = 1
        # Extend the chain until its tip is nearest to the cluster before it, which wins any tie.
        while True:
            tip = chain[chain_length - 1]
            from_tip = row(distances, tip)
            nearest = chain[chain_length - 2] if chain_length > 1 else tip
            least_distance = from_tip[nearest]
            for cluster in range(cluster_count):
                if from_tip[cluster] < least_distance:
                    least_distance = from_tip[cluster]
                    nearest = cluster
            if chain_length > 1 and nearest == chain[chain_length - 2]:
                break
            chain[chain_length] = nearest
            chain_length += 1
        chain_length -= 2

        # Merge the two. The result takes the lower of their rows, and the higher is freed.
        merged = min(tip, nearest)
        freed = max(tip, nearest)
        children[merge, 0] = node_of[merged]
        children[merge, 1] = node_of[freed]
        # Rounding must not put a node below its children, since the merges are sorted by height.
        heights[length + merge] = max(
            least_distance, heights[node_of[merged]], heights[node_of[freed]]
        )
        from_merged = row(distances, merged)
        from_freed = row(distances, freed)
        freed_share = sizes[freed] / (sizes[merged] + sizes[freed])
        for cluster in range(cluster_count):
            if cluster != merged and cluster != freed:
                difference = from_freed[cluster] - from_merged[cluster]
                mean_distance = from_merged[cluster] + freed_share * difference
                from_merged[cluster] = mean_distance
                distances[cluster, merged] = mean_distance
        node_of[merged] = length + merge
        sizes[merged] += sizes[freed]

        # Move the last cluster into the freed row and column, so that no gap is left.
        last = cluster_count - 1
        from_last = row(distances, last)
        for cluster in range(last):
            moved_distance = from_last[cluster] if cluster != freed else np.inf
            from_freed[cluster] = moved_distance
            distances[cluster, freed] = moved_distance
        node_of[freed] = node_of[last]
        sizes[freed] = sizes[last]
        for link in range(chain_length):
            chain[link] = freed if chain[link] == last else chain[link]

    # The chain finds merges out of order, so they are sorted by height and their nodes renumbered.
    by_height = np.argsort(heights[length:], kind="mergesort")
    new_number = np.arange(2 * length - 1)
    new_number[length + by_height] = np.arange(length, 2 * length - 1)
    sorted_children = new_number[children[by_height].ravel()].reshape(-1, 2)
    return sorted_children, heights[length:][by_height]
