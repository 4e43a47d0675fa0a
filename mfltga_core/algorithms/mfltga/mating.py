"""The compiled loop in which MF-LTGA crosses each pair of parents and keeps one offspring.

This is the second half of the paper's Algorithm 4, to which comments such as "line 18" refer.
`pairing.py` has already chosen the pairs, and `paper.py` shows both halves in plain NumPy.

Each individual has a cost on one task, its *skill*. A pair is crossed on the task of its first
parent, the *native* one. In a *mixed* pair the second parent has another skill, and that is how
genes pass between tasks. A gene whose value arrived so is marked as *imported*, for display.

Individuals hold *unified* genes, from which each task *decodes* its own (see `engine/space.py`),
and a cost is a sum of *parts* (see `engine/evaluation.py`). `row` gives a pointer to an array's
row. docs/algorithm.md, Two counters, says how evaluations differ from fitness calls.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.mfltga.crossover import COST_FAILED, CrossingPair, TaskMasks, crossover
from mfltga_core.algorithms.mfltga.pairing import UNCHANGED
from mfltga_core.algorithms.records import Pairing
from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.engine.counters import (
    GAIN,
    HELPFUL_PAIRS,
    MIXED_PAIRS,
    Counters,
    Stop,
    must_stop,
    record,
)
from mfltga_core.engine.evaluation import TaskTables, decode, evaluate, gain_over
from mfltga_core.engine.population import Population
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.pointers import copy, row


class Matings(NamedTuple):
    """What one generation's pairs have made. Each field has a row for each pair."""

    offspring: Population
    parent_costs: Floats  # Both parents' costs on the pair's task, as the crossover began.
    masks_kept: Ints  # How many of the crossover's swaps of genes were kept.


@hot
def assortative_mating(
    tables: TaskTables,
    masks: TaskMasks,
    population: Population,
    pairing: Pairing,
    first_index: int,
    stop: Stop,
    pair: CrossingPair,
    matings: Matings,
    counters: Counters,
) -> tuple[int, bool]:
    """Mate the pairs from `first_index` on, until all are done or `stop` says so (lines 18 to 22).

    `pair` is working space, and the results go to `matings`. Returns the index of the next pair to
    mate, and whether the cost function of that pair's task has failed.
    """
    for index in range(first_index, len(pairing.tasks)):
        task = pairing.tasks[index]
        evaluation_cost = 2 * masks.counts[task]  # Each mask is charged for two children.
        if must_stop(stop, counters, evaluation_cost):
            return index, False

        loading_calls = _load_pair(tables, population, pairing, index, pair)
        if np.isnan(pair.costs[0] + pair.costs[1]):
            return index, True
        copy(pair.costs, row(matings.parent_costs, index), 2)

        kept_count, crossover_calls = crossover(tables, task, masks, pair)  # line 18
        if kept_count == COST_FAILED:
            return index, True
        matings.masks_kept[index] = kept_count
        better = _add_offspring(tables, population, pairing, index, pair, matings)  # lines 19, 20

        counters.evaluations[task] += evaluation_cost
        counters.fitness_calls[task] += loading_calls + crossover_calls
        genes = row(pair.genes, better)
        imported = row(matings.offspring.imported, index)
        record(counters, task, pair.costs[better], genes, imported, tables.lengths[task])
        _count_transfer(population, pairing, index, pair.costs[better], counters)
    return len(pairing.tasks), False


