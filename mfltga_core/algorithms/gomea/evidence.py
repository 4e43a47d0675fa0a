"""What the second revision has found out about its tasks, and decides by."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.gomea.pairs import MOST_BITS
from mfltga_core.base.arrays import PENALTY, Array, Floats, Ints
from mfltga_core.engine.search import require
from mfltga_core.problems.task import Task

NEVER = 2**62
_FIRST_SURVEY = 3  # after so many evaluations for each bit; by then an easy task is solved
_MEMORY = 0.8  # the weight that is left to earlier random starts
_LEAST_WORTH = 0.5


class Evidence(NamedTuple):
    """An entry or a row for each task, but for the last."""

    usual_starts: Floats  # a running mean of random solutions' costs
    climb_gains: Floats  # of whole climbs: in their first pass, and after it
    offers: Floats  # what each other task's best last cost this one
    mirrored: Ints  # whether that was with its bits flipped
    survey_due: Ints  # at so many evaluations
    terms: Floats  # rows of task, bit, partner and weight, after one of no task

    @classmethod
    def blank(cls, tasks: Sequence[Task], costs: Floats) -> Evidence:
        count = len(tasks)
        due = [
            _FIRST_SURVEY * task.length
            if (task.cardinalities == 2).all() and 3 < task.length <= MOST_BITS
            else NEVER
            for task in tasks
        ]
        square = np.zeros((count, count), np.int64)
        return cls(
            costs.clip(max=PENALTY),
            np.zeros((count, 2)),
            np.full(square.shape, PENALTY),
            square,
            np.array(due),
            -np.ones((1, 4)),
        )

    @classmethod
    def of(cls, arrays: Mapping[str, Array]) -> Evidence:
        """With copies of whatever is written to."""
        *small, terms = (arrays[name] for name in cls._fields)
        return cls._make([*map(np.copy, small), terms])

    def note_start(self, task: int, cost: float) -> None:
        if cost < PENALTY:
            weight = _MEMORY * (self.usual_starts[task] < PENALTY)
            self.usual_starts[task] = weight * self.usual_starts[task] + (1 - weight) * cost

    def climbs_pay(self, task: int) -> bool:
        """Whether a climb's later passes gain about as much as its first, or nobody knows yet."""
        first, later = self.climb_gains[task]
        return bool(later >= 0.6 * first)

    def worth(self, task: int, climbers: Floats) -> Floats:
        """Of each other task's solutions, from 0 to 1: full if its best is as good as a climb."""
        usual = self.usual_starts[task]
        climbed = float(climbers.mean()) if len(climbers) and climbers.max() < PENALTY else usual
        if not climbed < usual < PENALTY:
            return np.zeros(len(self.offers))
        gains = (usual - self.offers[task]) / (usual - climbed)
        return np.asarray(((gains - _LEAST_WORTH) / (1 - _LEAST_WORTH)).clip(0, 1))

    def terms_of(self, task: int) -> Floats:
        return self.terms[self.terms[:, 0] == task, 1:]

    def with_terms(self, task: int, terms: Floats) -> Evidence:
        own = np.column_stack([np.full(len(terms), task), terms])
        return self._replace(terms=np.vstack([self.terms[self.terms[:, 0] != task], own]))

    def check(self, tasks: Sequence[Task]) -> None:
        for index, task in enumerate(tasks):
            bits, is_binary = self.terms_of(index)[:, :2], (task.cardinalities == 2).all()
            require(((bits >= 0) & (bits < task.length)).all(), "terms")
            require((np.diff(bits[:, 0]) >= 0).all(), "terms")
            require(is_binary or not (len(bits) or self.mirrored[index].any()), "terms")
            require(is_binary or self.survey_due[index] == NEVER, "terms")
