"""The crossover of one pair of parents in MF-LTGA, compiled. It is the paper's Algorithm 5.

A *mask* is a set of genes that belong together: a node of the task's linkage tree. For each mask,
the two parents swap those genes. The swap is kept if one of the children is better than both
parents, and is undone otherwise. `crossover` in `paper.py` does the same in a dozen plain lines,
and comments such as "line 5" refer to the paper.

A cost is a sum of *parts*, and only the *stale* parts, which depend on a swapped gene, are computed
again (see `engine/evaluation.py`). The two individuals are called side 0 and side 1. numba compiles
the functions, in which `at` and `row` give pointers into arrays.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.mfltga.memo import PartMemo, child_cost, load_parents, note_kept_swap
from mfltga_core.algorithms.records import KEPT, SKIPPED, UNDONE
from mfltga_core.base.arrays import GENE, Flags, Floats, Ints
from mfltga_core.engine.evaluation import (
    Evaluator,
    TaskTables,
    find_stale_parts,
    keep_change,
    padded,
    tie_margin,
)
from mfltga_core.linkage.tree import LinkageTree, mask_count
from mfltga_core.native.compiler import inlined
from mfltga_core.native.pointers import Pointer, at, row

# `crossover` returns this in place of a count of masks if the task's cost function has failed.
COST_FAILED = -1


class TaskMasks(NamedTuple):
    """The masks of every task, in the order in which they are tried, with a row for each task.

    Within a task's row, mask i holds the genes `order[starts[i] : stops[i]]`.
    """

    order: Ints
    counts: Ints  # How many masks each task has. The rest of its row is padding.
    starts: Ints
    stops: Ints

    @classmethod
    def from_trees(cls, trees: Sequence[LinkageTree]) -> TaskMasks:
        return cls(
            order=padded([tree.order for tree in trees], np.int32),
            counts=np.array([len(tree.masks) for tree in trees], np.int64),
            starts=padded([tree.starts[tree.masks] for tree in trees], np.int32),
            stops=padded([(tree.starts + tree.sizes)[tree.masks] for tree in trees], np.int32),
        )


class CrossingPair(NamedTuple):
    """The two individuals being crossed, and a record of what each mask did to them."""

    # These five have an entry or a row for each side.
    unified: Ints  # The parent's genome, which every task can read (see `engine/space.py`).
    genes: Ints  # The task's own genes, read from that. The crossover changes them in place.
    costs: Floats
    parts: Floats
    imported: Flags  # For each of the parent's genes, whether its value came from another task.

    swapped: Flags  # For each gene, whether it has changed sides.
    outcomes: Ints  # For each mask: SKIPPED, UNDONE or KEPT.
    child_costs: Floats  # For each mask that was not skipped, the costs of its two children.

    differing: Ints  # Scratch: the genes on which the two sides differ, in the masks' `order`.
    differing_before: Ints  # Scratch: how many of those come before each place of that order.
    memo: PartMemo
    new_parts: Floats  # Scratch: for each side, the costs of the stale parts after a swap.

    @classmethod
    def blank(cls, evaluator: Evaluator, unified_length: int) -> CrossingPair:
        """Make a pair with room for any of the evaluator's tasks."""
        gene_count = evaluator.most_genes
        part_count = evaluator.most_parts
        return cls(
            unified=np.zeros((2, unified_length), GENE),
            genes=np.zeros((2, gene_count), GENE),
            costs=np.zeros(2),
            parts=np.zeros((2, part_count)),
            imported=np.zeros((2, gene_count), np.bool_),
            swapped=np.zeros(gene_count, np.bool_),
            outcomes=np.zeros(mask_count(gene_count), np.int8),
            child_costs=np.zeros((mask_count(gene_count), 2)),
            differing=np.zeros(gene_count + 1, np.int32),
            differing_before=np.zeros(gene_count + 1, np.int32),
            memo=PartMemo.blank(part_count),
            new_parts=np.zeros((2, part_count)),
        )


