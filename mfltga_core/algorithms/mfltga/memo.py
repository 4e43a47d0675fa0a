"""The costs of parts that crossovers have lately met.

Nested masks, and pairs with common ancestors, keep bringing back the same block or cluster. It is
known by a key: the xor of a scrambled number for each of its genes with its value. Two different
parts share a key by a chance of 1 in 2^64, so the memo changes a run's speed and nothing else.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.engine.evaluation import Tables, changed_cost
from mfltga_core.native.compiler import inlined
from mfltga_core.native.kernel import part_cost
from mfltga_core.native.pointers import Pointer, at, row
from mfltga_core.native.random import scrambled

_SLOTS = 1 << 16  # a megabyte, so that it stays in a processor's cache


class Memo(NamedTuple):
    present: Ints  # each side's key for each part
    keys: Ints  # by slot
    costs: Floats

    @classmethod
    def blank(cls, parts: int) -> Memo:
        return cls(np.zeros((2, parts), np.int64), np.zeros(_SLOTS, np.int64), np.zeros(_SLOTS))


@inlined
def open_memo(tables: Tables, task: int, memo: Memo, genes: Ints, parts: Floats) -> None:
    """Note two parents' parts, and mark each gene with what swapping it does to a key."""
    starts, linked = row(tables.link_starts, task), row(tables.linked, task)
    first, second = row(memo.present, 0), row(memo.present, 1)
    for part in range(tables.part_counts[task]):
        first[part] = second[part] = scrambled(-1 - task, part)
    for gene in range(tables.lengths[task]):
        one, other = scrambled(gene, row(genes, 0)[gene]), scrambled(gene, row(genes, 1)[gene])
        at(tables.marks, 0)[gene] = one ^ other
        for link in range(starts[gene], starts[gene + 1]):
            first[linked[link]] ^= one
            second[linked[link]] ^= other
    for side in range(2):
        for part in range(tables.part_counts[task]):
            key = row(memo.present, side)[part]
            memo.keys[key & (_SLOTS - 1)], memo.costs[key & (_SLOTS - 1)] = key, parts[side, part]


@inlined
def child_cost(
    tables: Tables,
    task: int,
    memo: Memo,
    side: int,
    genes: Pointer,
    cost: float,
    parts: Pointer,
    stale: int,
    fresh: Pointer,
) -> float:
    """As `reevaluate`, but only the parts that the memo lacks are computed."""
    kernel, keys, costs = row(tables.kernels, task), at(memo.keys, 0), at(memo.costs, 0)
    present, listed, changes = row(memo.present, side), at(tables.stale, 0), at(tables.changes, 0)
    # A user's function has one part, and is called for every call that is counted.
    whole = tables.part_counts[task] == 1
    old = new = 0.0
    for i in range(stale):
        part = listed[i]
        key = present[part] ^ changes[part]
        slot = key & (_SLOTS - 1)
        if keys[slot] != key or whole:
            keys[slot], costs[slot] = key, part_cost(kernel, part, genes)
        fresh[i] = costs[slot]
        old += parts[part]
        new += fresh[i]
    return changed_cost(cost, old, new)


@inlined
def keep_swap(tables: Tables, memo: Memo, stale: int) -> None:
    for side in range(2):
        for i in range(stale):
            memo.present[side, tables.stale[i]] ^= tables.changes[tables.stale[i]]
