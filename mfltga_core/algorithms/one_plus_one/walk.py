"""The loop of the (1+1) evolutionary algorithm: mutate the parent, and keep a child no worse.

The child is made in the parent's own array, and is undone if it loses. A cost is a sum of *parts*,
and only the *stale* ones, which depend on a changed gene, are computed again (see
`engine/evaluation.py`). The functions are compiled by numba (see `native/compiler.py`), and `at`
gives a pointer into an array.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import GENE, Flags, Floats, Ints
from mfltga_core.engine.counters import Counters, Stop, must_stop, record
from mfltga_core.engine.evaluation import (
    TaskTables,
    find_stale_parts,
    keep_change,
    reevaluate,
    tie_margin,
)
from mfltga_core.engine.population import Population
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.pointers import Pointer, at
from mfltga_core.native.random import random_below, uniform

ONLY_TASK = 0  # Each task has a search of its own, in which it has this index.


class Walker(NamedTuple):
    """The parent, and scratch space for the child that is being tried."""

    genes: Ints
    cost: Floats  # One element.
    parts: Floats  # The cost of each part.
    imported: Flags  # All false, since no gene comes from another task.
    free_genes: Ints  # The indices of the genes that have more than one value.
    changed_genes: Ints  # Scratch: the genes in which the child differs.
    old_values: Ints  # Scratch: the parent's values of those genes.
    new_parts: Floats  # Scratch: the child's costs of the stale parts.

    @classmethod
    def starting_at(cls, parent: Population, free_genes: Ints) -> Walker:
        """Start from a copy of the one individual in `parent`."""
        return cls(
            genes=parent.genes[0].copy(),
            cost=parent.costs.copy(),
            parts=parent.parts[0].copy(),
            imported=np.zeros(parent.genes.shape[1], np.bool_),
            free_genes=free_genes,
            changed_genes=np.zeros(len(free_genes), np.int32),
            old_values=np.zeros(len(free_genes), GENE),
            new_parts=np.zeros(parent.parts.shape[1]),
        )


@hot
def walk(tables: TaskTables, walker: Walker, stop: Stop, rng: Ints, counters: Counters) -> bool:
    """Try children until `stop` applies. Return False as soon as the task's cost function fails.

    The walker must have a free gene.
    """
    genes = at(walker.genes, 0)
    parts = at(walker.parts, 0)
    new_parts = at(walker.new_parts, 0)
    changed_genes = at(walker.changed_genes, 0)
    imported = at(walker.imported, 0)
    while not must_stop(stop, counters, 1):
        change_count = 0
        while change_count == 0:  # An unchanged child is not worth an evaluation.
            change_count = _mutate(tables, walker, at(rng, 0))

        cost = walker.cost[0]
        stale_count = find_stale_parts(tables, ONLY_TASK, changed_genes, change_count)
        child_cost = reevaluate(tables, ONLY_TASK, genes, cost, parts, stale_count, new_parts)
        if np.isnan(child_cost):
            _undo_mutation(walker, change_count)
            return False
        counters.evaluations[ONLY_TASK] += 1
        counters.fitness_calls[ONLY_TASK] += 1

        # Keeping a tie lets the parent drift across a plateau.
        if child_cost <= cost + tie_margin(tables, ONLY_TASK, cost, 0.0):
            walker.cost[0] = keep_change(tables, ONLY_TASK, parts, stale_count, new_parts)
            record(counters, ONLY_TASK, walker.cost[0], genes, imported, len(walker.genes))
        else:
            _undo_mutation(walker, change_count)
    return True


@inlined
def _mutate(tables: TaskTables, walker: Walker, rng: Pointer) -> int:
    """Give each of the n free genes another value with the chance 1/n. Return how many changed."""
    free_count = len(walker.free_genes)
    log_chance_to_stay = np.log1p(-1 / free_count)
    change_count = 0
    place = _genes_to_skip(rng, log_chance_to_stay)
    while place < free_count:
        gene = walker.free_genes[place]
        old_value = walker.genes[gene]
        walker.changed_genes[change_count] = gene
        walker.old_values[change_count] = old_value
        change_count += 1
        # The draw is from one value fewer, and those from the old value on move up past it.
        value = random_below(rng, tables.cardinalities[ONLY_TASK, gene] - 1)
        walker.genes[gene] = value + (value >= old_value)
        place += 1 + _genes_to_skip(rng, log_chance_to_stay)
    return change_count


@inlined
def _genes_to_skip(rng: Pointer, log_chance_to_stay: float) -> int:
    """Draw how many genes stay as they are before the next one changes.

    That number has a geometric distribution, so one draw does the work of a draw for each gene.
    With a lone free gene the divisor is minus infinity, and nothing is skipped.
    """
    return int(np.log(1 - uniform(rng)) / log_chance_to_stay)


@inlined
def _undo_mutation(walker: Walker, change_count: int) -> None:
    for i in range(change_count):
        walker.genes[walker.changed_genes[i]] = walker.old_values[i]
