"""Moves several runs on the same tasks forwards and back together, for the app to show.

The runs are a multitask one (MT), a single-task one (ST) and any extras, each known by its *role*
(see `roles.py`). They are kept at the same *total*, the number of evaluations that a run has spent
on all its tasks together, so that each has had the same effort. That total is the comparison's
*position*. Generations and pairs of parents are always those of the multitask run.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from mfltga_core.algorithms.build import build_run
from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.base.errors import FitnessError
from mfltga_core.engine.likeness import Likeness
from mfltga_core.engine.run import Run
from mfltga_core.engine.snapshot import Snapshot
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.live.roles import EXTRAS, Role, extras_for, spec_of
from mfltga_core.native.compiler import working_time
from mfltga_core.problems.problem import Problem, as_task

# A stride is how many evaluations each run advances before the next run has its turn. It doubles
# while a round of all runs takes less than this, and is otherwise halved. So strides are long
# enough to be efficient, and short enough to keep the runs level.
_STRIDE_SECONDS = 0.03


class Goal(NamedTuple):
    """Where to go: a total of evaluations, or the start of a generation if that comes first."""

    evaluations: int
    generation: int | None = None


class Comparison:
    """A multitask run beside its single-task counterpart and any of `EXTRAS`."""

    def __init__(self, spec: RunSpec, problems: Sequence[Problem]) -> None:
        """Start MT and ST at position 0. `spec` describes the multitask run."""
        self.spec = spec
        self.problems = tuple(problems)
        self.tasks = tuple(as_task(problem, spec.encoding) for problem in problems)
        self.runs: dict[str, Run] = {role: self._build_run(role) for role in Role}
        self.position = 0
        # The total last asked for. It is ahead of `position` while a slow step is unfinished.
        self.target_position = 0
        # The position at which all runs have finished, once that is known.
        self.end: int | None = 0 if self.finished else None
        # Up to the furthest position so far, the runs have checkpoints from which to jump quickly.
        # A comparison opened from a file lacks them for the totals that it has not yet replayed.
        self._furthest = 0
        self._not_replayed = range(0)
        self._multitask_history = self.runs[Role.MT].histories[0]
        self.multitask_search = self._multitask_history.search  # Its population and counters.
        # These are roughly what crossing one pair of parents, and one generation, cost.
        self.pair_evaluations = self.multitask_search.step_evaluations
        self.generation_evaluations = self.multitask_search.generation_evaluations
        self._stride = self.pair_evaluations

    @property
    def extras(self) -> list[str]:
        """The roles of the runs other than MT and ST."""
        return [role for role in self.runs if role in EXTRAS]

    def set_extras(self, roles: Collection[str]) -> None:
        """Choose the extra runs. New ones catch up at once; if one is refused, nothing changes."""
        extras = {
            role: self.runs.get(role) or self._build_run(role)
            for role in extras_for(self.spec.algorithm)
            if role in roles
        }
        self.runs = {Role.MT: self.runs[Role.MT], Role.ST: self.runs[Role.ST], **extras}
        self.end = None
        self._furthest = self.position
        self._seek_all(self.position)

    def restore_position(self, position: int) -> None:
        """Go to a saved position. Each run must have been restored from the file first."""
        self._seek_all(position)
        self._not_replayed = range(self.position)

    @cached_property
    def likeness(self) -> Likeness:
        """How alike the tasks are. It is measured on ST, where neither has influenced the other."""
        return Likeness(self.runs[Role.ST].histories)

    def label(self, role: str) -> str:
        """Return a run's name for a legend, such as "MT: MF-LTGA"."""
        if role in EXTRAS:
            return EXTRAS[role].label
        return f"{role.upper()}: {ALGORITHMS[self.runs[role].spec.algorithm].label}"

    def snapshots(self) -> dict[str, Snapshot]:
        """Return the present state of each run, by role."""
        return {role: run.snapshot() for role, run in self.runs.items()}

    @property
    def error(self) -> FitnessError | None:
        """The failure of a user's fitness function, if any run has met one."""
        return next((run.error for run in self.runs.values() if run.error), None)

    @property
    def finished(self) -> bool:
        return self.error is not None or all(run.finished for run in self.runs.values())

    def next_pair(self) -> Goal:
        """Return the goal of crossing one more pair or, once MT has finished, of as much work."""
        search = self.multitask_search
        if search.finished:
            return Goal(self.position + self.pair_evaluations)
        return Goal(search.evaluations + search.step_evaluations)

    def next_generation(self) -> Goal:
        """Return the goal of ending this generation or, once MT has finished, of as much work."""
        search = self.multitask_search
        if search.finished:
            return Goal(self.position + self.generation_evaluations)
        return Goal(self.spec.budget, search.generation + 1)

    def previous_generation(self) -> Goal:
        """Return the start of this generation or, if we are there already, of the one before."""
        search = self.multitask_search
        if search.finished and self.position > search.evaluations:
            return Goal(max(self.position - self.generation_evaluations, search.evaluations))
        is_at_start = search.steps_done == 0
        generation = search.generation - 1 if is_at_start else search.generation
        return Goal(self.spec.budget, max(generation, 0))

    def approach(self, goal: Goal, seconds: float = float("inf")) -> bool:
        """Move every run towards a goal for about `seconds`, not counting time spent compiling.

        Return True if the goal was reached. Otherwise, call again to go on.
        """
        deadline = working_time() + seconds
        if goal.generation is None:
            target = self._furthest_jump_towards(goal.evaluations)
        else:
            self._multitask_history.rewind_to_generation(goal.generation)
            target = self.multitask_search.evaluations
        stride_began = working_time()
        while self._seek_all(target, deadline):
            if self._has_reached(goal):
                return True
            self._adapt_stride(working_time() - stride_began)
            stride_began = working_time()
            if stride_began > deadline:
                break
            target = min(goal.evaluations, self.position + self._stride)
            if goal.generation is not None:
                # The total at which a generation starts is not known beforehand. So MT goes first,
                # and the other runs follow to wherever it stops.
                with suppress(FitnessError):
                    self.runs[Role.MT].approach(target, deadline - stride_began, [goal.generation])
                target = self.multitask_search.evaluations
        return False

    def _furthest_jump_towards(self, total: int) -> int:
        """Return the total nearest to this one that the runs can reach from their checkpoints."""
        if total in self._not_replayed:
            return self._not_replayed.start
        return min(total, self._furthest)

    def _adapt_stride(self, seconds_taken: float) -> None:
        if seconds_taken < _STRIDE_SECONDS:
            self._stride = min(2 * self._stride, self.spec.budget)
        else:
            self._stride = self._stride // 2 + 1

    def _build_run(self, role: str) -> Run:
        return build_run(spec_of(role, self.spec), self.tasks)

    def _has_reached(self, goal: Goal) -> bool:
        search = self.multitask_search
        if goal.generation is not None and (
            search.finished or search.generation >= goal.generation
        ):
            return True
        return self.finished or self.position >= goal.evaluations

    def _seek_all(self, total: int, deadline: float = float("inf")) -> bool:
        """Take every run to a total.

        Return False if the deadline came first. The next `approach` then heads here again.
        """
        self.target_position = total
        self._furthest = max(self._furthest, total)
        if total in self._not_replayed:
            self._not_replayed = range(total, self._not_replayed.stop)
        for run in self.runs.values():
            with suppress(FitnessError):  # The run keeps the error, and `self.error` reports it.
                if not run.seek(total, deadline - working_time()):
                    self.position = min(total, *(each.evaluations for each in self.runs.values()))
                    return False
        self.position = total
        if self.finished:
            self.end = max(run.evaluations for run in self.runs.values())
            self.position = self.end
        self._furthest = max(self._furthest, self.position)
        return True
