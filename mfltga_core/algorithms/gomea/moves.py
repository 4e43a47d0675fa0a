"""The compiled loops with which MF-GOMEA improves one solution: climbing, mixing and shaking.

Each loop changes some genes in place, and `try_change` of `solution.py` then keeps or undoes the
change, so none of them makes the solution worse. `stages.py` says what each is for, and defines
mask and donor. A gene is marked as *imported* while its value is one that came from another task.

numba compiles these functions (see `native/compiler.py`). `at` and `row` give pointers into arrays,
and `random_below(rng, n)` draws a whole number from 0 to n - 1.
"""

from __future__ import annotations

import numpy as np

from mfltga_core.algorithms.gomea.solution import (
    MoveContext,
    WorkingSolution,
    copy_solution,
    count_evaluation,
    evaluate_change,
    evaluate_in_full,
    must_halt,
    record_if_best,
    try_change,
)
from mfltga_core.algorithms.records import KEPT, SKIPPED, Donors, Trials
from mfltga_core.base.arrays import Floats, Ints
from mfltga_core.engine.evaluation import gain_over, keep_change, tie_margin
from mfltga_core.native.compiler import compiled, hot, inlined
from mfltga_core.native.pointers import at, row
from mfltga_core.native.random import random_below, shuffle, uniform


@hot
def climb(context: MoveContext, solution: WorkingSolution, genes: Ints, passes: int) -> float:
    """Try every other value of each of these genes, keeping those that lower the cost.

    `genes` is shuffled once, and each pass goes through it in that order. The climb ends after
    `passes` passes, or once no gene can be improved. Returns the cost after the first pass.
    """
    cardinalities = row(context.tables.cardinalities, context.task)  # The values of each gene.
    shuffle(at(context.rng, 0), at(genes, 0), len(genes))
    genes_since_gain = 0  # This includes the gene that gained, which needs no second try.
    cost_after_one_pass = solution.cost[0]
    for turn in range(passes * len(genes)):
        gene = genes[turn % len(genes)]
        genes_since_gain += 1
        first_value = solution.genes[gene]
        value_count = cardinalities[gene]
        for step in range(1, value_count):
            if must_halt(context, solution):
                return float(cost_after_one_pass)
            solution.changed_genes[0] = gene
            solution.old_values[0] = solution.genes[gene]
            solution.genes[gene] = (first_value + step) % value_count
            outcome, _ = try_change(context, solution, change_count=1, keeps_ties=False)
            if outcome == KEPT:
                solution.imported[gene] = False
                genes_since_gain = 1
                record_if_best(context, solution)
        if turn < len(genes):
            cost_after_one_pass = solution.cost[0]
        if genes_since_gain == len(genes):
            break
    return float(cost_after_one_pass)


@compiled
def order_masks(
    nodes: Ints, sizes: Ints, tie_breakers: Floats, node_starts: Ints, first_node: int
) -> tuple[Ints, Ints, Ints]:
    """Sort the nodes of a linkage tree by size, leaving out those numbered below `first_node`.

    `sizes` and `tie_breakers` (random numbers below 1) have an entry for each of `nodes`. Returns
    the sorted nodes, and where the genes of each start and stop in the tree's `order`.
    """
    kept = np.flatnonzero(nodes >= first_node)
    smallest_first = kept[np.argsort((sizes + tie_breakers)[kept], kind="mergesort")]
    sorted_nodes = nodes[smallest_first]
    starts = node_starts[sorted_nodes]
    return sorted_nodes, starts, starts + sizes[smallest_first]


