"""The dependencies that a problem is known to have, as a yardstick for learnt linkage trees.

Many test problems are built from "true groups" of genes that act together, such as the bits of one
block of a trap function. Two genes are linked if some group holds both. A linkage tree (see
`tree.py`) is a search's estimate of that structure. This module builds the tree that the true
groups imply, and scores how near another tree comes to them.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from mfltga_core.base.arrays import Array, Flags, Floats, Ints
from mfltga_core.linkage.tree import LinkageTree, tree_from_distances
from mfltga_core.native.compiler import compiled

# The true tree is clustered from made-up distances, in three bands that do not overlap. A component
# is a set of genes that are connected through links.
_LINKED_DISTANCE = 0.6  # less up to `_LINKED_RANGE`, for genes that share the most groups
_LINKED_RANGE = 0.4
_SAME_COMPONENT_DISTANCE = 0.8
_OTHER_COMPONENT_DISTANCE = 0.9  # plus up to `_OTHER_COMPONENT_RANGE`, for the smallest component
_OTHER_COMPONENT_RANGE = 0.1


class Structure:
    """The true groups of a problem's genes. They may overlap, and need not cover every gene."""

    def __init__(self, groups: Sequence[Ints], length: int) -> None:
        """Take the genes of each group, and the problem's number of genes."""
        group_indices = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        gene_indices = np.concatenate(groups)
        ones = np.ones(len(group_indices), np.float32)
        # This has a row for each group, with a 1 in the column of each of its genes.
        self._membership = csr_array((ones, (group_indices, gene_indices)), (len(groups), length))

    @cached_property
    def linked(self) -> Flags:
        """A square matrix that says, for each two genes, whether some group holds both."""
        return np.ascontiguousarray(self._shared_group_counts.astype(np.bool_).toarray())

    @property
    def _shared_group_counts(self) -> csr_array:
        return self._membership.T @ self._membership

    def tree(self, rng: np.random.Generator) -> LinkageTree:
        """Build the true tree, in which genes join sooner the more groups they share.

        Separate components then join the largest one by one. So genes of two components never meet
        in a smaller subtree than any one component fills.
        """
        shared_counts = self._shared_group_counts
        component_count, component_of = connected_components(shared_counts)
        largest_first = np.argsort(-np.bincount(component_of), kind="stable")
        rank_of_gene = np.argsort(largest_first)[component_of]  # 0 in the largest component
        later_rank = np.maximum.outer(rank_of_gene, rank_of_gene)
        step_per_rank = _OTHER_COMPONENT_RANGE / component_count
        distances: Array = _OTHER_COMPONENT_DISTANCE + step_per_rank * later_rank
        distances[component_of[:, None] == component_of] = _SAME_COMPONENT_DISTANCE
        links = shared_counts.tocoo()
        distances[links.coords] = _LINKED_DISTANCE - _LINKED_RANGE * links.data / links.data.max()
        return tree_from_distances(distances, rng)

    def score(self, tree: LinkageTree) -> float | None:
        """Return the chance that a linked pair meets in a smaller subtree than an unlinked pair.

        Two genes meet in the smallest subtree that holds both. A tie counts half, so a random tree
        scores about 0.5. The result is None if all pairs are linked, or none is.
        """
        # Each merge is where one pair of neighbours in `tree.order` meets: the first gene of its
        # right child, and the gene before that.
        neighbour_meeting_sizes = np.empty(tree.length - 1, np.int32)
        right_child_starts = tree.starts[tree.children[:, 1]]
        neighbour_meeting_sizes[right_child_starts - 1] = tree.sizes[tree.length :]
        unlinked_counts, linked_counts = _count_pairs_by_meeting_size(
            np.array(tree.order), neighbour_meeting_sizes, self.linked
        )
        if not (unlinked_counts.any() and linked_counts.any()):
            return None
        unlinked_in_larger = unlinked_counts.sum() - unlinked_counts.cumsum()
        wins = linked_counts @ (unlinked_in_larger + unlinked_counts / 2)
        return float(wins / (linked_counts.sum() * unlinked_counts.sum()))


@compiled
def _count_pairs_by_meeting_size(
    order: Ints, neighbour_meeting_sizes: Ints, linked: Flags
) -> Floats:
    """Count the pairs of genes that meet in a subtree of each size: unlinked, then linked.

    Two genes meet in the largest of the subtrees in which the neighbours between them meet.
    """
    counts = np.zeros((2, len(order) + 1))
    for first in range(len(order)):
        is_linked_to_first = linked[order[first]]
        size = 0
        for second in range(first + 1, len(order)):
            size = max(size, neighbour_meeting_sizes[second - 1])
            counts[int(is_linked_to_first[order[second]]), size] += 1
    return counts
