"""The individuals of E-MFEA, a multitask genetic algorithm on trees, and how they are varied.

Each task asks for a spanning tree of a graph whose vertices are grouped in clusters. An individual
is one row of numbers that answers all the tasks at once. It holds, in this order:

- a tree for each cluster, on as many nodes as that cluster has in any task;
- a tree that joins the clusters;
- for each cluster its *connector*: the vertex at which edges from other clusters attach.

A tree is stored as each node's parent, and node 0 is the root. A task in which a cluster has n
vertices reads just the first n nodes. So the tasks' sizes cut a tree's nodes into *layers*: the
first is in every task that has the tree, and each later one is in fewer. A node's parent always
lies in the same layer or an earlier one, which makes whatever a task reads a tree too.

numba compiles the functions below the class. `at` and `row` give pointers into arrays, and
`random_below(rng, n)` draws a whole number from 0 to n - 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import GENE, Ints
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.pointers import Pointer, at, copy, row
from mfltga_core.native.random import random_below, uniform
from mfltga_core.problems.graphs.prufer import prufer_string

# `_join_layer` needs this many entries of scratch space for each node of a tree.
_SCRATCH_PER_NODE = 14


class ForestLayout(NamedTuple):
    """Where the trees and the connectors lie in an individual, which is the same for all."""

    # Entry [task, tree] is how many of that tree's nodes the task reads: 0 if it lacks the cluster.
    sizes: Ints
    # Where each tree starts, and lastly where the connectors start.
    starts: Ints
    # Each entry of an individual is below its limit. For a node, that is the end of its layer.
    limits: Ints
    scratch: Ints

    @classmethod
    def from_cluster_sizes(cls, cluster_sizes: Sequence[Ints]) -> ForestLayout:
        """Make the layout from the sizes of each task's clusters."""
        tree_count = max(map(len, cluster_sizes), default=0) + 1
        sizes = np.zeros((len(cluster_sizes), tree_count), np.int64)
        for task, own_sizes in enumerate(cluster_sizes):
            sizes[task, : len(own_sizes)] = own_sizes
            sizes[task, -1] = len(own_sizes)
        layer_ends = [np.unique(tree_sizes[tree_sizes > 0]) for tree_sizes in sizes.T]
        node_limits = [np.repeat(ends, np.diff(ends, prepend=0)) for ends in layer_ends]
        # A connector lies in its cluster's first layer, so that every task has that vertex.
        connector_limits = np.array([ends[0] for ends in layer_ends[:-1]], np.int64)
        return cls(
            sizes=sizes,
            starts=np.cumsum([0, *map(len, node_limits)]),
            limits=np.concatenate([*node_limits, connector_limits]),
            scratch=np.zeros(_SCRATCH_PER_NODE * sizes.max(initial=1), np.int32),
        )

    def random_individuals(self, count: int, rng: np.random.Generator) -> Ints:
        """Draw individuals, one to a row.

        A tree's nodes are shuffled within each layer, and each then hangs on a random earlier one.
        """
        # Of this first draw, only the connectors remain.
        individuals = rng.integers(0, self.limits, (count, len(self.limits)), dtype=GENE)
        for start, stop in pairwise(self.starts):
            sort_keys = self.limits[start:stop] + rng.random((count, stop - start))
            sort_keys[:, 0] = 0  # The root comes first.
            order = np.argsort(sort_keys, axis=1)
            earlier_places = (rng.random(order.shape) * np.arange(stop - start)).astype(np.int64)
            parents = np.take_along_axis(order, earlier_places, axis=1)
            np.put_along_axis(individuals[:, start:stop], order, parents, axis=1)
        return individuals

    def are_valid(self, individuals: Ints) -> bool:
        """Return whether every entry is in range and every node's ancestors end at the root."""
        if not ((individuals >= 0) & (individuals < self.limits)).all():
            return False
        for start, stop in pairwise(self.starts):
            ancestors = individuals[:, start:stop]
            # Each round looks twice as far up, so in a tree all end at node 0.
            for _ in range(int(stop - start).bit_length()):
                ancestors = np.take_along_axis(ancestors, ancestors, axis=1)
            if ancestors.any() or individuals[:, start].any():
                return False
        return True


@hot
def cross_trees(
    forest: ForestLayout, one: Pointer, other: Pointer, child: Pointer, rng: Pointer
) -> None:
    """Write a child that takes each of its edges and connectors from `one` or from `other`."""
    copy(one, child, len(forest.limits))
    for tree in range(len(forest.starts) - 1):
        start = forest.starts[tree]
        size = forest.starts[tree + 1] - start
        one_tree = at(one, start)
        other_tree = at(other, start)
        if _are_equal(one_tree, other_tree, size):
            continue
        child_tree = at(child, start)
        scratch = at(forest.scratch, 0)
        layer_start = 1  # The root is in place already.
        while layer_start < size:
            layer_end = forest.limits[start + layer_start]
            _join_layer(one_tree, other_tree, layer_start, layer_end, child_tree, scratch, rng)
            layer_start = layer_end
    for connector in range(forest.starts[-1], len(forest.limits)):
        if one[connector] != other[connector] and uniform(rng) < 0.5:
            child[connector] = other[connector]


