from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import squareform

from mfltga_core.linkage.distances import gene_distances
from mfltga_core.linkage.tree import hierarchical_clustering, mask_count
from mfltga_core.problems.trap.task import Trap
from tests import plain
from tests.cases import seeds


def random_tree(length, seed):
    rng = np.random.default_rng(seed)
    genes = rng.integers(0, 3, (12, length))
    return genes, hierarchical_clustering(genes, rng)


@given(st.integers(2, 25), seeds)
def test_masks_are_all_nodes_but_the_root_with_the_last_merged_first(length, seed):
    _, tree = random_tree(length, seed)
    assert len(tree.masks) == mask_count(length) == 2 * length - 2
    assert tree.masks[: length - 2].tolist() == list(range(2 * length - 3, length - 1, -1))
    assert sorted(tree.masks[length - 2 :]) == list(range(length))
    assert [tree.genes(node).tolist() for node in tree.masks] == plain.masks_of(tree)


@given(st.integers(2, 12), seeds)
def test_each_merge_joins_the_clusters_that_are_closest_on_average(length, seed):
    genes, tree = random_tree(length, seed)
    distances = squareform(gene_distances(genes))

    def average(one, other):
        return distances[np.ix_(tree.genes(one), tree.genes(other))].mean()

    clusters = set(range(length))
    for merge, (left, right) in enumerate(tree.children.tolist()):
        closest = min(average(one, other) for one in clusters for other in clusters - {one})
        assert [average(left, right), closest] == pytest.approx([tree.heights[merge]] * 2)
        clusters = clusters - {left, right} | {length + merge}


def test_a_lone_gene_is_its_own_mask():
    assert plain.masks_of(random_tree(1, seed=0)[1]) == [[0]]


def test_scattered_blocks_are_found():
    trap, rng = Trap(4, 6, shuffle=3), np.random.default_rng(0)
    genes = rng.integers(0, 2, (200, 6))[:, trap.group_of] ^ (rng.random((200, 24)) < 0.1)
    masks = [sorted(mask) for mask in plain.masks_of(hierarchical_clustering(genes, rng))]
    assert all(block in masks for block in trap.blocks.tolist())


def test_ties_do_not_favour_neighbouring_genes():
    rng, same = np.random.default_rng(0), np.zeros((5, 4), int)
    firsts = Counter(frozenset(hierarchical_clustering(same, rng).children[0]) for _ in range(600))
    assert len(firsts) == 6
    assert min(firsts.values()) > 60
