"""The compiled generations of the multifactorial evolutionary algorithms, C-MFEA and E-MFEA.

One population solves several tasks, and each individual has a cost on just one of them, which is
called its *skill*. Two random parents are crossed if they have the same skill, or else by chance.
Otherwise each is only mutated. A child *imitates* one of its parents, which means that it takes
that parent's skill. Once there are as many children as parents, the best of both survive.

C-MFEA varies the *unified* genes, a genome from which each task *decodes* its own genes (see
`engine/space.py`). E-MFEA varies trees instead (see `trees.py`). A cost is a sum of *parts* (see
`engine/evaluation.py`). numba compiles these functions: `at` and `row` give pointers into arrays,
and `random_below(rng, n)` draws a whole number from 0 to n - 1.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.mfea.strings import StringLayout, mutate_string, one_point_crossover
from mfltga_core.algorithms.mfea.trees import ForestLayout, cross_trees, encode_task, mutate_trees
from mfltga_core.base.arrays import Ints
from mfltga_core.engine.counters import Counters, Stop, must_stop, record
from mfltga_core.engine.evaluation import TaskTables, decode, evaluate, find_stale_parts
from mfltga_core.engine.population import Population
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.kernel import part_cost
from mfltga_core.native.pointers import Pointer, at, copy, row
from mfltga_core.native.random import random_below, uniform

# The entries of `BreedingPool.position`.
GENERATION, PAIRS_DONE = range(2)
# `breed` returns this in place of a task if no cost function has failed.
NO_FAILURE = -1


class BreedingPool(NamedTuple):
    """The parents and their children. The first three fields have a row for each individual."""

    members: Population
    trees: Ints  # E-MFEA's individuals. For C-MFEA this has no columns.
    decoded: Ints  # The genes as the individual's own task reads them.
    # The rows of the parents, and then the rows for children. Selection only reorders this list.
    rows: Ints
    position: Ints  # The generation, and how many pairs have bred in it.
    scratch: Ints


class BreedingRules(NamedTuple):
    """What stays the same throughout a run."""

    population_size: int
    transfer_rate: float  # The chance that parents of different skills are crossed.
    mutation_rate: float
    strings: StringLayout
    forest: ForestLayout


@hot
def breed(
    tables: TaskTables,
    rules: BreedingRules,
    pool: BreedingPool,
    end_generation: int,
    stop: Stop,
    rng_addresses: Ints,
    counters: Counters,
) -> int:
    """Breed pair after pair, until `end_generation` begins or `stop` says so.

    Returns the task whose cost function has failed, or NO_FAILURE.
    """
    size = rules.population_size
    skills = pool.members.skills
    rng = at(rng_addresses, 0)
    while pool.position[GENERATION] < end_generation and not must_stop(stop, counters, 2):
        first_place = random_below(rng, size)
        second_place = (first_place + 1 + random_below(rng, size - 1)) % size
        parent = pool.rows[first_place]
        mate = pool.rows[second_place]
        is_crossed = skills[parent] == skills[mate] or uniform(rng) < rules.transfer_rate
        cut = 1 + random_below(rng, pool.members.genes.shape[1] - 1)
        for side in range(2):
            child = pool.rows[size + 2 * pool.position[PAIRS_DONE] + side]
            imitated = mate if is_crossed and uniform(rng) < 0.5 else parent
            task = skills[imitated]
            skills[child] = task
            if pool.trees.shape[1]:
                _vary_trees(tables, rules, pool, parent, mate, imitated, child, is_crossed, rng)
            else:
                _vary_genes(tables, rules, pool, parent, mate, cut, child, is_crossed, rng)
            cost = _evaluate_child(tables, pool, task, imitated, child)
            pool.members.costs[child] = cost
            if np.isnan(cost):
                return int(task)
            counters.evaluations[task] += 1
            counters.fitness_calls[task] += 1
            imported = row(pool.members.imported, child)
            record(counters, task, cost, row(pool.decoded, child), imported, tables.lengths[task])
            parent, mate = mate, parent  # The second child has its parents the other way round.
        pool.position[PAIRS_DONE] += 1
        if pool.position[PAIRS_DONE] == size // 2:
            _select_survivors(pool, size, len(tables.lengths))
            pool.position[GENERATION] += 1
            pool.position[PAIRS_DONE] = 0
    return NO_FAILURE


@inlined
def _vary_genes(
    tables: TaskTables,
    rules: BreedingRules,
    pool: BreedingPool,
    parent: int,
    mate: int,
    cut: int,
    child: int,
    is_crossed: bool,
    rng: Pointer,
) -> None:
    """Make a child of C-MFEA: the parent's genes, with the mate's from `cut` on if they cross."""
    genes = pool.members.genes
    task = pool.members.skills[child]
    tail = row(genes, mate if is_crossed else parent)
    child_genes = row(genes, child)
    one_point_crossover(row(genes, parent), tail, cut, genes.shape[1], child_genes)
    mutate_string(rules.strings, tables, task, child_genes, rules.mutation_rate, is_crossed, rng)
    decode(tables, task, child_genes, row(pool.decoded, child))


@inlined
def _vary_trees(
    tables: TaskTables,
    rules: BreedingRules,
    pool: BreedingPool,
    parent: int,
    mate: int,
    imitated: int,
    child: int,
    is_crossed: bool,
    rng: Pointer,
) -> None:
    """Make a child of E-MFEA, and encode its trees as the genes that its task can evaluate."""
    trees = pool.trees
    task = pool.members.skills[child]
    child_trees = row(trees, child)
    # Crossing a parent with itself just copies it.
    mate_trees = row(trees, mate if is_crossed else parent)
    cross_trees(rules.forest, row(trees, parent), mate_trees, child_trees, rng)
    if not is_crossed or uniform(rng) < rules.mutation_rate:
        mutate_trees(rules.forest, child_trees, rng)

    genes = row(pool.decoded, child)
    copy(row(pool.decoded, imitated), genes, tables.lengths[task])
    encode_task(rules.forest, task, child_trees, row(trees, imitated), genes, has_old_genes=True)

    # The search has no use for unified genes, but the app's pictures read them.
    unified = row(pool.members.genes, child)
    positions = row(tables.positions, task)
    copy(row(pool.members.genes, imitated), unified, pool.members.genes.shape[1])
    for gene in range(tables.lengths[task]):
        unified[positions[gene]] = genes[gene]


@inlined
def _evaluate_child(
    tables: TaskTables, pool: BreedingPool, task: int, imitated: int, child: int
) -> float:
    """Return the child's cost, computing only the parts where it differs from `imitated`."""
    genes = row(pool.decoded, child)
    parts = row(pool.members.parts, child)
    if tables.part_counts[task] == 1:
        return evaluate(tables, task, genes, parts)

    old_genes = row(pool.decoded, imitated)
    changed_genes = at(pool.scratch, 0)
    change_count = 0
    for gene in range(tables.lengths[task]):
        # The entry is overwritten unless the gene differs, which saves a branch.
        changed_genes[change_count] = gene
        change_count += genes[gene] != old_genes[gene]

    copy(row(pool.members.parts, imitated), parts, pool.members.parts.shape[1])
    for i in range(find_stale_parts(tables, task, changed_genes, change_count)):
        parts[tables.stale[i]] = part_cost(row(tables.kernels, task), tables.stale[i], genes)
    cost = 0.0
    for part in range(tables.part_counts[task]):
        cost += parts[part]
    return cost