@inlined
def _load_pair(
    tables: TaskTables, population: Population, pairing: Pairing, index: int, pair: CrossingPair
) -> int:
    """Copy two parents into `pair`, with costs on its task. Returns the fitness calls made."""
    task = pairing.tasks[index]
    length = tables.lengths[task]
    fitness_calls = 0
    for side in range(2):
        parent = pairing.parents[index, side]
        copy(row(population.genes, parent), row(pair.unified, side), pair.unified.shape[1])
        decode(tables, task, row(pair.unified, side), row(pair.genes, side))
        if population.skills[parent] == task:
            pair.costs[side] = population.costs[parent]
            copy(row(population.parts, parent), row(pair.parts, side), tables.part_counts[task])
            copy(row(population.imported, parent), row(pair.imported, side), length)
        else:  # Only side 1 can have another skill.
            pair.costs[1] = evaluate(tables, task, row(pair.genes, 1), row(pair.parts, 1))
            fitness_calls += 1
            for gene in range(length):  # A value that the native parent has too is no new import.
                differs = pair.genes[0, gene] != pair.genes[1, gene]
                pair.imported[1, gene] = differs or pair.imported[0, gene]
    if len(pairing.mutations) > 0 and not np.isnan(pair.costs[1]):
        fitness_calls += _mutate_worse(tables, task, pairing.mutations, index, pair)
    return fitness_calls


@inlined
def _mutate_worse(
    tables: TaskTables, task: int, mutations: Ints, index: int, pair: CrossingPair
) -> int:
    """Apply the pair's mutations to its worse parent. Returns the fitness calls made: 0 or 1."""
    worse = 0 if pair.costs[0] > pair.costs[1] else 1
    has_changed = False
    for gene in range(tables.lengths[task]):
        position = tables.positions[task, gene]
        if mutations[index, position] != UNCHANGED:
            pair.unified[worse, position] = mutations[index, position]
            value = mutations[index, position] % tables.cardinalities[task, gene]
            if value != pair.genes[worse, gene]:
                pair.genes[worse, gene] = value
                pair.imported[worse, gene] = False
                has_changed = True
    if has_changed:
        pair.costs[worse] = evaluate(tables, task, row(pair.genes, worse), row(pair.parts, worse))
    return int(has_changed)


@inlined
def _add_offspring(
    tables: TaskTables,
    population: Population,
    pairing: Pairing,
    index: int,
    pair: CrossingPair,
    matings: Matings,
) -> int:
    """Store the better of the two crossed individuals as the offspring, and return its side."""
    task = pairing.tasks[index]
    offspring = matings.offspring
    better = 1 if pair.costs[1] < pair.costs[0] else 0

    # The crossover swapped decoded genes. The same swaps are made here on the unified ones.
    genes = row(offspring.genes, index)
    positions = row(tables.positions, task)
    copy(row(pair.unified, better), genes, pair.unified.shape[1])
    for gene in range(tables.lengths[task]):
        source_side = better ^ pair.swapped[gene]
        genes[positions[gene]] = pair.unified[source_side, positions[gene]]
        offspring.imported[index, gene] = pair.imported[source_side, gene]
    offspring.skills[index] = task
    offspring.costs[index] = pair.costs[better]
    copy(row(pair.parts, better), row(offspring.parts, index), tables.part_counts[task])

    # A punishment counts the crossovers in a row that gained nothing, and too many lead to a
    # restart. These are lines 14 and 15 of Algorithm 5, with the count kept on the individual.
    native = pairing.parents[index, 0]
    mate = pairing.parents[index, 1]
    inherited = max(population.punishments[native], population.punishments[mate])
    offspring.punishments[index] = 0 if matings.masks_kept[index] else inherited + 1
    return better


@inlined
def _count_transfer(
    population: Population, pairing: Pairing, index: int, offspring_cost: float, counters: Counters
) -> None:
    """If the pair is mixed, credit transfer with what its offspring gains on the native parent."""
    task = pairing.tasks[index]
    native = pairing.parents[index, 0]
    mate = pairing.parents[index, 1]
    if population.skills[mate] != task:
        counters.transfers[task, MIXED_PAIRS] += 1
        counters.transfers[task, HELPFUL_PAIRS] += offspring_cost < population.costs[native]
        counters.transfers[task, GAIN] += gain_over(population.costs[native], offspring_cost)
