"""Choosing the task that MF-GOMEA's next generation works on.

All tasks draw on one budget of evaluations. The aim is to spend it where it still lowers a cost,
without ever giving up on a task. A task's *stall* is the evaluations that it has spent since its
best solution last improved. The revision of the algorithm (`revisions.py`) picks one of two rules.
"""

from __future__ import annotations

import numpy as np

from mfltga_core.algorithms.gomea.state import GomeaState
from mfltga_core.base.arrays import Ints
from mfltga_core.engine.counters import Counters

# A task may stall for twice as long as it took to reach its best, and this many generations more.
_GRACE_GENERATIONS = 10
# Each evaluation beyond that is charged this many times more. So a task that never improves again
# keeps a tenth of another's share.
_OVERDUE_WEIGHT = 9
# Under the other rule, a task is kept at about this share of what the busiest task has spent.
_MIN_SHARE = 0.05


def choose_task(state: GomeaState, counters: Counters, generation_evaluations: int) -> int:
    """Return the next task, given roughly how many evaluations one generation takes."""
    if len(state.tasks) == 1:
        return 0
    if state.rests_solved_tasks:
        candidates = np.flatnonzero(counters.solved_at < 0)
    else:
        candidates = np.arange(len(state.tasks))
    spent = counters.evaluations[candidates]
    stalls = state.memory.evaluations_since_gain[candidates]
    rule = _least_charged if state.revision.shares_turns_evenly else _least_stalled
    return int(candidates[rule(spent, stalls, generation_evaluations)])


def _least_charged(spent: Ints, stalls: Ints, generation_evaluations: int) -> int:
    """Pick the candidate that has spent least, charging extra for a stall that is too long."""
    spent_until_last_gain = spent - stalls
    allowed_stalls = 2 * spent_until_last_gain + _GRACE_GENERATIONS * generation_evaluations
    overdue = (stalls - allowed_stalls).clip(min=0)
    return int(np.argmin(spent + _OVERDUE_WEIGHT * overdue))


def _least_stalled(spent: Ints, stalls: Ints, generation_evaluations: int) -> int:
    """Pick the candidate with the shortest stall, unless another has been left far behind."""
    shortfall = _MIN_SHARE * spent.max() - spent.min()
    if shortfall > generation_evaluations:
        return int(np.argmin(spent))
    return int(np.argmin(stalls))
