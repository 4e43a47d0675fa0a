"""Write the sentence under the Explorer's figures, which says what has just happened.

It compares the multitask run (MT), in which one population works on all tasks, with the single-task
run (ST), in which each task has its own. `mt` and `st` are their snapshots: their states at the
moment on show. docs/algorithm.md explains linkage trees and the linkage score.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mfltga_core.engine.snapshot import Snapshot
from mfltga_core.engine.trail import diversity
from mfltga_core.experiments.live.comparison import Comparison
from mfltga_core.experiments.live.roles import Role
from mfltga_core.experiments.scenarios import name_seed
from mfltga_core.figures import words
from mfltga_core.figures.run.gaps import gap_scales, mean_gap
from mfltga_core.figures.solution.picture import change_in_words

# Below both of these, the sentence explains that a population has converged. Diversity runs from
# 0 (all individuals are equal) to 1 (they differ as much as random ones).
_LOW_DIVERSITY = 0.25
_LOW_LINKAGE_SCORE = 0.8


def narrate(
    comparison: Comparison, snapshots: Mapping[str, Snapshot], usual_outcome: int = 0
) -> str:
    """Return the commentary on the present moment of a comparison.

    `usual_outcome` is 1 if MT clearly wins over many seeds, -1 if ST does, and otherwise 0.
    """
    mt = snapshots[Role.MT]
    st = snapshots[Role.ST]
    if comparison.position == 0:
        if comparison.finished:
            return _explain_immediate_end(comparison, mt)
        return (
            f"{name_seed(comparison.spec)} is ready. Everyone is still random, so the trees show "
            "nothing yet: press Play."
        )
    convergence = _convergence_remark(mt) if comparison.spec.linkage == "learnt" else ""
    if comparison.finished:
        remark = _unusual_seed_remark(mt, st, usual_outcome) or convergence
        return f"Finished. {_describe_result(mt, st)}{remark}"
    if mt.finished:
        return f"MT {_describe_ending(mt)}; ST is still going."
    return f"{_describe_changes(mt)}; {_describe_lead(mt, st, verb='is')}.{convergence}"


def _explain_immediate_end(comparison: Comparison, mt: Snapshot) -> str:
    """Say why the runs finished before they had spent any evaluations."""
    if _has_solved_all(mt):
        return "The random start already holds every optimum. Try larger tasks."
    evaluation_cost = f"{comparison.pair_evaluations:,} evaluations"
    return f"The budget does not cover one crossover, which takes {evaluation_cost}. Raise it."


def _describe_changes(mt: Snapshot) -> str:
    """Say how MT's best solutions have changed in its latest generation."""
    is_mid_generation = mt.pair > 0  # some of the generation's pairs of parents have been crossed
    when = "In the last generation"
    if is_mid_generation:
        when = f"So far in generation {mt.generation:,}"
    clauses = []
    for number, state in enumerate(mt.tasks, start=1):
        change = change_in_words(state.task, state.genes, state.earlier_genes)
        if change:
            clauses.append(f"{change} of task {number}'s best")
    if not clauses:
        return f"{when} MT found nothing better"
    return f"{when} MT changed {words.listed(clauses)}"


def _convergence_remark(mt: Snapshot) -> str:
    """Explain a linkage score that is low because a population has converged, or return ""."""
    for number, state in enumerate(mt.tasks, start=1):
        task_diversity = diversity(state.members, state.task.cardinalities)
        has_converged = len(state.members) > 2 and task_diversity < _LOW_DIVERSITY
        # A task whose true groups are unknown has no score, and so gets no remark.
        if has_converged and (state.linkage_score or 1) < _LOW_LINKAGE_SCORE:
            return (
                f" Task {number}'s individuals now mostly agree, which leaves its tree little to "
                "learn from, so its linkage score falls."
            )
    return ""


def _describe_lead(mt: Snapshot, st: Snapshot, verb: str) -> str:
    """Say which run is ahead: the one whose gap to the best value is smaller on average."""
    task_scales = gap_scales([mt, st])
    mt_gap = mean_gap(mt, task_scales).values[-1]
    st_gap = mean_gap(st, task_scales).values[-1]
    if np.isclose(mt_gap, st_gap, rtol=0, atol=1e-9):
        return f"neither run {verb} ahead"
    winner = "MT" if mt_gap < st_gap else "ST"
    return f"{winner} {verb} ahead overall"


def _describe_result(mt: Snapshot, st: Snapshot) -> str:
    """Say how the two finished runs compare."""
    if _has_solved_all(mt) or _has_solved_all(st):
        return f"With this seed, MT {_describe_ending(mt)} and ST {_describe_ending(st)}."
    return f"The budget is spent, and with this seed {_describe_lead(mt, st, verb='ended')}."


def _unusual_seed_remark(mt: Snapshot, st: Snapshot, usual_outcome: int) -> str:
    """Warn if this seed's winner is the usual loser. Otherwise return ""."""
    mt_needed = mt.evaluations if _has_solved_all(mt) else np.inf
    st_needed = st.evaluations if _has_solved_all(st) else np.inf
    mt_lost_unusually = usual_outcome > 0 and mt_needed > st_needed
    mt_won_unusually = usual_outcome < 0 and mt_needed < st_needed
    return " Most seeds go the other way." if mt_lost_unusually or mt_won_unusually else ""


def _has_solved_all(snapshot: Snapshot) -> bool:
    return all(state.evaluations_to_optimum is not None for state in snapshot.tasks)


def _describe_ending(snapshot: Snapshot) -> str:
    """Say how a run ended, in words that follow its name."""
    if not _has_solved_all(snapshot):
        solved_count = sum(state.evaluations_to_optimum is not None for state in snapshot.tasks)
        all_tasks = words.count(len(snapshot.tasks), "task")
        return f"spent its budget with {solved_count} of {all_tasks} solved"
    spent = max(state.total_to_optimum or 0 for state in snapshot.tasks)
    return f"reached every optimum in {spent:,.0f} evaluations"
