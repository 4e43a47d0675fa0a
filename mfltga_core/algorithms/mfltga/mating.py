"""Algorithm 4's loop: each pair is crossed on its task and leaves one offspring."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.mfltga.crossover import Masks, Pair, crossover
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
from mfltga_core.engine.evaluation import Tables, decode, evaluate, gain_on
from mfltga_core.engine.population import Population
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.pointers import copy, row


class Matings(NamedTuple):
    """What the pairs have made, a row for each."""

    offspring: Population
    parent_costs: Floats  # on the pair's task, as the crossover began
    masks_kept: Ints


@hot
def assortative_mating(
    tables: Tables,
    masks: Masks,
    population: Population,
    pairing: Pairing,
    first: int,
    stop: Stop,
    pair: Pair,
    matings: Matings,
    counters: Counters,
) -> tuple[int, bool]:
    """Algorithm 4, lines 18 to 22, from pair `first` on.

    Returns the next pair to mate, and whether its task's fitness failed.
    """
    for index in range(first, len(pairing.tasks)):
        task = pairing.tasks[index]
        evaluation_cost = 2 * masks.counts[task]
        if must_stop(stop, counters, evaluation_cost):
            return index, False
        loading_calls = _load_parents(tables, population, pairing, index, pair)
        if np.isnan(pair.costs[0] + pair.costs[1]):
            return index, True
        copy(pair.costs, row(matings.parent_costs, index), 2)
        kept, calls = crossover(tables, task, masks, pair)  # line 18
        if kept < 0:
            return index, True
        matings.masks_kept[index] = kept
        better = _add_offspring(tables, population, pairing, index, pair, matings)  # lines 19, 20
        counters.evaluations[task] += evaluation_cost
        counters.fitness_calls[task] += loading_calls + calls
        genes, imported = row(pair.genes, better), row(matings.offspring.imported, index)
        record(counters, task, pair.costs[better], genes, imported, tables.lengths[task])
        _count_transfer(population, pairing, index, pair.costs[better], counters)
    return len(pairing.tasks), False


@inlined
def _load_parents(
    tables: Tables, population: Population, pairing: Pairing, index: int, pair: Pair
) -> int:
    """Give both parents a cost on the pair's task. Returns the fitness calls that took."""
    task, calls = pairing.tasks[index], 0
    length = tables.lengths[task]
    for side in range(2):
        parent = pairing.parents[index, side]
        copy(row(population.genes, parent), row(pair.unified, side), pair.unified.shape[1])
        decode(tables, task, row(pair.unified, side), row(pair.genes, side))
        if population.skills[parent] == task:
            pair.costs[side] = population.costs[parent]
            copy(row(population.parts, parent), row(pair.parts, side), tables.part_counts[task])
            copy(row(population.imported, parent), row(pair.imported, side), length)
        else:
            pair.costs[1] = evaluate(tables, task, row(pair.genes, 1), row(pair.parts, 1))
            calls += 1
            for gene in range(length):  # a value that the native parent has too is no import
                differs = pair.genes[0, gene] != pair.genes[1, gene]
                pair.imported[1, gene] = differs or pair.imported[0, gene]
    if len(pairing.mutations) > 0 and not np.isnan(pair.costs[1]):
        calls += _mutate_worse(tables, task, pairing.mutations, index, pair)
    return calls


@inlined
def _mutate_worse(tables: Tables, task: int, mutations: Ints, index: int, pair: Pair) -> int:
    worse = 0 if pair.costs[0] > pair.costs[1] else 1
    changed = False
    for gene in range(tables.lengths[task]):
        position = tables.positions[task, gene]
        if mutations[index, position] != UNCHANGED:
            pair.unified[worse, position] = mutations[index, position]
            value = mutations[index, position] % tables.cardinalities[task, gene]
            if value != pair.genes[worse, gene]:
                pair.genes[worse, gene], pair.imported[worse, gene] = value, False
                changed = True
    if changed:
        pair.costs[worse] = evaluate(tables, task, row(pair.genes, worse), row(pair.parts, worse))
    return int(changed)


@inlined
def _add_offspring(
    tables: Tables,
    population: Population,
    pairing: Pairing,
    index: int,
    pair: Pair,
    matings: Matings,
) -> int:
    """Keep the better of the two, and say which side that was."""
    task, offspring = pairing.tasks[index], matings.offspring
    better = 1 if pair.costs[1] < pair.costs[0] else 0
    genes, positions = row(offspring.genes, index), row(tables.positions, task)
    copy(row(pair.unified, better), genes, pair.unified.shape[1])
    for gene in range(tables.lengths[task]):
        giver = better ^ pair.swapped[gene]
        genes[positions[gene]] = pair.unified[giver, positions[gene]]
        offspring.imported[index, gene] = pair.imported[giver, gene]
    offspring.skills[index], offspring.costs[index] = task, pair.costs[better]
    copy(row(pair.parts, better), row(offspring.parts, index), tables.part_counts[task])
    # Algorithm 5, lines 14 and 15, with the count kept on the individual.
    one, other = pairing.parents[index, 0], pairing.parents[index, 1]
    punished = max(population.punishments[one], population.punishments[other]) + 1
    offspring.punishments[index] = 0 if matings.masks_kept[index] else punished
    return better


@inlined
def _count_transfer(
    population: Population, pairing: Pairing, index: int, cost: float, counters: Counters
) -> None:
    """In a mixed pair, whatever the offspring gains on its native parent came from the other."""
    task, native = pairing.tasks[index], pairing.parents[index, 0]
    if population.skills[pairing.parents[index, 1]] != task:
        counters.transfers[task, MIXED_PAIRS] += 1
        counters.transfers[task, HELPFUL_PAIRS] += cost < population.costs[native]
        counters.transfers[task, GAIN] += gain_on(population.costs[native], cost)
