"""What MF-GOMEA does to one solution. No change that it keeps worsens it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.gomea.pairs import Model, foreseen_change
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
from mfltga_core.native.compiler import compiled, hot, inlined
from mfltga_core.native.pointers import at, copy, row
from mfltga_core.native.random import below, scrambled, shuffle, uniform


class Solution(NamedTuple):
    """The solution being improved. Its cost is NaN once the fitness has failed."""

    genes: Ints  # decoded
    imported: Flags
    cost: Floats
    parts: Floats
    fresh: Floats  # scratch
    changed: Ints  # scratch: the genes that a change touches
    before: Ints  # scratch: their earlier values
    key: Ints  # the xor of a scrambled number for each gene with its value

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
            np.zeros(1, np.int64),
        )


class Context(NamedTuple):
    task: int
    tables: Tables
    counters: Counters
    stop: Stop
    rng: Ints
    rests: bool  # once the task is solved
    model: Model
    seen: Ints  # by slot, the keys of this generation's genomes; none if it is not to remember
    seen_costs: Floats


@hot
def assess(context: Context, solution: Solution) -> None:
    """Evaluate the solution's genes in full."""
    if not _halted(context, solution):
        cost = evaluate(context.tables, context.task, at(solution.genes, 0), at(solution.parts, 0))
        solution.cost[0] = cost
        solution.key[0] = 0
        for gene in range(context.tables.lengths[context.task]):
            solution.key[0] ^= scrambled(gene, solution.genes[gene])
        _count(context, cost, solution.key[0])
        _record(context, solution)


@hot
def assess_rows(context: Context, solution: Solution, rows: Ints, costs: Floats) -> int:
    """Returns how many it came to. Each is reached by a change from the one before."""
    for index in range(len(rows)):
        if _halted(context, solution):
            return index
        count = 0
        for gene in range(rows.shape[1]):
            solution.changed[count] = gene
            count += solution.genes[gene] != rows[index, gene]
            solution.genes[gene], solution.imported[gene] = rows[index, gene], False
        stale = _offer(context, solution, count)[1]
        parts, fresh = at(solution.parts, 0), at(solution.fresh, 0)
        solution.cost[0] = costs[index] = keep_change(
            context.tables, context.task, parts, stale, fresh
        )
        _count(context, costs[index], 0)
        _record(context, solution)
    return len(rows)


@hot
def climb(context: Context, solution: Solution, genes: Ints, passes: int) -> float:
    """Go round these genes in a random order, trying every other value of each.

    It ends after so many passes, or once nothing gains. Returns the cost after the first pass.
    """
    cardinalities, rng = row(context.tables.cardinalities, context.task), at(context.rng, 0)
    shuffle(rng, at(genes, 0), len(genes))
    fruitless, after_one = 0, solution.cost[0]
    for turn in range(passes * len(genes)):
        gene, fruitless = genes[turn % len(genes)], fruitless + 1
        first, values = solution.genes[gene], cardinalities[gene]
        for step in range(1, values):
            if _halted(context, solution):
                return float(after_one)
            solution.changed[0], solution.before[0] = gene, solution.genes[gene]
            solution.genes[gene] = (first + step) % values
            if _try(context, solution, 1, False)[0] == KEPT:
                solution.imported[gene], fruitless = False, 1
                _record(context, solution)
        if turn < len(genes):
            after_one = solution.cost[0]
        if fruitless == len(genes):
            break
    return float(after_one)


@compiled
def in_turn(
    nodes: Ints, sizes: Ints, draws: Floats, starts: Ints, first: int
) -> tuple[Ints, Ints, Ints]:
    """The nodes from `first` on, smallest first, with where their genes start and stop."""
    kept = np.flatnonzero(nodes >= first)
    turn = kept[np.argsort((sizes + draws)[kept], kind="mergesort")]
    return nodes[turn], starts[nodes[turn]], starts[nodes[turn]] + sizes[turn]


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
            trials.outcomes[mask], trials.costs[mask] = _try(context, solution, count, True)
            trials.donors[mask] = donor
            trials.gains[mask] = max(gain_on(earlier, solution.cost[0]), 0.0)
            if trials.outcomes[mask] == KEPT:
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
        climb(context, spare, genes, 1)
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
    for turn in range(start, start + size):
        donor, count = first + (turn if turn < size else turn - size), 0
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
def _try(context: Context, solution: Solution, count: int, keep_ties: bool) -> tuple[int, float]:
    """Keep or undo the change that has been made. It is not evaluated if it is known to be vain."""
    cost, key, model = solution.cost[0], solution.key[0], context.model
    margin, slot = tie_margin(context.tables, context.task, cost, 0.0), 0
    if len(context.seen):
        for i in range(count):
            gene = solution.changed[i]
            key ^= scrambled(gene, solution.before[i]) ^ scrambled(gene, solution.genes[gene])
        slot = key & (len(context.seen) - 1)
        if context.seen[slot] == key and not context.seen_costs[slot] < cost - margin:
            return _undo(solution, count, SKIPPED), cost
    foreseen = np.nan
    if len(model.starts):
        foreseen = foreseen_change(model, at(solution.genes, 0), at(solution.changed, 0), count)
        if foreseen > (model.slack[0] if keep_ties else -model.slack[0]) and (
            keep_ties or foreseen >= 0
        ):
            return _undo(solution, count, SKIPPED), cost
    offer, stale = _offer(context, solution, count)
    _count(context, offer, key)
    if abs(offer - cost - foreseen) > model.slack[0] + 1e-9 * abs(cost):
        model.slack[0] = np.nan
    if offer < cost - margin or (keep_ties and offer <= cost + margin):
        parts, fresh = at(solution.parts, 0), at(solution.fresh, 0)
        solution.cost[0] = keep_change(context.tables, context.task, parts, stale, fresh)
        solution.key[0] = key
        return KEPT, solution.cost[0]
    if np.isnan(offer):
        solution.cost[0] = offer
    return _undo(solution, count, UNDONE), offer


@inlined
def _offer(context: Context, solution: Solution, count: int) -> tuple[float, int]:
    """The cost after a change, and how many parts that touches."""
    tables, task, genes = context.tables, context.task, at(solution.genes, 0)
    stale = find_stale_parts(tables, task, at(solution.changed, 0), count)
    parts, fresh = at(solution.parts, 0), at(solution.fresh, 0)
    return reevaluate(tables, task, genes, solution.cost[0], parts, stale, fresh), stale


@inlined
def _undo(solution: Solution, count: int, outcome: int) -> int:
    for i in range(count):
        solution.genes[solution.changed[i]] = solution.before[i]
    return outcome


@inlined
def _halted(context: Context, solution: Solution) -> bool:
    solved = context.rests and context.counters.solved_at[context.task] >= 0
    return solved or np.isnan(solution.cost[0]) or must_stop(context.stop, context.counters, 1)


@inlined
def _count(context: Context, cost: float, key: int) -> None:
    if not np.isnan(cost):
        if len(context.seen):
            slot = key & (len(context.seen) - 1)
            context.seen[slot], context.seen_costs[slot] = key, cost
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
    target.cost[0], target.key[0] = source.cost[0], source.key[0]