@hot
def _select_survivors(pool: BreedingPool, size: int, task_count: int) -> None:
    """Put first in `pool.rows` the next parents: each task's best, then its second, and so on."""
    rows = at(pool.rows, 0)
    row_count = len(pool.rows)
    skills = pool.members.skills
    # Three arrays share the scratch space.
    by_cost = at(pool.scratch, 0)
    member_counts = at(pool.scratch, row_count)
    quotas = at(member_counts, task_count)

    for task in range(task_count):
        member_counts[task] = 0
        quotas[task] = 0
    for i in range(row_count):
        member_counts[skills[rows[i]]] += 1
        by_cost[i] = rows[row_count - 1 - i]  # Children go first, so that they tend to win ties.

    # Deal the places out in turn to the tasks that still have a member to fill one.
    places_dealt = 0
    while places_dealt < size:
        for task in range(task_count):
            if places_dealt < size and quotas[task] < member_counts[task]:
                quotas[task] += 1
                places_dealt += 1

    _sort_by_cost(by_cost, row_count, at(pool.members.costs, 0))
    next_kept = 0
    next_dropped = size
    for i in range(row_count):
        if quotas[skills[by_cost[i]]] > 0:
            quotas[skills[by_cost[i]]] -= 1
            rows[next_kept] = by_cost[i]
            next_kept += 1
        else:
            rows[next_dropped] = by_cost[i]
            next_dropped += 1


@inlined
def _sort_by_cost(rows: Pointer, count: int, costs: Pointer) -> None:
    """Sort rows in place, lowest cost first. This is Shell sort, as numba's own sorts allocate."""
    gap = count
    while gap > 1:
        gap = max(gap * 5 // 13, 1)
        for start in range(gap, count):
            moved = rows[start]
            place = start
            while place >= gap and costs[rows[place - gap]] > costs[moved]:
                rows[place] = rows[place - gap]
                place -= gap
            rows[place] = moved