@inlined
def _join_layer(
    one: Pointer,
    other: Pointer,
    layer_start: int,
    layer_end: int,
    child: Pointer,
    scratch: Pointer,
    rng: Pointer,
) -> None:
    """Join one layer's nodes to the child's tree, by edges that are in the tree `one` or `other`.

    This is Prim's algorithm with random choices. The *frontier* holds the arcs (directed edges)
    that lead out of the tree so far, and a random one of them is followed until none is left.
    """
    # Each node has a linked list of the arcs that leave it, which ends in -1. Arcs 2i and 2i + 1
    # are the two directions of one edge, and a node brings at most two edges.
    first_arc = at(scratch, 0)
    arc_target = at(scratch, layer_end)
    next_arc = at(scratch, 5 * layer_end)
    frontier = at(scratch, 9 * layer_end)
    for node in range(layer_end):
        first_arc[node] = -1

    arc_count = 0
    frontier_size = 0
    for node in range(layer_start, layer_end):
        child[node] = -1  # It is not joined yet.
        other_edge_is_new = other[node] != one[node] and one[other[node]] != node
        for side in range(1 + other_edge_is_new):
            parent = other[node] if side else one[node]
            arc_target[arc_count] = node
            next_arc[arc_count] = first_arc[parent]
            first_arc[parent] = arc_count
            arc_target[arc_count + 1] = parent
            next_arc[arc_count + 1] = first_arc[node]
            first_arc[node] = arc_count + 1
            # The entry is overwritten unless the parent is joined already, which saves a branch.
            frontier[frontier_size] = arc_count
            frontier_size += parent < layer_start
            arc_count += 2

    while frontier_size:
        place = random_below(rng, frontier_size) if frontier_size > 1 else 0
        arc = frontier[place]
        frontier_size -= 1
        frontier[place] = frontier[frontier_size]
        node = arc_target[arc]
        if child[node] < 0:
            child[node] = arc_target[arc ^ 1]  # The opposite arc points to where this one began.
            arc = first_arc[node]
            while arc >= 0:
                frontier[frontier_size] = arc
                frontier_size += child[arc_target[arc]] < 0
                arc = next_arc[arc]


@hot
def mutate_trees(forest: ForestLayout, individual: Pointer, rng: Pointer) -> None:
    """In one random tree, add an edge and drop another from the cycle that it closes.

    If that is a cluster's tree, the cluster's connector is drawn again as well.
    """
    tree = random_below(rng, len(forest.starts) - 1)
    start = forest.starts[tree]
    size = forest.starts[tree + 1] - start
    connector = forest.starts[-1] + tree
    if connector < len(forest.limits):
        individual[connector] = random_below(rng, forest.limits[connector])
    if size < 2:
        return

    # The new edge hangs `node` on `new_parent`, which must not lie beneath it.
    parents = at(individual, start)
    layer_ends = at(forest.limits, start)
    node = 1 + random_below(rng, size - 1)
    new_parent = (node + 1 + random_below(rng, layer_ends[node] - 1)) % layer_ends[node]
    if _is_ancestor(parents, node, new_parent):
        node, new_parent = new_parent, node

    # An edge may be dropped if it is on the way up from `node`, in the cycle and in its layer.
    droppable_count = 0
    above = node
    while layer_ends[above] == layer_ends[node] and not _is_ancestor(parents, above, new_parent):
        droppable_count += 1
        above = parents[above]

    # The edges on the way up to the dropped one are turned round.
    for _ in range(1 + random_below(rng, droppable_count)):
        old_parent = parents[node]
        parents[node] = new_parent
        new_parent = node
        node = old_parent


@hot
def encode_task(
    forest: ForestLayout,
    task: int,
    individual: Pointer,
    old_individual: Pointer,
    genes: Pointer,
    has_old_genes: bool,
) -> None:
    """Write what a task reads of an individual as that task's genes, which `strings.py` describes.

    With `has_old_genes`, `genes` already encodes `old_individual`, and only the trees that differ
    from that one's are encoded again.
    """
    sizes = row(forest.sizes, task)
    tree_count = len(forest.starts) - 1
    cluster_count = sizes[tree_count - 1]  # The last tree has a node for each cluster.
    written = 0
    for tree in range(tree_count):
        parents = at(individual, forest.starts[tree])
        old_parents = at(old_individual, forest.starts[tree])
        size = sizes[tree]
        if size > 2:  # A smaller tree can have only one shape, and takes no genes.
            if not (has_old_genes and _are_equal(parents, old_parents, size)):
                prufer_string(parents, size, at(genes, written), at(forest.scratch, 0))
            written += size - 2
    copy(at(individual, forest.starts[-1]), at(genes, written), cluster_count)


@hot
def encode_task_of_all(forest: ForestLayout, task: int, individuals: Ints, genes: Ints) -> None:
    """Apply `encode_task` to each row of `individuals`, writing the same row of `genes`."""
    for index in range(len(individuals)):
        individual = row(individuals, index)
        encode_task(forest, task, individual, individual, row(genes, index), has_old_genes=False)


@inlined
def _are_equal(one: Pointer, other: Pointer, size: int) -> bool:
    differences = 0
    for i in range(size):
        differences += one[i] != other[i]
    return differences == 0


@inlined
def _is_ancestor(parents: Pointer, ancestor: int, node: int) -> bool:
    """Return whether `ancestor` is `node` itself, or lies on its way to the root."""
    while node != ancestor and node != 0:
        node = parents[node]
    return node == ancestor
