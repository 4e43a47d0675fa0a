"""A memo (a cache) of the costs of the parts that MF-LTGA's crossovers have lately computed.

A task's cost is a sum of *parts*, each of which depends on some of the genes. When two parents swap
genes, the parts that depend on those genes become *stale* (see `engine/evaluation.py`). Crossovers
keep bringing back the same values for a part's genes, because the groups that they swap are nested
and their parents have common ancestors.

A part with given values is known by a *key*: the xor of a pseudo-random number for the part, and
one for each of its genes with that gene's value. So a swap updates a key with a few xors. Two keys
agree by accident with a chance of 1 in 2^64, so the memo changes a run's speed and nothing else.

The two individuals of a crossover are called side 0 and side 1. numba compiles the functions, in
which `at` and `row` give pointers into arrays and `hash_pair` gives the pseudo-random numbers.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.engine.evaluation import TaskTables, changed_cost
from mfltga_core.native.compiler import inlined
from mfltga_core.native.kernel import part_cost
from mfltga_core.native.pointers import Pointer, at, row
from mfltga_core.native.random import hash_pair

# These slots take a megabyte, so they stay in a processor's cache. It must be a power of two.
_SLOTS = 1 << 16


class PartMemo(NamedTuple):
    """A hash table from keys to costs. A key's low bits are its slot, and the newest entry wins."""

    parent_keys: Ints  # Entry [side, part] is that part's key in the pair being crossed.
    keys: Ints  # The key in each slot.
    costs: Floats  # The cost in each slot.

    @classmethod
    def blank(cls, part_count: int) -> PartMemo:
        return cls(
            parent_keys=np.zeros((2, part_count), np.int64),
            keys=np.zeros(_SLOTS, np.int64),
            costs=np.zeros(_SLOTS),
        )


@inlined
def load_parents(tables: TaskTables, task: int, memo: PartMemo, genes: Ints, parts: Floats) -> None:
    """Compute the keys of two parents' parts, and enter the costs of those parts in the memo.

    `genes` and `parts` have a row for each side. Each gene is also marked, in `tables`, with what
    swapping it does to a key. `find_stale_parts` combines those marks for each stale part.
    """
    # Gene g affects the parts from linked_parts[link_starts[g]] up to the next gene's.
    link_starts = row(tables.link_starts, task)
    linked_parts = row(tables.linked, task)
    keys_0 = row(memo.parent_keys, 0)
    keys_1 = row(memo.parent_keys, 1)
    for part in range(tables.part_counts[task]):
        part_number = hash_pair(-1 - task, part)  # No gene has a negative index.
        keys_0[part] = part_number
        keys_1[part] = part_number
    for gene in range(tables.lengths[task]):
        gene_number_0 = hash_pair(gene, row(genes, 0)[gene])
        gene_number_1 = hash_pair(gene, row(genes, 1)[gene])
        at(tables.marks, 0)[gene] = gene_number_0 ^ gene_number_1
        for link in range(link_starts[gene], link_starts[gene + 1]):
            keys_0[linked_parts[link]] ^= gene_number_0
            keys_1[linked_parts[link]] ^= gene_number_1
    for side in range(2):
        for part in range(tables.part_counts[task]):
            key = row(memo.parent_keys, side)[part]
            slot = key & (_SLOTS - 1)
            memo.keys[slot] = key
            memo.costs[slot] = parts[side, part]


@inlined
def child_cost(
    tables: TaskTables,
    task: int,
    memo: PartMemo,
    side: int,
    genes: Pointer,
    parent_cost: float,
    parent_parts: Pointer,
    stale_count: int,
    new_parts: Pointer,
) -> float:
    """Return one side's cost after a swap, computing only the stale parts that the memo lacks.

    `find_stale_parts` must have been called for the swap. The stale parts' costs go to `new_parts`.
    """
    kernel = row(tables.kernels, task)  # The task's function for the cost of one part.
    keys = at(memo.keys, 0)
    costs = at(memo.costs, 0)
    parent_keys = row(memo.parent_keys, side)
    stale_parts = at(tables.stale, 0)
    key_changes = at(tables.changes, 0)
    # A user's function is a single part, and must really be called for every call that is counted.
    bypasses_memo = tables.part_counts[task] == 1
    old_sum = 0.0
    new_sum = 0.0
    for i in range(stale_count):
        part = stale_parts[i]
        key = parent_keys[part] ^ key_changes[part]
        slot = key & (_SLOTS - 1)
        if keys[slot] != key or bypasses_memo:
            costs[slot] = part_cost(kernel, part, genes)
            keys[slot] = key
        new_parts[i] = costs[slot]
        old_sum += parent_parts[part]
        new_sum += new_parts[i]
    return changed_cost(parent_cost, old_sum, new_sum)


@inlined
def note_kept_swap(tables: TaskTables, memo: PartMemo, stale_count: int) -> None:
    """Update the keys of both sides, since the children of the last swap are now the parents."""
    for side in range(2):
        for i in range(stale_count):
            memo.parent_keys[side, tables.stale[i]] ^= tables.changes[tables.stale[i]]
