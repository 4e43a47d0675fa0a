"""Algorithm 5: the crossover of one pair along a linkage tree."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.mfltga.memo import Memo, child_cost, keep_swap, open_memo
from mfltga_core.algorithms.records import KEPT, SKIPPED, UNDONE
from mfltga_core.base.arrays import GENE, Flags, Floats, Ints
from mfltga_core.engine.evaluation import (
    Evaluator,
    Tables,
    find_stale_parts,
    keep_change,
    padded,
    tie_margin,
)
from mfltga_core.linkage.tree import LinkageTree, mask_count
from mfltga_core.native.compiler import inlined
from mfltga_core.native.pointers import Pointer, at, row


class Masks(NamedTuple):
    """Each task's tree, a row for each: mask i is order[starts[i] : stops[i]]."""

    order: Ints
    counts: Ints
    starts: Ints
    stops: Ints

    @classmethod
    def of(cls, trees: Sequence[LinkageTree]) -> Masks:
        return cls(
            padded([tree.order for tree in trees], np.int32),
            np.array([len(tree.masks) for tree in trees], np.int64),
            padded([tree.starts[tree.masks] for tree in trees], np.int32),
            padded([(tree.starts + tree.sizes)[tree.masks] for tree in trees], np.int32),
        )


class Pair(NamedTuple):
    """The two individuals being crossed, and the record of what each mask did to them."""

    unified: Ints  # the parents as the crossover found them
    genes: Ints  # decoded; the crossover turns them into the offspring
    costs: Floats
    parts: Floats
    imported: Flags
    swapped: Flags  # the genes that have changed sides
    outcomes: Ints
    child_costs: Floats
    differing: Ints  # scratch: the genes on which the two differ, in the tree's order
    differing_before: Ints  # scratch: how many of those precede each place in that order
    memo: Memo
    fresh: Floats  # scratch

    @classmethod
    def blank(cls, evaluator: Evaluator, unified_length: int) -> Pair:
        genes, parts = evaluator.most_genes, evaluator.most_parts
        return cls(
            np.zeros((2, unified_length), GENE),
            np.zeros((2, genes), GENE),
            np.zeros(2),
            np.zeros((2, parts)),
            np.zeros((2, genes), np.bool_),
            np.zeros(genes, np.bool_),
            np.zeros(mask_count(genes), np.int8),
            np.zeros((mask_count(genes), 2)),
            np.zeros(genes + 1, np.int32),
            np.zeros(genes + 1, np.int32),
            Memo.blank(parts),
            np.zeros((2, parts)),
        )


@inlined
def crossover(tables: Tables, task: int, masks: Masks, pair: Pair) -> tuple[int, int]:
    """Algorithm 5, lines 3 to 13. Returns the masks kept (-1: a cost failed) and fitness calls."""
    first, second = row(pair.genes, 0), row(pair.genes, 1)
    first_parts, second_parts = row(pair.parts, 0), row(pair.parts, 1)
    first_fresh, second_fresh = row(pair.fresh, 0), row(pair.fresh, 1)
    order, starts, stops = row(masks.order, task), row(masks.starts, task), row(masks.stops, task)
    costs, memo, before = pair.costs, pair.memo, at(pair.differing_before, 0)
    differences = _list_differences(pair, order, tables.lengths[task])
    open_memo(tables, task, memo, pair.genes, pair.parts)
    kept = calls = 0
    for mask in range(masks.counts[task]):  # lines 3 and 4
        changed = at(pair.differing, before[starts[mask]])
        count = before[stops[mask]] - before[starts[mask]]
        pair.outcomes[mask] = SKIPPED
        if count == 0 or count == differences:
            continue
        _swap(first, second, changed, count)  # line 5
        stale = find_stale_parts(tables, task, changed, count)
        one = child_cost(tables, task, memo, 0, first, costs[0], first_parts, stale, first_fresh)
        other = child_cost(
            tables, task, memo, 1, second, costs[1], second_parts, stale, second_fresh
        )
        calls += 2
        if np.isnan(one) or np.isnan(other):
            return -1, calls
        margin = tie_margin(tables, task, costs[0], costs[1])
        if min(one, other) < min(costs[0], costs[1]) - margin:  # line 7
            costs[0] = one = keep_change(tables, task, first_parts, stale, first_fresh)  # line 8
            costs[1] = other = keep_change(tables, task, second_parts, stale, second_fresh)
            keep_swap(tables, memo, stale)
            for place in range(starts[mask], stops[mask]):
                pair.swapped[order[place]] ^= True
            pair.outcomes[mask] = KEPT
            kept += 1  # line 9
        else:
            _swap(first, second, changed, count)
            pair.outcomes[mask] = UNDONE
        pair.child_costs[mask, 0], pair.child_costs[mask, 1] = one, other
    return kept, calls


@inlined
def _list_differences(pair: Pair, order: Pointer, length: int) -> int:
    """Swaps never change where two parents differ, so one list serves every mask."""
    first, second = row(pair.genes, 0), row(pair.genes, 1)
    differing, before = at(pair.differing, 0), at(pair.differing_before, 0)
    count = 0
    for place in range(length):
        before[place] = count
        differing[count] = order[place]
        count += first[order[place]] != second[order[place]]
        pair.swapped[place] = False
    before[length] = count
    return count


@inlined
def _swap(first: Pointer, second: Pointer, genes: Pointer, count: int) -> None:
    for i in range(count):
        gene = genes[i]
        first[gene], second[gene] = second[gene], first[gene]
