"""The generations of a multifactorial evolutionary algorithm, compiled."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.mfea.strings import Strings, mutate_string, one_point_crossover
from mfltga_core.algorithms.mfea.trees import Forest, cross_trees, mutate_trees, restrict
from mfltga_core.base.arrays import Ints
from mfltga_core.engine.counters import Counters, Stop, must_stop, record
from mfltga_core.engine.evaluation import Tables, decode, evaluate, find_stale_parts
from mfltga_core.engine.population import Population
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.kernel import part_cost
from mfltga_core.native.pointers import Pointer, at, copy, row
from mfltga_core.native.random import below, uniform

GENERATION, PAIR = range(2)


class Pool(NamedTuple):
    """The parents and their children, a row for each."""

    members: Population
    trees: Ints  # E-MFEA's individuals; no columns otherwise
    decoded: Ints
    slots: Ints  # the parents' rows, then the children's
    clock: Ints  # the generation, and the pairs done in it
    scratch: Ints


class Rules(NamedTuple):
    parents: int
    transfer: float
    mutation: float
    strings: Strings
    forest: Forest


@hot
def breed(
    tables: Tables, rules: Rules, pool: Pool, last: int, stop: Stop, rng: Ints, counters: Counters
) -> int:
    """Go on until generation `last` begins. Returns a task whose fitness failed, or -1."""
    size, skills, chance = rules.parents, pool.members.skills, at(rng, 0)
    while pool.clock[GENERATION] < last and not must_stop(stop, counters, 2):
        first = below(chance, size)
        one, other = pool.slots[first], pool.slots[(first + 1 + below(chance, size - 1)) % size]
        crossed = skills[one] == skills[other] or uniform(chance) < rules.transfer
        cut = 1 + below(chance, pool.members.genes.shape[1] - 1)
        for side in range(2):
            child = pool.slots[size + 2 * pool.clock[PAIR] + side]
            model = other if crossed and uniform(chance) < 0.5 else one
            task = skills[child] = skills[model]
            if pool.trees.shape[1]:
                _vary_trees(tables, rules, pool, one, other, model, child, crossed, chance)
            else:
                _vary_genes(tables, rules, pool, one, other, cut, child, crossed, chance)
            cost = pool.members.costs[child] = _cost(tables, pool, task, model, child)
            if np.isnan(cost):
                return int(task)
            counters.evaluations[task] += 1
            counters.fitness_calls[task] += 1
            imported = row(pool.members.imported, child)
            record(counters, task, cost, row(pool.decoded, child), imported, tables.lengths[task])
            one, other = other, one
        pool.clock[PAIR] += 1
        if pool.clock[PAIR] == size // 2:
            _select(pool, size, len(tables.lengths))
            pool.clock[GENERATION], pool.clock[PAIR] = pool.clock[GENERATION] + 1, 0
    return -1


@inlined
def _vary_genes(
    tables: Tables,
    rules: Rules,
    pool: Pool,
    one: int,
    other: int,
    cut: int,
    child: int,
    crossed: bool,
    rng: Pointer,
) -> None:
    genes, task = pool.members.genes, pool.members.skills[child]
    tail, made = row(genes, other if crossed else one), row(genes, child)
    one_point_crossover(row(genes, one), tail, cut, genes.shape[1], made)
    mutate_string(rules.strings, tables, task, made, rules.mutation, crossed, rng)
    decode(tables, task, made, row(pool.decoded, child))


@inlined
def _vary_trees(
    tables: Tables,
    rules: Rules,
    pool: Pool,
    one: int,
    other: int,
    model: int,
    child: int,
    crossed: bool,
    rng: Pointer,
) -> None:
    trees, task = pool.trees, pool.members.skills[child]
    made, genes = row(trees, child), row(pool.decoded, child)
    cross_trees(rules.forest, row(trees, one), row(trees, other if crossed else one), made, rng)
    if not crossed or uniform(rng) < rules.mutation:
        mutate_trees(rules.forest, made, rng)
    copy(row(pool.decoded, model), genes, tables.lengths[task])
    restrict(rules.forest, task, made, row(trees, model), True, genes)
    # Pictures read the unified genes.
    unified, positions = row(pool.members.genes, child), row(tables.positions, task)
    copy(row(pool.members.genes, model), unified, pool.members.genes.shape[1])
    for gene in range(tables.lengths[task]):
        unified[positions[gene]] = genes[gene]


@inlined
def _cost(tables: Tables, pool: Pool, task: int, model: int, child: int) -> float:
    """Only the parts in which the child differs from the parent of its task are computed."""
    genes, parts = row(pool.decoded, child), row(pool.members.parts, child)
    if tables.part_counts[task] == 1:
        return evaluate(tables, task, genes, parts)
    before, changed, count = row(pool.decoded, model), at(pool.scratch, 0), 0
    for gene in range(tables.lengths[task]):
        changed[count] = gene
        count += genes[gene] != before[gene]
    copy(row(pool.members.parts, model), parts, pool.members.parts.shape[1])
    for i in range(find_stale_parts(tables, task, changed, count)):
        parts[tables.stale[i]] = part_cost(row(tables.kernels, task), tables.stale[i], genes)
    cost = 0.0
    for part in range(tables.part_counts[task]):
        cost += parts[part]
    return cost


@hot
def _select(pool: Pool, size: int, tasks: int) -> None:
    """The best by scalar fitness become the parents: each task's first, then its second, ..."""
    slots, count, skills = at(pool.slots, 0), len(pool.slots), pool.members.skills
    order, members = at(pool.scratch, 0), at(pool.scratch, count)
    places = at(members, tasks)
    for task in range(tasks):
        members[task] = places[task] = 0
    for i in range(count):
        members[skills[slots[i]]] += 1
        order[i] = slots[count - 1 - i]  # children first, so that they tend to win ties
    given = 0
    while given < size:
        for task in range(tasks):
            if given < size and places[task] < members[task]:
                places[task] += 1
                given += 1
    _sort(order, count, at(pool.members.costs, 0))
    kept, dropped = 0, size
    for i in range(count):
        if places[skills[order[i]]] > 0:
            places[skills[order[i]]] -= 1
            slots[kept], kept = order[i], kept + 1
        else:
            slots[dropped], dropped = order[i], dropped + 1


@inlined
def _sort(rows: Pointer, count: int, costs: Pointer) -> None:
    """Shell sort, since numba's own sorts allocate."""
    gap = count
    while gap > 1:
        gap = max(gap * 5 // 13, 1)
        for start in range(gap, count):
            moved, place = rows[start], start
            while place >= gap and costs[rows[place - gap]] > costs[moved]:
                rows[place], place = rows[place - gap], place - gap
            rows[place] = moved
