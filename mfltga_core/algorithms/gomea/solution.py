"""The solution that MF-GOMEA is improving, and how one change to it is judged.

The loops of `moves.py` change some genes and then call `try_change`, which keeps the change or
undoes it. Evaluating is kept cheap in three ways:

- A cost is a sum of *parts*, and only the *stale* parts, which depend on a changed gene, are
  computed again (see `engine/evaluation.py`).
- A cache holds the costs of the genomes that this generation has evaluated.
- A *pair model*, if the task has one, predicts the change in cost (see `pairs/model.py`).

The functions are compiled by numba (see `native/compiler.py`), and `at` gives a pointer into an
array. They are the innermost loop, so they allocate nothing. A single number that they must change
is kept in an array of one element.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.gomea.pairs.model import PairModel, predict_change
from mfltga_core.algorithms.records import KEPT, SKIPPED, UNDONE
from mfltga_core.base.arrays import GENE, Flags, Floats, Ints
from mfltga_core.engine.counters import Counters, Stop, must_stop, record
from mfltga_core.engine.evaluation import (
    Evaluator,
    TaskTables,
    evaluate,
    find_stale_parts,
    keep_change,
    reevaluate,
    tie_margin,
)
from mfltga_core.native.compiler import hot, inlined
from mfltga_core.native.pointers import at, copy
from mfltga_core.native.random import hash_pair

# Beyond its own tolerance, a pair model may miss by this share of the cost without being wrong.
_RELATIVE_TOLERANCE = 1e-9


class WorkingSolution(NamedTuple):
    """A solution, and scratch space for the change that is being tried on it."""

    genes: Ints  # The task's own genes, followed by unused entries if another task is longer.
    imported: Flags  # For each gene, whether its value came from another task.
    cost: Floats  # One element, which is NaN once the task's cost function has failed.
    parts: Floats  # The cost of each part.
    genes_hash: Ints  # One element: the xor of a pseudo-random number for each (gene, value).
    changed_genes: Ints  # Scratch: the genes that the change has touched.
    old_values: Ints  # Scratch: their values before it.
    new_parts: Floats  # Scratch: the costs of the stale parts after it.

    @classmethod
    def blank(cls, evaluator: Evaluator) -> WorkingSolution:
        """Make a solution with room for any of the evaluator's tasks."""
        gene_count = evaluator.most_genes
        part_count = evaluator.most_parts
        return cls(
            genes=np.zeros(gene_count, GENE),
            imported=np.zeros(gene_count, np.bool_),
            cost=np.zeros(1),
            parts=np.zeros(part_count),
            genes_hash=np.zeros(1, np.int64),
            changed_genes=np.zeros(gene_count, np.int32),
            old_values=np.zeros(gene_count, GENE),
            new_parts=np.zeros(part_count),
        )


class MoveContext(NamedTuple):
    """What compiled code needs to know during one generation, apart from the solution."""

    task: int
    tables: TaskTables  # The genes and cost functions of all tasks.
    counters: Counters  # The run's evaluations and best solutions so far.
    stop: Stop  # When the whole search must stop.
    rng: Ints  # The run's random generator, in the form that `native/random.py` draws from.
    stops_when_task_solved: bool  # Whether to stop as soon as this one task reaches its optimum.
    pair_model: PairModel
    # The cache of costs. A genome's slot is the low bits of its hash, and a newer genome takes the
    # slot over. Both arrays are empty if costs are not cached.
    cached_hashes: Ints
    cached_costs: Floats


@hot
def evaluate_in_full(context: MoveContext, solution: WorkingSolution) -> None:
    """Compute the solution's cost and hash from its genes, unless the search must halt."""
    if not must_halt(context, solution):
        cost = evaluate(context.tables, context.task, at(solution.genes, 0), at(solution.parts, 0))
        solution.cost[0] = cost
        solution.genes_hash[0] = 0
        for gene in range(context.tables.lengths[context.task]):
            solution.genes_hash[0] ^= hash_pair(gene, solution.genes[gene])
        count_evaluation(context, cost, solution.genes_hash[0])
        record_if_best(context, solution)


