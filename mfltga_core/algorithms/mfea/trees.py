"""E-MFEA's individuals and operators.

An individual is a tree for each unified cluster and one over the clusters, each as an array of
parents with node 0 as its root, and then a connector for each cluster. A task owns the first so
many nodes of each tree. These form a subtree because no node's parent lies beyond the smallest
task that has the node.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import GENE, Ints
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.pointers import Pointer, at, copy, row
from mfltga_core.native.random import below, uniform
from mfltga_core.problems.graphs.prufer import prufer_string


class Forest(NamedTuple):
    """The shape that all individuals share. The last tree is the one over the clusters."""

    sizes: Ints  # of each tree in each task, a row for each task; 0 if it lacks that cluster
    starts: Ints  # of each tree in an individual, and then of the connectors
    limits: Ints  # the values that each entry may take lie below these
    work: Ints

    @classmethod
    def of(cls, cluster_sizes: Sequence[Ints]) -> Forest:
        sizes = np.zeros(
            (len(cluster_sizes), max(map(len, cluster_sizes), default=0) + 1), np.int64
        )
        for task, own in enumerate(cluster_sizes):
            sizes[task, : len(own)], sizes[task, -1] = own, len(own)
        levels = [np.unique(tree[tree > 0]) for tree in sizes.T]
        limits = [np.repeat(level, np.diff(level, prepend=0)) for level in levels]
        starts = np.cumsum([0, *map(len, limits)])
        shared = np.array([level[0] for level in levels[:-1]], np.int64)
        work = np.zeros(14 * sizes.max(initial=1), np.int32)
        return cls(sizes, starts, np.concatenate([*limits, shared]), work)

    def random(self, count: int, rng: np.random.Generator) -> Ints:
        """Level by level, in random order, each node hangs on a random earlier one."""
        individuals = rng.integers(0, self.limits, (count, len(self.limits)), dtype=GENE)
        for start, stop in zip(self.starts, self.starts[1:], strict=False):
            keys = self.limits[start:stop] + rng.random((count, stop - start))
            keys[:, 0] = 0
            order = np.argsort(keys, axis=1)
            earlier = (rng.random(order.shape) * np.arange(stop - start)).astype(np.int64)
            parents = np.take_along_axis(order, earlier, axis=1)
            np.put_along_axis(individuals[:, start:stop], order, parents, axis=1)
        return individuals

    def holds(self, individuals: Ints) -> bool:
        """Whether every entry is in range and every node's ancestors end at the root."""
        if not ((individuals >= 0) & (individuals < self.limits)).all():
            return False
        for start, stop in zip(self.starts, self.starts[1:], strict=False):
            ancestors = individuals[:, start:stop]
            for _ in range(int(stop - start).bit_length()):
                ancestors = np.take_along_axis(ancestors, ancestors, axis=1)
            if ancestors.any() or individuals[:, start].any():
                return False
        return True


@hot
def cross_trees(forest: Forest, one: Pointer, other: Pointer, child: Pointer, rng: Pointer) -> None:
    copy(one, child, len(forest.limits))
    for tree in range(len(forest.starts) - 1):
        start, size = forest.starts[tree], forest.starts[tree + 1] - forest.starts[tree]
        first, second, done = at(one, start), at(other, start), 1
        if _equal(first, second, size):
            continue
        while done < size:  # the shared part first
            limit = forest.limits[start + done]
            _random_prim(first, second, done, limit, at(child, start), at(forest.work, 0), rng)
            done = limit
    for connector in range(forest.starts[-1], len(forest.limits)):
        if one[connector] != other[connector] and uniform(rng) < 0.5:
            child[connector] = other[connector]


@inlined
def _random_prim(
    one: Pointer,
    other: Pointer,
    done: int,
    limit: int,
    child: Pointer,
    work: Pointer,
    rng: Pointer,
) -> None:
    """Join the nodes from `done` to `limit` to those before, by edges of either parent."""
    # Arcs 2i and 2i + 1 are the two directions of an edge.
    heads, ends = at(work, 0), at(work, limit)
    following, frontier = at(work, 5 * limit), at(work, 9 * limit)
    for node in range(limit):
        heads[node] = -1
    arcs = waiting = 0
    for node in range(done, limit):
        child[node] = -1
        for side in range(1 + (other[node] != one[node] and one[other[node]] != node)):
            parent = other[node] if side else one[node]
            ends[arcs], following[arcs], heads[parent] = node, heads[parent], arcs
            ends[arcs + 1], following[arcs + 1], heads[node] = parent, heads[node], arcs + 1
            frontier[waiting] = arcs
            waiting += parent < done
            arcs += 2
    while waiting:
        place = below(rng, waiting) if waiting > 1 else 0
        arc, waiting = frontier[place], waiting - 1
        frontier[place], node = frontier[waiting], ends[arc]
        if child[node] < 0:
            child[node], arc = ends[arc ^ 1], heads[node]
            while arc >= 0:
                frontier[waiting] = arc
                waiting += child[ends[arc]] < 0
                arc = following[arc]


@hot
def mutate_trees(forest: Forest, individual: Pointer, rng: Pointer) -> None:
    """In one tree, add an edge and drop another from its cycle. A cluster gets a new connector."""
    tree = below(rng, len(forest.starts) - 1)
    start, size = forest.starts[tree], forest.starts[tree + 1] - forest.starts[tree]
    connector = forest.starts[-1] + tree
    if connector < len(forest.limits):
        individual[connector] = below(rng, forest.limits[connector])
    if size < 2:
        return
    parents, limits = at(individual, start), at(forest.limits, start)
    node = 1 + below(rng, size - 1)
    other = (node + 1 + below(rng, limits[node] - 1)) % limits[node]
    if _is_ancestor(parents, node, other):
        node, other = other, node
    choices, above = 0, node
    while limits[above] == limits[node] and not _is_ancestor(parents, above, other):
        choices, above = choices + 1, parents[above]
    for _ in range(1 + below(rng, choices)):  # turn the path round, up to the dropped edge
        above = parents[node]
        parents[node], other, node = other, node, above


@hot
def restrict(
    forest: Forest, task: int, individual: Pointer, model: Pointer, use_model: bool, genes: Pointer
) -> None:
    """Write the task's part as `cayley` genes. Those of the model may be in place already."""
    sizes, written = row(forest.sizes, task), 0
    clusters = sizes[len(forest.starts) - 2]
    for tree in range(len(forest.starts) - 1):
        parents, size = at(individual, forest.starts[tree]), sizes[tree]
        if size > 2:
            if not (use_model and _equal(parents, at(model, forest.starts[tree]), size)):
                prufer_string(parents, size, at(genes, written), at(forest.work, 0))
            written += size - 2
    copy(at(individual, forest.starts[-1]), at(genes, written), clusters)


@hot
def restrict_all(forest: Forest, task: int, individuals: Ints, genes: Ints) -> None:
    for index in range(len(individuals)):
        individual = row(individuals, index)
        restrict(forest, task, individual, individual, False, row(genes, index))


@inlined
def _equal(one: Pointer, other: Pointer, size: int) -> bool:
    differences = 0
    for i in range(size):
        differences += one[i] != other[i]
    return differences == 0


@inlined
def _is_ancestor(parents: Pointer, ancestor: int, node: int) -> bool:
    while node != ancestor and node != 0:
        node = parents[node]
    return node == ancestor