@inlined
def crossover(
    tables: TaskTables, task: int, masks: TaskMasks, pair: CrossingPair
) -> tuple[int, int]:
    """Cross the pair in place, as in lines 3 to 13 of Algorithm 5.

    Returns how many masks were kept (or COST_FAILED), and how many children were evaluated.
    """
    genes_0 = row(pair.genes, 0)
    genes_1 = row(pair.genes, 1)
    parts_0 = row(pair.parts, 0)
    parts_1 = row(pair.parts, 1)
    new_parts_0 = row(pair.new_parts, 0)
    new_parts_1 = row(pair.new_parts, 1)
    costs = pair.costs
    memo = pair.memo
    order = row(masks.order, task)
    starts = row(masks.starts, task)
    stops = row(masks.stops, task)
    differing_before = at(pair.differing_before, 0)

    difference_count = _list_differences(pair, order, tables.lengths[task])
    load_parents(tables, task, memo, pair.genes, pair.parts)
    kept_count = 0
    fitness_calls = 0
    for mask in range(masks.counts[task]):  # lines 3 and 4
        # Of the mask's genes, only those on which the two sides differ need to be swapped.
        changed_genes = at(pair.differing, differing_before[starts[mask]])
        change_count = differing_before[stops[mask]] - differing_before[starts[mask]]
        pair.outcomes[mask] = SKIPPED
        if change_count == 0 or change_count == difference_count:
            continue  # The children would be the parents over again.

        _swap(genes_0, genes_1, changed_genes, change_count)  # line 5
        stale_count = find_stale_parts(tables, task, changed_genes, change_count)
        cost_0 = child_cost(
            tables, task, memo, 0, genes_0, costs[0], parts_0, stale_count, new_parts_0
        )
        cost_1 = child_cost(
            tables, task, memo, 1, genes_1, costs[1], parts_1, stale_count, new_parts_1
        )
        fitness_calls += 2
        if np.isnan(cost_0) or np.isnan(cost_1):
            return COST_FAILED, fitness_calls

        rounding_margin = tie_margin(tables, task, costs[0], costs[1])
        if min(cost_0, cost_1) < min(costs[0], costs[1]) - rounding_margin:  # line 7
            cost_0 = keep_change(tables, task, parts_0, stale_count, new_parts_0)  # line 8
            cost_1 = keep_change(tables, task, parts_1, stale_count, new_parts_1)
            costs[0] = cost_0
            costs[1] = cost_1
            note_kept_swap(tables, memo, stale_count)
            for place in range(starts[mask], stops[mask]):
                pair.swapped[order[place]] ^= True
            pair.outcomes[mask] = KEPT
            kept_count += 1  # line 9
        else:
            _swap(genes_0, genes_1, changed_genes, change_count)
            pair.outcomes[mask] = UNDONE
        pair.child_costs[mask, 0] = cost_0
        pair.child_costs[mask, 1] = cost_1
    return kept_count, fitness_calls


@inlined
def _list_differences(pair: CrossingPair, order: Pointer, length: int) -> int:
    """Fill `differing` and `differing_before`, clear `swapped`, and count the differing genes.

    A swap never changes where the two sides differ, so one list serves every mask.
    """
    genes_0 = row(pair.genes, 0)
    genes_1 = row(pair.genes, 1)
    differing = at(pair.differing, 0)
    differing_before = at(pair.differing_before, 0)
    count = 0
    for place in range(length):
        differing_before[place] = count
        # The entry is overwritten unless the gene differs, which saves a branch.
        differing[count] = order[place]
        count += genes_0[order[place]] != genes_1[order[place]]
        pair.swapped[place] = False
    differing_before[length] = count
    return count


@inlined
def _swap(first: Pointer, second: Pointer, genes: Pointer, count: int) -> None:
    for i in range(count):
        gene = genes[i]
        first[gene], second[gene] = second[gene], first[gene]