@hot
def try_change(
    context: MoveContext, solution: WorkingSolution, change_count: int, keeps_ties: bool
) -> tuple[int, float]:
    """Keep the change that has just been made if it lowers the cost, and otherwise undo it.

    The caller has written the new values to `genes`, and has described the change in the first
    `change_count` entries of `changed_genes` and `old_values`. With `keeps_ties`, a change that
    leaves the cost as it was is kept too.

    Returns KEPT or UNDONE with the cost of the changed solution, or SKIPPED with the old cost if
    the change was undone without an evaluation.
    """
    cost = solution.cost[0]
    new_hash = solution.genes_hash[0]
    model = context.pair_model
    # Costs that differ by less than this margin differ only by rounding.
    margin = tie_margin(context.tables, context.task, cost, 0.0)

    # Skip a genome that this generation has already evaluated, unless it is an improvement.
    if len(context.cached_hashes):
        for i in range(change_count):
            gene = solution.changed_genes[i]
            new_hash ^= hash_pair(gene, solution.old_values[i])
            new_hash ^= hash_pair(gene, solution.genes[gene])
        slot = new_hash & (len(context.cached_hashes) - 1)
        is_cached = context.cached_hashes[slot] == new_hash
        if is_cached and not context.cached_costs[slot] < cost - margin:
            _undo_change(solution, change_count)
            return SKIPPED, cost

    # Skip a change that the pair model says would be undone. A model that has failed has a
    # tolerance of NaN, so it skips nothing.
    predicted_rise = np.nan
    if len(model.term_starts):
        changed_genes = at(solution.changed_genes, 0)
        predicted_rise = predict_change(model, at(solution.genes, 0), changed_genes, change_count)
        if keeps_ties:
            must_fail = predicted_rise > model.tolerance[0]
        else:
            must_fail = predicted_rise > -model.tolerance[0] and predicted_rise >= 0
        if must_fail:
            _undo_change(solution, change_count)
            return SKIPPED, cost

    new_cost, stale_count = evaluate_change(context, solution, change_count)
    count_evaluation(context, new_cost, new_hash)
    prediction_error = abs(new_cost - cost - predicted_rise)  # This is NaN without a model.
    if prediction_error > model.tolerance[0] + _RELATIVE_TOLERANCE * abs(cost):
        model.tolerance[0] = np.nan

    if new_cost < cost - margin or (keeps_ties and new_cost <= cost + margin):
        parts = at(solution.parts, 0)
        new_parts = at(solution.new_parts, 0)
        solution.cost[0] = keep_change(context.tables, context.task, parts, stale_count, new_parts)
        solution.genes_hash[0] = new_hash
        return KEPT, solution.cost[0]
    if np.isnan(new_cost):  # The cost function has failed, which halts the search.
        solution.cost[0] = new_cost
    _undo_change(solution, change_count)
    return UNDONE, new_cost


@inlined
def evaluate_change(
    context: MoveContext, solution: WorkingSolution, change_count: int
) -> tuple[float, int]:
    """Return the cost after a change and the number of stale parts, which go to `new_parts`."""
    tables = context.tables
    task = context.task
    stale_count = find_stale_parts(tables, task, at(solution.changed_genes, 0), change_count)
    genes = at(solution.genes, 0)
    parts = at(solution.parts, 0)
    new_parts = at(solution.new_parts, 0)
    new_cost = reevaluate(tables, task, genes, solution.cost[0], parts, stale_count, new_parts)
    return new_cost, stale_count


@inlined
def _undo_change(solution: WorkingSolution, change_count: int) -> None:
    for i in range(change_count):
        solution.genes[solution.changed_genes[i]] = solution.old_values[i]


@inlined
def must_halt(context: MoveContext, solution: WorkingSolution) -> bool:
    """Return whether evaluating is over: the task is solved, it has failed, or the run must end."""
    is_solved = context.stops_when_task_solved and context.counters.solved_at[context.task] >= 0
    return is_solved or np.isnan(solution.cost[0]) or must_stop(context.stop, context.counters, 1)


@inlined
def count_evaluation(context: MoveContext, cost: float, genes_hash: int) -> None:
    """Charge one evaluation to the task and cache its cost, unless the cost function failed."""
    if not np.isnan(cost):
        if len(context.cached_hashes):
            slot = genes_hash & (len(context.cached_hashes) - 1)
            context.cached_hashes[slot] = genes_hash
            context.cached_costs[slot] = cost
        context.counters.evaluations[context.task] += 1
        context.counters.fitness_calls[context.task] += 1


@inlined
def record_if_best(context: MoveContext, solution: WorkingSolution) -> None:
    """Enter the solution in the run's records if it is the task's best so far."""
    task = context.task
    genes = at(solution.genes, 0)
    imported = at(solution.imported, 0)
    record(context.counters, task, solution.cost[0], genes, imported, context.tables.lengths[task])


@inlined
def copy_solution(source: WorkingSolution, target: WorkingSolution) -> None:
    copy(source.genes, target.genes, len(source.genes))
    copy(source.imported, target.imported, len(source.genes))
    copy(source.parts, target.parts, len(source.parts))
    target.cost[0] = source.cost[0]
    target.genes_hash[0] = source.genes_hash[0]
