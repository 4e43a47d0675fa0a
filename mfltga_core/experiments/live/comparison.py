"""Several runs on the same tasks, kept level by total evaluations."""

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


class Goal(NamedTuple):
    """Where to go: a total of evaluations, or the start of a generation if that comes first."""

    evaluations: int
    generation: int | None = None


class Comparison:
    """A multitask run ("mt") beside its single-task counterpart ("st") and any of `EXTRAS`."""

    def __init__(self, spec: RunSpec, problems: Sequence[Problem]) -> None:
        self.spec, self.problems = spec, tuple(problems)
        self.tasks = tuple(as_task(problem, spec.encoding) for problem in problems)
        self.runs: dict[str, Run] = {role: self._run(role) for role in Role}
        self.position = 0
        self.heading = 0  # the position, once a slow step has ended
        self.end: int | None = 0 if self.finished else None
        self._furthest = 0
        self._unseen = range(0)  # what a saved run has passed, but not yet replayed
        self._history = self.runs[Role.MT].histories[0]
        self.leader = self._history.search
        self.pair_evaluations = self._stride = self.leader.step_evaluations
        self.generation_evaluations = self.leader.generation_evaluations

    @property
    def extras(self) -> list[str]:
        return [role for role in self.runs if role in EXTRAS]

    def set_extras(self, roles: Collection[str]) -> None:
        """New runs catch up with the others. If one is refused, nothing changes."""
        extras = {
            role: self.runs.get(role) or self._run(role)
            for role in extras_for(self.spec.algorithm)
            if role in roles
        }
        self.runs = {Role.MT: self.runs[Role.MT], Role.ST: self.runs[Role.ST], **extras}
        self.end, self._furthest = None, self.position
        self._stand_at(self.position)

    def take_up(self, position: int) -> None:
        """Stand at a total, once the runs have taken up their saved moments."""
        self._stand_at(position)
        self._unseen = range(self.position)

    @cached_property
    def likeness(self) -> Likeness:
        return Likeness(self.runs[Role.ST].histories)

    def label(self, role: str) -> str:
        if role in EXTRAS:
            return EXTRAS[role].label
        return f"{role.upper()}: {ALGORITHMS[self.runs[role].spec.algorithm].label}"

    def snapshots(self) -> dict[str, Snapshot]:
        return {role: run.snapshot() for role, run in self.runs.items()}

    @property
    def error(self) -> FitnessError | None:
        return next((run.error for run in self.runs.values() if run.error), None)

    @property
    def finished(self) -> bool:
        return self.error is not None or all(run.finished for run in self.runs.values())

    def next_pair(self) -> Goal:
        if self.leader.finished:
            return Goal(self.position + self.pair_evaluations)
        return Goal(self.leader.evaluations + self.leader.step_evaluations)

    def next_generation(self) -> Goal:
        if self.leader.finished:
            return Goal(self.position + self.generation_evaluations)
        return Goal(self.spec.budget, self.leader.generation + 1)

    def previous_generation(self) -> Goal:
        """The start of this generation or, from there, of the one before."""
        leader = self.leader
        if leader.finished and self.position > leader.evaluations:
            return Goal(max(self.position - self.generation_evaluations, leader.evaluations))
        return Goal(self.spec.budget, max(leader.generation - (leader.steps_done == 0), 0))

    def approach(self, goal: Goal, seconds: float = float("inf")) -> bool:
        """Move every run towards a goal, for about so many seconds of search. True once there."""
        deadline = working_time() + seconds
        if goal.generation is None:
            unseen = goal.evaluations in self._unseen
            target = min(goal.evaluations, self._unseen.start if unseen else self._furthest)
        else:
            self._history.rewind_to_generation(goal.generation)
            target = self.leader.evaluations
        began = working_time()
        while self._stand_at(target, deadline):
            if self._reached(goal):
                return True
            # Strides are long enough to be efficient and short enough to keep the runs level.
            quick = working_time() - began < 0.03
            self._stride = (
                min(2 * self._stride, self.spec.budget) if quick else self._stride // 2 + 1
            )
            if (began := working_time()) > deadline:
                break
            target = min(goal.evaluations, self.position + self._stride)
            if goal.generation is not None:
                with suppress(FitnessError):
                    self.runs[Role.MT].approach(target, deadline - began, [goal.generation])
                target = self.leader.evaluations
        return False

    def _run(self, role: str) -> Run:
        return build_run(spec_of(role, self.spec), self.tasks)

    def _reached(self, goal: Goal) -> bool:
        leader = self.leader
        if goal.generation is not None and (
            leader.finished or leader.generation >= goal.generation
        ):
            return True
        return self.finished or self.position >= goal.evaluations

    def _stand_at(self, evaluations: int, deadline: float = float("inf")) -> bool:
        """False if the deadline came first. The next approach then heads here again."""
        self.heading, self._furthest = evaluations, max(self._furthest, evaluations)
        if evaluations in self._unseen:
            self._unseen = range(evaluations, self._unseen.stop)
        for run in self.runs.values():
            with suppress(FitnessError):  # the run keeps it, and `error` tells
                if not run.seek(evaluations, deadline - working_time()):
                    self.position = min(evaluations, *(r.evaluations for r in self.runs.values()))
                    return False
        self.position = evaluations
        if self.finished:
            self.position = self.end = max(run.evaluations for run in self.runs.values())
        self._furthest = max(self._furthest, self.position)
        return True
