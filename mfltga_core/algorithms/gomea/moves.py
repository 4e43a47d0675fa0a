"""What MF-GOMEA does to one solution. Each change costs an evaluation, and none worsens it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.records import KEPT, SKIPPED, UNDONE, Donors, Trials
from mfltga_core.base.arrays import GENE, Flags, Floats, Ints
from mfltga_core.engine.counters import Counters, Stop, must_stop, record
from mfltga_core.engine.evaluation import (
    Evaluator,
    Tables,
    evaluate,
    find_stale_parts,
    gain_on,
    keep_change,
    reevaluate,
    tie_margin,
)
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.pointers import at, copy, row
from mfltga_core.native.random import below, shuffle, uniform


class Solution(NamedTuple):
    """The solution being improved. Its cost is NaN once the fitness has failed."""

    genes: Ints  # decoded
    imported: Flags
    cost: Floats
    parts: Floats
    fresh: Floats  # scratch
    changed: Ints  # scratch: the genes that a change touches
    before: Ints  # scratch: their earlier values

    @classmethod
    def blank(cls, evaluator: Evaluator) -> Solution:
        genes, parts = evaluator.most_genes, evaluator.most_parts
        return cls(
            np.zeros(genes, GENE),
            np.zeros(genes, np.bool_),
            np.zeros(1),
            np.zeros(parts),
            np.zeros(parts),
            np.zeros(genes, np.int32),
            np.zeros(genes, GENE),
        )


class Context(NamedTuple):
    task: int
    tables: Tables
    counters: Counters
    stop: Stop
    rng: Ints


@hot
def assess(context: Context, solution: Solution) -> None:
    """Evaluate the solution's genes in full."""
    if not _halted(context, solution):
        cost = evaluate(context.tables, context.task, at(solution.genes, 0), at(solution.parts, 0))
        solution.cost[0] = cost
        _count(context, cost)
        _record(context, solution)


@hot
def climb(context: Context, solution: Solution, genes: Ints) -> None:
    """One pass over these genes in random order, trying every other value of each."""
    cardinalities, rng = row(context.tables.cardinalities, context.task), at(context.rng, 0)
    shuffle(rng, at(genes, 0), len(genes))
    for gene in genes:
        first, values = solution.genes[gene], cardinalities[gene]
        for step in range(1, values):
            if _halted(context, solution):
                return
            solution.changed[0], solution.before[0] = gene, solution.genes[gene]
            solution.genes[gene] = (first + step) % values
            if _try(context, solution, 1, False)[0]:
                solution.imported[gene] = False
                _record(context, solution)


@hot
def mix(context: Context, solution: Solution, donors: Donors, trials: Trials) -> None:
    """Gene-pool optimal mixing: for each mask a fresh donor that differs there. Ties are kept."""
    for mask in range(len(trials.starts)):
        trials.outcomes[mask] = SKIPPED
        if _halted(context, solution):
            continue
        genes = trials.order[trials.starts[mask] : trials.stops[mask]]
        donor, count = _take_from_a_donor(context, solution, donors, genes)
        if count:
            earlier = solution.cost[0]
            kept, trials.costs[mask] = _try(context, solution, count, True)
            trials.donors[mask], trials.outcomes[mask] = donor, KEPT if kept else UNDONE
            trials.gains[mask] = max(gain_on(earlier, solution.cost[0]), 0.0)
            if kept:
                for gene in solution.changed[:count]:
                    solution.imported[gene] = donors.imported[donor, gene]
                _record(context, solution)


@hot
def shake(context: Context, solution: Solution, spare: Solution, genes: Ints, tries: int) -> None:
    """Draw these genes again and climb on them, until that beats the solution."""
    cardinalities, rng = row(context.tables.cardinalities, context.task), at(context.rng, 0)
    for _ in range(tries):
        if _halted(context, solution):
            return
        _copy_solution(solution, spare)
        for gene in genes:
            spare.genes[gene], spare.imported[gene] = below(rng, cardinalities[gene]), False
        assess(context, spare)
        climb(context, spare, genes)
        margin = tie_margin(context.tables, context.task, solution.cost[0], 0.0)
        if not spare.cost[0] >= solution.cost[0] - margin:  # better, or failed
            _copy_solution(spare, solution)
            return


@inlined
def _take_from_a_donor(
    context: Context, solution: Solution, donors: Donors, genes: Ints
) -> tuple[int, int]:
    """Returns the donor and how many genes it changed: none if no donor differs here."""
    rng, first, size = at(context.rng, 0), 0, donors.own
    if len(donors.genes) > size and uniform(rng) < donors.foreign_share:
        first, size = size, len(donors.genes) - size
    start = below(rng, size)
    for turn in range(size):
        donor, count = first + (start + turn) % size, 0
        values = row(donors.genes, donor)
        for gene in genes:
            if values[gene] != solution.genes[gene]:
                solution.changed[count], solution.before[count] = gene, solution.genes[gene]
                solution.genes[gene] = values[gene]
                count += 1
        if count:
            return donor, count
    return 0, 0


@hot
def _try(context: Context, solution: Solution, count: int, keep_ties: bool) -> tuple[bool, float]:
    """Evaluate the change that has been made, and keep it or undo it."""
    tables, task, cost = context.tables, context.task, solution.cost[0]
    parts, fresh = at(solution.parts, 0), at(solution.fresh, 0)
    stale = find_stale_parts(tables, task, at(solution.changed, 0), count)
    offer = reevaluate(tables, task, at(solution.genes, 0), cost, parts, stale, fresh)
    _count(context, offer)
    margin = tie_margin(tables, task, cost, 0.0)
    if offer < cost - margin or (keep_ties and offer <= cost + margin):
        solution.cost[0] = keep_change(tables, task, parts, stale, fresh)
        return True, solution.cost[0]
    for i in range(count):
        solution.genes[solution.changed[i]] = solution.before[i]
    if np.isnan(offer):
        solution.cost[0] = offer
    return False, offer


@inlined
def _halted(context: Context, solution: Solution) -> bool:
    return np.isnan(solution.cost[0]) or must_stop(context.stop, context.counters, 1)


@inlined
def _count(context: Context, cost: float) -> None:
    if not np.isnan(cost):
        context.counters.evaluations[context.task] += 1
        context.counters.fitness_calls[context.task] += 1


@inlined
def _record(context: Context, solution: Solution) -> None:
    task, genes, imported = context.task, at(solution.genes, 0), at(solution.imported, 0)
    record(context.counters, task, solution.cost[0], genes, imported, context.tables.lengths[task])


@inlined
def _copy_solution(source: Solution, target: Solution) -> None:
    copy(source.genes, target.genes, len(source.genes))
    copy(source.imported, target.imported, len(source.genes))
    copy(source.parts, target.parts, len(source.parts))
    target.cost[0] = source.cost[0]
