"""What MF-GOMEA does to one solution. Each change costs an evaluation, and none worsens it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.arrays import GENE, Flags, Floats, Ints
from mfltga_core.compiled import at, hot, inlined
from mfltga_core.engine.crossover import KEPT, SKIPPED, UNDONE
from mfltga_core.engine.dice import below, shuffle, uniform
from mfltga_core.engine.evaluation import (
    Evaluator,
    Tables,
    copy,
    evaluate,
    find_stale_parts,
    keep_change,
    reevaluate,
    row,
    tie_margin,
)
from mfltga_core.engine.ledger import Book, Stop, must_stop, record


class Walker(NamedTuple):
    """The solution being improved. Its cost is NaN once the fitness has failed."""

    genes: Ints  # decoded
    imported: Flags
    cost: Floats
    parts: Floats
    fresh: Floats  # scratch
    changed: Ints  # scratch: the genes that a change touches
    before: Ints  # scratch: their earlier values

    @classmethod
    def blank(cls, evaluator: Evaluator) -> Walker:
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
    book: Book
    stop: Stop
    dice: Ints


class Donors(NamedTuple):
    genes: Ints  # decoded; the task's own come first
    imported: Flags
    own: int
    foreign_share: float


class Trials(NamedTuple):
    """The masks of one pass, as stretches of `order`, and what became of each."""

    order: Ints
    starts: Ints
    stops: Ints
    donors: Ints
    outcomes: Ints
    costs: Floats  # of the changed solution
    gains: Floats


@hot
def assess(context: Context, walker: Walker) -> None:
    """Evaluate the walker's genes in full."""
    if not _halted(context, walker):
        cost = evaluate(context.tables, context.task, at(walker.genes, 0), at(walker.parts, 0))
        walker.cost[0] = cost
        _count(context, cost)
        _record(context, walker)


@hot
def climb(context: Context, walker: Walker, genes: Ints) -> None:
    """One pass over these genes in random order, trying every other value of each."""
    cardinalities, dice = row(context.tables.cardinalities, context.task), at(context.dice, 0)
    shuffle(dice, at(genes, 0), len(genes))
    for gene in genes:
        first, values = walker.genes[gene], cardinalities[gene]
        for step in range(1, values):
            if _halted(context, walker):
                return
            walker.changed[0], walker.before[0] = gene, walker.genes[gene]
            walker.genes[gene] = (first + step) % values
            if _try(context, walker, 1, False)[0]:
                walker.imported[gene] = False
                _record(context, walker)


@hot
def mix(context: Context, walker: Walker, donors: Donors, trials: Trials) -> None:
    """Gene-pool optimal mixing: for each mask a fresh donor that differs there. Ties are kept."""
    for mask in range(len(trials.starts)):
        trials.outcomes[mask] = SKIPPED
        if _halted(context, walker):
            continue
        genes = trials.order[trials.starts[mask] : trials.stops[mask]]
        donor, count = _take_from_a_donor(context, walker, donors, genes)
        if count:
            earlier = walker.cost[0]
            kept, trials.costs[mask] = _try(context, walker, count, True)
            trials.donors[mask], trials.outcomes[mask] = donor, KEPT if kept else UNDONE
            trials.gains[mask] = max(earlier - walker.cost[0], 0.0)
            if kept:
                for gene in walker.changed[:count]:
                    walker.imported[gene] = donors.imported[donor, gene]
                _record(context, walker)


@hot
def shake(context: Context, walker: Walker, spare: Walker, genes: Ints, tries: int) -> None:
    """Draw these genes again and climb on them, until that beats the walker."""
    cardinalities, dice = row(context.tables.cardinalities, context.task), at(context.dice, 0)
    for _ in range(tries):
        if _halted(context, walker):
            return
        _copy_walker(walker, spare)
        for gene in genes:
            spare.genes[gene], spare.imported[gene] = below(dice, cardinalities[gene]), False
        assess(context, spare)
        climb(context, spare, genes)
        margin = tie_margin(context.tables, context.task, walker.cost[0], 0.0)
        if not spare.cost[0] >= walker.cost[0] - margin:  # better, or failed
            _copy_walker(spare, walker)
            return


@inlined
def _take_from_a_donor(
    context: Context, walker: Walker, donors: Donors, genes: Ints
) -> tuple[int, int]:
    """Returns the donor and how many genes it changed: none if all donors agree with the walker."""
    dice, first, size = at(context.dice, 0), 0, donors.own
    if len(donors.genes) > size and uniform(dice) < donors.foreign_share:
        first, size = size, len(donors.genes) - size
    start = below(dice, size)
    for turn in range(size):
        donor, count = first + (start + turn) % size, 0
        values = row(donors.genes, donor)
        for gene in genes:
            if values[gene] != walker.genes[gene]:
                walker.changed[count], walker.before[count] = gene, walker.genes[gene]
                walker.genes[gene] = values[gene]
                count += 1
        if count:
            return donor, count
    return 0, 0


@hot
def _try(context: Context, walker: Walker, count: int, keep_ties: bool) -> tuple[bool, float]:
    """Evaluate the change that has been made, and keep it or undo it."""
    tables, task, cost = context.tables, context.task, walker.cost[0]
    parts, fresh = at(walker.parts, 0), at(walker.fresh, 0)
    stale = find_stale_parts(tables, task, at(walker.changed, 0), count)
    offer = reevaluate(tables, task, at(walker.genes, 0), cost, parts, stale, fresh)
    _count(context, offer)
    margin = tie_margin(tables, task, cost, 0.0)
    if offer < cost - margin or (keep_ties and offer <= cost + margin):
        walker.cost[0] = keep_change(tables, task, parts, stale, fresh)
        return True, walker.cost[0]
    for i in range(count):
        walker.genes[walker.changed[i]] = walker.before[i]
    if np.isnan(offer):
        walker.cost[0] = offer
    return False, offer


@inlined
def _halted(context: Context, walker: Walker) -> bool:
    return np.isnan(walker.cost[0]) or must_stop(context.stop, context.book, 1)


@inlined
def _count(context: Context, cost: float) -> None:
    if not np.isnan(cost):
        context.book.counts.evaluations[context.task] += 1
        context.book.counts.fitness_calls[context.task] += 1


@inlined
def _record(context: Context, walker: Walker) -> None:
    task, genes, imported = context.task, at(walker.genes, 0), at(walker.imported, 0)
    record(context.book, task, walker.cost[0], genes, imported, context.tables.lengths[task])


@inlined
def _copy_walker(source: Walker, target: Walker) -> None:
    copy(source.genes, target.genes, len(source.genes))
    copy(source.imported, target.imported, len(source.genes))
    copy(source.parts, target.parts, len(source.parts))
    target.cost[0] = source.cost[0]