@hot
def mix(context: MoveContext, solution: WorkingSolution, donors: Donors, trials: Trials) -> None:
    """For each mask, copy its genes from a random donor, and keep them unless the cost rises.

    This is gene-pool optimal mixing. `trials` gives the masks, and receives what became of each.
    """
    for mask in range(len(trials.starts)):
        trials.outcomes[mask] = SKIPPED
        if must_halt(context, solution):
            continue
        genes = trials.order[trials.starts[mask] : trials.stops[mask]]
        donor, change_count = _copy_from_a_donor(context, solution, donors, genes)
        if change_count:
            cost_before = solution.cost[0]
            outcome, trial_cost = try_change(context, solution, change_count, keeps_ties=True)
            trials.outcomes[mask] = outcome
            trials.costs[mask] = trial_cost
            trials.donors[mask] = donor
            trials.gains[mask] = max(gain_over(cost_before, solution.cost[0]), 0.0)
            if outcome == KEPT:
                for gene in solution.changed_genes[:change_count]:
                    solution.imported[gene] = donors.imported[donor, gene]
                record_if_best(context, solution)


@inlined
def _copy_from_a_donor(
    context: MoveContext, solution: WorkingSolution, donors: Donors, genes: Ints
) -> tuple[int, int]:
    """Copy these genes from a donor that differs from the solution in at least one of them.

    Chance decides between two groups: the task's own donors and those of other tasks. The group
    is then searched from a random member on, wrapping round at its end. Returns the donor and the
    number of genes that changed, which is 0 if no donor of the group differs.
    """
    rng = at(context.rng, 0)
    group_start = 0
    group_size = donors.own_count
    has_foreign_donors = len(donors.genes) > donors.own_count
    if has_foreign_donors and uniform(rng) < donors.foreign_share:
        group_start = donors.own_count
        group_size = len(donors.genes) - donors.own_count
    first_turn = random_below(rng, group_size)
    for turn in range(first_turn, first_turn + group_size):
        donor = group_start + (turn if turn < group_size else turn - group_size)
        donor_values = row(donors.genes, donor)
        change_count = 0
        for gene in genes:
            if donor_values[gene] != solution.genes[gene]:
                solution.changed_genes[change_count] = gene
                solution.old_values[change_count] = solution.genes[gene]
                solution.genes[gene] = donor_values[gene]
                change_count += 1
        if change_count:
            return donor, change_count
    return 0, 0


@hot
def shake(
    context: MoveContext, solution: WorkingSolution, spare: WorkingSolution, genes: Ints, tries: int
) -> None:
    """Draw these genes at random and climb on them for one pass, until that beats the solution.

    Each try is made on `spare`, a copy, so that a failure leaves the solution as it was.
    """
    cardinalities = row(context.tables.cardinalities, context.task)
    rng = at(context.rng, 0)
    for _ in range(tries):
        if must_halt(context, solution):
            return
        copy_solution(solution, spare)
        for gene in genes:
            spare.genes[gene] = random_below(rng, cardinalities[gene])
            spare.imported[gene] = False
        evaluate_in_full(context, spare)
        climb(context, spare, genes, passes=1)
        margin = tie_margin(context.tables, context.task, solution.cost[0], 0.0)
        # Written this way round, the test also passes on the NaN of a cost function that failed.
        if not spare.cost[0] >= solution.cost[0] - margin:
            copy_solution(spare, solution)
            return


@hot
def evaluate_rows(
    context: MoveContext, solution: WorkingSolution, genomes: Ints, costs: Floats
) -> int:
    """Write the cost of each row of `genomes` to `costs`, and return how many rows were done.

    Unlike the other loops, this one overwrites the solution whatever the cost. It changes the
    solution into each genome in turn, so that only what differs from the last is computed again.
    """
    for index in range(len(genomes)):
        if must_halt(context, solution):
            return index
        change_count = 0
        for gene in range(genomes.shape[1]):
            # The entry is overwritten unless the gene differs, which saves a branch.
            solution.changed_genes[change_count] = gene
            change_count += solution.genes[gene] != genomes[index, gene]
            solution.genes[gene] = genomes[index, gene]
            solution.imported[gene] = False
        _, stale_count = evaluate_change(context, solution, change_count)
        parts = at(solution.parts, 0)
        new_parts = at(solution.new_parts, 0)
        cost = keep_change(context.tables, context.task, parts, stale_count, new_parts)
        solution.cost[0] = cost
        costs[index] = cost
        count_evaluation(context, cost, genes_hash=0)  # These genomes are not hashed.
        record_if_best(context, solution)
    return len(genomes)
