"""Distances and average linkage on a square matrix, for a search that builds trees by the hundred.

scipy's takes several times as long on small trees, and breaks ties otherwise.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial.distance import squareform

from mfltga_core.base.arrays import Array, Floats, Ints
from mfltga_core.linkage.distances import gene_distances
from mfltga_core.linkage.tree import LinkageTree, tree_from_merges
from mfltga_core.native.compiler import compiled
from mfltga_core.native.pointers import count_bits, row

_ROUNDING = 1e-5  # in single precision


def square_distances(genes: Ints) -> Array:
    """As `gene_distances`."""
    if genes.max() > 1:
        return np.asarray(squareform(gene_distances(genes).astype(np.float32)))
    return _between_bits(np.ascontiguousarray(genes))


def square_tree(distances: Array, rng: np.random.Generator) -> LinkageTree:
    shuffled = rng.permutation(len(distances))
    return tree_from_merges(*_merges(distances, shuffled), shuffled)


@compiled
def _between_bits(genes: Ints) -> Array:
    rows, length = genes.shape
    words, ones = np.zeros(((rows + 63) // 64, length), np.int64), np.zeros(length, np.int64)
    for member in range(rows):
        for gene in range(length):
            words[member >> 6, gene] |= np.int64(genes[member, gene]) << (member & 63)
            ones[gene] += genes[member, gene]
    shares = np.arange(rows + 1) / rows
    terms = (-shares * np.log(np.maximum(shares, 1e-12))).astype(np.float32)
    entropies, both = terms[ones] + terms[rows - ones], np.zeros(length, np.int64)
    distances, term = np.zeros((length, length), np.float32), row(terms.reshape(1, -1), 0)
    for x in range(length):
        both[:x] = 0
        for word in range(len(words)):
            bits = row(words, word)
            for y in range(x):
                both[y] += count_bits(bits[x] & bits[y])
        for y in range(x):
            only_x, only_y = ones[x] - both[y], ones[y] - both[y]
            joint = term[both[y]] + term[only_x] + term[only_y] + term[rows - ones[x] - only_y]
            apart = 2 - (entropies[x] + entropies[y]) / joint if joint > 0 else 0
            distances[x, y] = distances[y, x] = min(apart, 1) if apart > _ROUNDING else 0
    return distances


@compiled
def _merges(given: Array, genes: Ints) -> tuple[Ints, Floats]:
    """By the chain of nearest neighbours. The last cluster moves into each gap."""
    length = len(genes)
    distances = np.empty((length, length), np.float32)
    for x in range(length):
        source, target = row(given, genes[x]), row(distances, x)
        for y in range(length):
            target[y] = source[genes[y]]
        target[x] = np.inf
    nodes, sizes, chain, links = (
        genes.copy(),
        np.ones(length, np.float32),
        np.empty(length, np.int64),
        0,
    )
    children, heights = np.empty((length - 1, 2), np.int64), np.zeros(2 * length - 1)
    for merge in range(length - 1):
        left = length - merge
        if links == 0:
            chain[0], links = 0, 1
        while True:
            one = chain[links - 1]
            near, other = row(distances, one), chain[links - 2] if links > 1 else one
            least = near[other]
            for y in range(left):
                if near[y] < least:
                    least, other = near[y], y
            if links > 1 and other == chain[links - 2]:
                break
            chain[links], links = other, links + 1
        links, one, other = links - 2, min(one, other), max(one, other)
        children[merge, 0], children[merge, 1] = nodes[one], nodes[other]
        heights[length + merge] = max(least, heights[nodes[one]], heights[nodes[other]])
        first, second, last = row(distances, one), row(distances, other), row(distances, left - 1)
        share = sizes[other] / (sizes[one] + sizes[other])
        for y in range(left):
            if y != one and y != other:
                first[y] = distances[y, one] = first[y] + share * (second[y] - first[y])
        nodes[one], sizes[one] = length + merge, sizes[one] + sizes[other]
        for y in range(left - 1):
            second[y] = distances[y, other] = last[y] if y != other else np.inf
        nodes[other], sizes[other] = nodes[left - 1], sizes[left - 1]
        for link in range(links):
            chain[link] = other if chain[link] == left - 1 else chain[link]
    order = np.argsort(heights[length:], kind="mergesort")
    renamed = np.arange(2 * length - 1)
    renamed[length + order] = np.arange(length, 2 * length - 1)
    return renamed[children[order].ravel()].reshape(-1, 2), heights[length:][order]
