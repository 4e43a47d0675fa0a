"""One plain sentence on what just happened."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mfltga_core.engine.snapshot import Snapshot
from mfltga_core.engine.trail import diversity
from mfltga_core.experiments.live.comparison import Comparison
from mfltga_core.experiments.live.roles import Role
from mfltga_core.figures import words
from mfltga_core.figures.run.gaps import mean_gap, rulers
from mfltga_core.figures.solution.picture import change_in_words

_SETTLED, _FADED = 0.25, 0.8  # a diversity, and a linkage score


def sentence(comparison: Comparison, snapshots: Mapping[str, Snapshot], usual: int = 0) -> str:
    """`usual` is the sign of the verdict over many seeds."""
    mt, st = snapshots[Role.MT], snapshots[Role.ST]
    if comparison.position == 0:
        if comparison.finished:
            return _nothing_to_do(comparison, mt)
        return (
            f"Seed {comparison.spec.seed} is ready. Everyone is still random, so the trees show "
            "nothing yet: press Play."
        )
    settled = _settled(mt) if comparison.spec.linkage == "learnt" else ""
    if comparison.finished:
        return f"Finished. {_verdict(mt, st)}{_unusual(mt, st, usual) or settled}"
    if mt.finished:
        return f"MT {_ending(mt)}; ST is still going."
    return f"{_changes(mt)}; {_lead(mt, st, 'is')}.{settled}"


def _nothing_to_do(comparison: Comparison, mt: Snapshot) -> str:
    if _solved(mt):
        return "The random start already holds every optimum. Try larger tasks."
    evaluation_cost = f"{comparison.pair_evaluations:,} evaluations"
    return f"The budget does not cover one crossover, which takes {evaluation_cost}. Raise it."


def _changes(mt: Snapshot) -> str:
    when = f"So far in generation {mt.generation:,}" if mt.pair else "In the last generation"
    changes = [
        f"{change} of task {number}'s best"
        for number, state in enumerate(mt.tasks, start=1)
        if (change := change_in_words(state.task, state.genes, state.earlier_genes))
    ]
    return f"{when} MT " + (
        f"changed {words.listed(changes)}" if changes else "found nothing better"
    )


def _settled(mt: Snapshot) -> str:
    for number, state in enumerate(mt.tasks, start=1):
        varied = diversity(state.members, state.task.cardinalities)
        if len(state.members) > 2 and varied < _SETTLED and (state.linkage_score or 1) < _FADED:
            return (
                f" Task {number}'s individuals now mostly agree, which leaves its tree little to "
                "learn from, so its linkage score falls."
            )
    return ""


def _lead(mt: Snapshot, st: Snapshot, verb: str) -> str:
    ours, theirs = (mean_gap(each, rulers([mt, st])).values[-1] for each in (mt, st))
    if np.isclose(ours, theirs, rtol=0, atol=1e-9):
        return f"neither run {verb} ahead"
    return f"{'MT' if ours < theirs else 'ST'} {verb} ahead overall"


def _verdict(mt: Snapshot, st: Snapshot) -> str:
    if _solved(mt) or _solved(st):
        return f"With this seed, MT {_ending(mt)} and ST {_ending(st)}."
    return f"The budget is spent, and with this seed {_lead(mt, st, 'ended')}."


def _unusual(mt: Snapshot, st: Snapshot, usual: int) -> str:
    ours, theirs = (each.evaluations if _solved(each) else np.inf for each in (mt, st))
    against = ours > theirs if usual > 0 else ours < theirs
    return " Most seeds go the other way." if usual and against else ""


def _solved(snapshot: Snapshot) -> bool:
    return all(state.evaluations_to_optimum is not None for state in snapshot.tasks)


def _ending(snapshot: Snapshot) -> str:
    if not _solved(snapshot):
        solved = sum(state.evaluations_to_optimum is not None for state in snapshot.tasks)
        return (
            f"spent its budget with {solved} of {words.count(len(snapshot.tasks), 'task')} solved"
        )
    spent = max(state.total_to_optimum or 0 for state in snapshot.tasks)
    return f"reached every optimum in {spent:,.0f} evaluations"
