"""What each task of an MF-GOMEA search has tried lately, and how that went.

`stages.py` reads and updates these counts, and explains starts, elites and shakes. They are saved
in every checkpoint (the state from which a run can be replayed or resumed).
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Array, Floats, Ints
from mfltga_core.engine.checkpoint import require_intact

# The key of each field in a checkpoint. Saved runs hold these keys, so they cannot change.
_CHECKPOINT_KEYS = {
    "evaluations_since_gain": "stalled",
    "best_random_costs": "best_starts",
    "tried_serials": "offered",
    "failed_shakes": "failed_shakes",
}


class TaskMemory(NamedTuple):
    """Arrays with one entry or row for each task. The search changes them in place."""

    # The evaluations that the task has spent since it last made progress.
    evaluations_since_gain: Ints
    # The lowest cost of any start that it has drawn at random.
    best_random_costs: Floats
    # Entry [task, other] is the serial number (see `pyramid.py`) of the other task's elite when
    # this task last tried it. Entry [task, task] instead counts the known solutions used.
    tried_serials: Ints
    # How many shakes in a row have failed to improve its elite.
    failed_shakes: Ints

    @classmethod
    def initial(cls, first_costs: Floats) -> TaskMemory:
        """Make the memory of generation 0, given the cost of each task's first solution."""
        task_count = len(first_costs)
        return cls(
            evaluations_since_gain=np.zeros(task_count, np.int64),
            best_random_costs=first_costs.copy(),
            tried_serials=np.zeros((task_count, task_count), np.int64),
            failed_shakes=np.zeros(task_count, np.int64),
        )

    @classmethod
    def from_checkpoint(cls, arrays: Mapping[str, Array]) -> TaskMemory:
        return cls(**{field: arrays[key].copy() for field, key in _CHECKPOINT_KEYS.items()})

    def checkpoint_arrays(self) -> dict[str, Array]:
        return {key: getattr(self, field).copy() for field, key in _CHECKPOINT_KEYS.items()}

    def known_solutions_used(self, task: int) -> int:
        """Return how many of the solutions that the user gave have started a generation."""
        return int(self.tried_serials[task, task])

    def count_known_solution(self, task: int) -> None:
        self.tried_serials[task, task] += 1

    def note_random_start(self, task: int, cost: float) -> None:
        self.best_random_costs[task] = min(self.best_random_costs[task], cost)

    def check(self) -> None:
        """Raise an `InputError` if values that came from a file are out of range."""
        require_intact(self.tried_serials.min() >= 0, "offered")
