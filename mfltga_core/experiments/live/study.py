"""A comparison repeated over many seeds in the background, for as long as somebody watches."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from statistics import fmean
from typing import Literal

from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_SEED
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.execution.pool import Order, Pool
from mfltga_core.experiments.execution.worker import packed
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.live.roles import phrase, spec_of
from mfltga_core.experiments.results import Outcome, Record
from mfltga_core.experiments.statistics.verdict import Side, Verdict, sides
from mfltga_core.problems.problem import Problem, as_task
from mfltga_core.problems.task import beaten

SEEDS = 20
# Beyond these it asks first.
_MOST_GENES, _MOST_POPULATION, _MOST_BUDGET, _MOST_SECONDS = 400, 2000, 10_000_000, 45
# What it shows changes no more often than this, since each change costs a redraw.
_LOOK_SECONDS, _LOOK_SECONDS_IN_PLAY = 0.4, 3.5

State = Literal["running", "done", "asking", "stopped", "failed"]


class Study:
    def __init__(
        self, pool: Pool, spec: RunSpec, problems: Sequence[Problem], first_seed: int = 1
    ) -> None:
        self.pool, self.spec, self.problems = pool, spec, tuple(problems)
        self.seeds = [(first_seed + n) % (MAX_SEED + 1) for n in range(SEEDS)]
        self.error = self.remark = ""
        tasks = [as_task(problem, spec.encoding) for problem in problems]
        costly = (
            any(task.is_code or task.length > _MOST_GENES for task in tasks)
            or spec.population > _MOST_POPULATION
            or spec.budget > _MOST_BUDGET
        )
        self.state: State = "asking" if costly else "running"
        self._allowed = False
        self._watcher = object()
        self._records: dict[str, dict[int, Record]] = defaultdict(dict)
        self._orders: dict[tuple[str, int], Order] = {}
        self._verdicts: dict[tuple[str, str, int], Verdict] = {}
        self._sides: dict[tuple[str, ...], list[Side]] = {}
        self._wanted: list[tuple[str, int]] = []
        self._looked = 0.0

    def covers(self, spec: RunSpec, problems: Sequence[Problem]) -> bool:
        """Whether that run differs from these in its seed alone."""
        same = [one.digest for one in problems] == [one.digest for one in self.problems]
        return same and spec.changed(seed=self.spec.seed) == self.spec

    def start(self) -> None:
        self.state, self._allowed, self._looked = "running", True, 0.0

    def stop(self) -> None:
        self._halt("stopped")

    def watch(self, *role_groups: Sequence[str]) -> None:
        """Take in finished runs, and ask for the rest: group by group, and seed by seed in each."""
        every = ((role, seed) for roles in role_groups for seed in self.seeds for role in roles)
        wanted = list(dict.fromkeys(every))
        pause = _LOOK_SECONDS_IN_PLAY if self.pool.giving_way else _LOOK_SECONDS
        if wanted == self._wanted and time.monotonic() - self._looked < pause:
            return
        self._wanted, self._looked = wanted, time.monotonic()
        if self.state in ("running", "done"):
            try:
                self._exchange()
            except InputError as error:
                self.error = str(error)
                self._halt("failed")
        if self.state != "failed" and not self._missing:
            self.state = "done"

    def _exchange(self) -> None:
        orders = {place: self._order(*place) for place in self._missing}
        ready = self.pool.exchange(self._watcher, list(orders.values()))
        for (role, seed), order in orders.items():
            if record := ready.get(order.key):
                if record.error is not None:
                    raise InputError(f"{phrase(role)} failed with seed {seed}. {record.error}")
                self._records[role][seed] = record
        self.state = "running"
        self._look_for_a_beaten_optimum()
        if not self._allowed and (self.seconds_left or 0) > _MOST_SECONDS:
            self._halt("asking")

    def _look_for_a_beaten_optimum(self) -> None:
        """Runs may have stopped at it, so all start again, and are then ranked by value."""
        for record in [record for own in self._records.values() for record in own.values()]:
            for place, (facts, outcome) in enumerate(zip(self.facts, record.tasks, strict=True)):
                if facts.is_beaten_by(outcome.best):
                    self.remark = beaten(facts.name, facts.optimum, outcome.best)
                    self.facts[place] = facts.model_copy(update={"optimum": None})
                    for store in self._records, self._orders, self._verdicts, self._sides:
                        store.clear()
                    return

    def _halt(self, state: State) -> None:
        self.state = state
        self.pool.exchange(self._watcher, [])

    @property
    def _missing(self) -> list[tuple[str, int]]:
        return [(role, seed) for role, seed in self._wanted if seed not in self._records[role]]

    @property
    def seconds_left(self) -> float | None:
        seconds = [record.seconds for own in self._records.values() for record in own.values()]
        return fmean(seconds) * len(self._missing) / self.pool.lanes if seconds else None

    @cached_property
    def facts(self) -> list[TaskFacts]:
        return [TaskFacts.of(problem) for problem in self.problems]

    @cached_property
    def _packed(self) -> list[bytes]:
        return [packed(problem) for problem in self.problems]

    def _order(self, role: str, seed: int) -> Order:
        if (role, seed) not in self._orders:
            whole = self.spec.full_budget or bool(self.remark)
            spec = spec_of(role, self.spec.changed(seed=seed, full_budget=whole))
            self._orders[role, seed] = Order((spec, *self.facts), spec, self._packed)
        return self._orders[role, seed]

    def finished(self, *roles: str) -> int:
        """Seeds count in order, or quick runs would crowd out slow ones in an early look."""
        done = (all(seed in self._records[role] for role in roles) for seed in self.seeds)
        return [*done, False].index(False)

    def outcomes(self, role: str) -> list[tuple[Outcome, ...]]:
        return [self._records[role][seed].tasks for seed in self.seeds[: self.finished(role)]]

    def sides(self, *roles: str) -> list[Side]:
        if not (count := self.finished(*roles)):
            return [Side.empty(phrase(role)) for role in roles]
        if len((known := self._sides.get(roles, [Side.empty("")]))[0].needed) != count:
            runs = {phrase(role): self.outcomes(role) for role in roles}
            known = self._sides[roles] = sides(runs, self.facts)
        return known

    def verdict(self, ours: str, theirs: str) -> Verdict:
        key = ours, theirs, self.finished(ours, theirs)
        if key not in self._verdicts:
            one, other = self.sides(ours, theirs)
            self._verdicts[key] = Verdict.of(one, other, SEEDS, self.spec.budget)
        return self._verdicts[key]
