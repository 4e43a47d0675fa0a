"""What MF-GOMEA has measured about its tasks, and the decisions that follow from it.

MF-GOMEA is the algorithm of this package, and its tasks are the problems that it solves together.

This module answers three questions: whether a hill climb should make more than one pass over the
genes, how much another task's solutions are worth to a task, and how a binary task's bits interact.
`stages.py` explains climbs and elites. The package `pairs` explains surveys and their terms.

Lower costs are better, and a cost of `PENALTY` or more marks an infeasible solution. The evidence
is saved in checkpoints (the states from which a run can be replayed or resumed).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import PENALTY, Array, Floats, Ints
from mfltga_core.engine.checkpoint import require_intact
from mfltga_core.problems.task import Task

# This count of evaluations is never reached.
NEVER = 2**62
# This checkpoint key is special, since the number of its rows varies. A checkpoint of a revision
# that saves no evidence (see `revisions.py`) lacks it, and is never given to `from_checkpoint`.
PAIR_TERMS_KEY = "terms"

# The key of each field in a checkpoint. Saved runs hold these keys, so they cannot change.
_CHECKPOINT_KEYS = {
    "mean_start_costs": "usual_starts",
    "climb_gains": "climb_gains",
    "foreign_elite_costs": "offers",
    "needs_flipping": "mirrored",
    "survey_due_at": "survey_due",
    "pair_terms": PAIR_TERMS_KEY,
}

# Only binary tasks of these lengths are surveyed.
_MIN_SURVEYED_BITS = 4
_MAX_SURVEYED_BITS = 2000
# The first survey waits for this many evaluations for each bit. By then an easy task is solved.
_EVALUATIONS_PER_BIT_BEFORE_SURVEY = 3
# The running mean of random starts' costs keeps this weight at each new start.
_DECAY = 0.8
# A climb's later passes pay if together they gain at least this share of what its first gains.
_MIN_LATER_GAIN = 0.6
# Another task's elite is worth something if it gains more than this share of what a climb gains.
_MIN_RELATIVE_GAIN = 0.5


class Evidence(NamedTuple):
    """The measurements. Every array but `pair_terms` has one entry or row for each task."""

    # A running mean of the costs of random solutions, or PENALTY until one has been feasible.
    mean_start_costs: Floats
    # Two sums over the climbs of many passes: what their first passes gained, and the later ones.
    climb_gains: Floats
    # A giver is another task, whose solutions this one may use.
    # Entry [task, giver] is the cost on this task of the giver's elite, when it was last tried.
    foreign_elite_costs: Floats
    # Entry [task, giver] is 1 if that cost was reached with all the elite's bits flipped.
    needs_flipping: Ints
    # The task's count of evaluations at which its next survey is due, or NEVER.
    survey_due_at: Ints
    # Rows of (task, bit, partner, weight). The first row is all -1 and belongs to no task, since
    # a checkpoint may hold no empty table. This array is replaced, never changed in place.
    pair_terms: Floats

    @classmethod
    def initial(cls, tasks: Sequence[Task], first_costs: Floats) -> Evidence:
        """Make the evidence of generation 0, given the cost of each task's first solution."""
        task_count = len(tasks)
        return cls(
            mean_start_costs=first_costs.clip(max=PENALTY),
            climb_gains=np.zeros((task_count, 2)),
            foreign_elite_costs=np.full((task_count, task_count), PENALTY),
            needs_flipping=np.zeros((task_count, task_count), np.int64),
            survey_due_at=np.array([_first_survey_at(task) for task in tasks]),
            pair_terms=-np.ones((1, 4)),
        )

    @classmethod
    def from_checkpoint(cls, arrays: Mapping[str, Array]) -> Evidence:
        stored = cls(**{field: arrays[key] for field, key in _CHECKPOINT_KEYS.items()})
        return stored._copy()

    def checkpoint_arrays(self) -> dict[str, Array]:
        copied = self._copy()
        return {key: getattr(copied, field) for field, key in _CHECKPOINT_KEYS.items()}

    def _copy(self) -> Evidence:
        """Copy the arrays that the search changes in place, and share `pair_terms`."""
        *changing, pair_terms = self
        return Evidence._make([*map(np.copy, changing), pair_terms])

    def note_random_start(self, task: int, cost: float) -> None:
        if cost < PENALTY:
            mean = self.mean_start_costs[task]
            is_first = mean >= PENALTY
            self.mean_start_costs[task] = cost if is_first else _DECAY * mean + (1 - _DECAY) * cost

    def note_climb(
        self, task: int, start_cost: float, cost_after_one_pass: float, end_cost: float
    ) -> None:
        first_gain = start_cost - cost_after_one_pass
        later_gain = cost_after_one_pass - end_cost
        self.climb_gains[task] += (first_gain, later_gain)

    def has_climb_gains(self, task: int) -> bool:
        return bool(self.climb_gains[task].any())

    def later_passes_pay(self, task: int) -> bool:
        """Return whether a climb should go on after its first pass.

        Until a climb of several passes has been measured, both sums are 0 and the answer is yes.
        """
        first_gain, later_gain = self.climb_gains[task]
        return bool(later_gain >= _MIN_LATER_GAIN * first_gain)

    def solution_worth(self, task: int, climbed_costs: Floats) -> Floats:
        """Return how much each other task's solutions are worth to this task, from 0 to 1.

        `climbed_costs` are the costs of this task's own solutions after their hill climbs. The
        worth is 1 if the other task's elite is as good as their mean, and falls to 0 where it is
        only halfway there from a random solution.
        """
        no_worth = np.zeros(len(self.foreign_elite_costs))
        if not (len(climbed_costs) and climbed_costs.max() < PENALTY):
            return no_worth
        random_cost = self.mean_start_costs[task]
        climbed_cost = float(climbed_costs.mean())
        if not climbed_cost < random_cost < PENALTY:
            return no_worth
        elite_gains = random_cost - self.foreign_elite_costs[task]
        relative_gains = elite_gains / (random_cost - climbed_cost)
        worth = (relative_gains - _MIN_RELATIVE_GAIN) / (1 - _MIN_RELATIVE_GAIN)
        return np.asarray(worth.clip(0, 1))

    def pair_terms_of(self, task: int) -> Floats:
        """Return one task's terms, as rows of (bit, partner, weight)."""
        return self.pair_terms[self.pair_terms[:, 0] == task, 1:]

    def with_pair_terms(self, task: int, terms: Floats) -> Evidence:
        """Return this evidence with one task's terms replaced."""
        other_rows = self.pair_terms[self.pair_terms[:, 0] != task]
        own_rows = np.column_stack([np.full(len(terms), task), terms])
        return self._replace(pair_terms=np.vstack([other_rows, own_rows]))

    def check(self, tasks: Sequence[Task]) -> None:
        """Raise an `InputError` if values that came from a file are out of range.

        Whichever check fails, the message names the damaged part of the file as "terms".
        """
        for index, task in enumerate(tasks):
            bit_pairs = self.pair_terms_of(index)[:, :2]
            require_intact(((bit_pairs >= 0) & (bit_pairs < task.length)).all(), "terms")
            is_sorted = (np.diff(bit_pairs[:, 0]) >= 0).all()
            require_intact(is_sorted, "terms")
            if not has_binary_genes(task):
                require_intact(not len(bit_pairs), "terms")
                require_intact(not self.needs_flipping[index].any(), "terms")
                require_intact(self.survey_due_at[index] == NEVER, "terms")


def has_binary_genes(task: Task) -> bool:
    """Return whether every gene of the task has exactly two values."""
    return bool((task.cardinalities == 2).all())


def _first_survey_at(task: Task) -> int:
    if has_binary_genes(task) and _MIN_SURVEYED_BITS <= task.length <= _MAX_SURVEYED_BITS:
        return _EVALUATIONS_PER_BIT_BEFORE_SURVEY * task.length
    return NEVER
