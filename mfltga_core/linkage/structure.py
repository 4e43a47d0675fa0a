"""A task's true structure: the tree that it implies, and how near another tree comes to it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from mfltga_core.base.arrays import Array, Flags, Floats, Ints
from mfltga_core.linkage.tree import LinkageTree, shuffled_cluster
from mfltga_core.native.compiler import compiled


class Structure:
    """Groups of genes that belong together. They may overlap, and need not cover every gene."""

    def __init__(self, groups: Sequence[Ints], length: int) -> None:
        owners = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        cells = np.ones(len(owners), np.float32), (owners, np.concatenate(groups))
        self._members = csr_array(cells, (len(groups), length))

    @cached_property
    def linked(self) -> Flags:
        """For each two genes, whether a group holds both."""
        return np.ascontiguousarray(self._shared.astype(np.bool_).toarray())

    @property
    def _shared(self) -> csr_array:
        return self._members.T @ self._members

    def tree(self, rng: np.random.Generator) -> LinkageTree:
        """Genes join by how many groups they share.

        Separate sets then join the largest one by one, so that two of them never meet in a
        smaller subtree than one set fills.
        """
        shared = self._shared
        count, sets = connected_components(shared)
        turns = np.argsort(np.argsort(-np.bincount(sets), kind="stable"))[sets]
        distances: Array = 0.9 + 0.1 / count * np.maximum.outer(turns, turns)
        distances[sets[:, None] == sets] = 0.8
        links = shared.tocoo()
        distances[links.coords] = 0.6 - 0.4 * links.data / links.data.max()
        return shuffled_cluster(distances, rng)

    def score(self, tree: LinkageTree) -> float | None:
        """The chance that two linked genes meet in a smaller subtree than two others.

        A tie counts half. None if there are no pairs of one kind or the other.
        """
        meetings = np.empty(tree.length - 1, np.int32)
        meetings[tree.starts[tree.children[:, 1]] - 1] = tree.sizes[tree.length :]
        others, linked = _pairs_by_meeting(np.array(tree.order), meetings, self.linked)
        if not (others.any() and linked.any()):
            return None
        later = others.sum() - others.cumsum() + others / 2
        return float(linked @ later / (linked.sum() * others.sum()))


@compiled
def _pairs_by_meeting(order: Ints, meetings: Ints, linked: Flags) -> Floats:
    """Two leaves meet in the largest of the subtrees in which neighbours between them meet."""
    counts = np.zeros((2, len(order) + 1))
    for first in range(len(order)):
        size, row = 0, linked[order[first]]
        for second in range(first + 1, len(order)):
            size = max(size, meetings[second - 1])
            counts[int(row[order[second]]), size] += 1
    return counts
