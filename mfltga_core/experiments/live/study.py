"""Repeats the runs that the app is showing with many seeds, in the background.

One seed can be lucky, so the app's verdict on which algorithm is better comes from such a *study*.
A *role* names one of the runs compared, such as the multitask or the single-task one (see
`roles.py`). The work is done by `execution/pool.py`, and goes on only while a page keeps calling
`Study.watch`. `statistics/verdict.py` defines a *side* and a *verdict*.
"""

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
from mfltga_core.experiments.execution.pool import BackgroundPool, RunRequest
from mfltga_core.experiments.execution.worker import pickle_problem
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.live.roles import phrase, spec_of
from mfltga_core.experiments.results import Outcome, Record
from mfltga_core.experiments.statistics.verdict import Side, Verdict, sides
from mfltga_core.problems.problem import Problem, as_task
from mfltga_core.problems.task import beaten_optimum_warning

SEEDS = 20  # A study runs each role with this many seeds.

# A study that exceeds any of these is expensive, and waits for the user's consent.
_MAX_UNASKED_GENES = 400
_MAX_UNASKED_POPULATION = 2000
_MAX_UNASKED_BUDGET = 10_000_000
_MAX_UNASKED_SECONDS = 45

# New results are taken in no more often than this, since each change makes the page redraw.
_POLL_SECONDS = 0.4
_POLL_SECONDS_DURING_PLAYBACK = 3.5

# "asking" means that the study is waiting for the user's consent.
State = Literal["running", "done", "asking", "stopped", "failed"]


class Study:
    """The runs of one setting over `SEEDS` seeds, as far as they have got."""

    def __init__(
        self, pool: BackgroundPool, spec: RunSpec, problems: Sequence[Problem], first_seed: int = 1
    ) -> None:
        """Prepare a study. `spec` describes the multitask run, and its own seed is ignored."""
        self.pool = pool
        self.spec = spec
        self.problems = tuple(problems)
        self.seeds = [(first_seed + offset) % (MAX_SEED + 1) for offset in range(SEEDS)]
        self.error = ""  # The message for the state "failed".
        self.beaten_optimum_note = ""  # A message, if a run has beaten a task's stated optimum.
        self.state: State = "asking" if _looks_expensive(spec, problems) else "running"
        self._has_consent = False
        self._client_id = object()  # The pool knows this study by it.
        self._wanted: list[tuple[str, int]] = []  # Pairs of role and seed, most urgent first.
        self._polled_at = 0.0
        self._records: dict[str, dict[int, Record]] = defaultdict(dict)  # By role, then by seed.
        # These cache the methods `_request`, `verdict` and `sides`.
        self._requests: dict[tuple[str, int], RunRequest] = {}
        self._verdicts: dict[tuple[str, str, int], Verdict] = {}
        self._sides: dict[tuple[str, ...], list[Side]] = {}

    def covers(self, spec: RunSpec, problems: Sequence[Problem]) -> bool:
        """Say whether a run differs from this study's in nothing but its seed."""
        digests = [problem.digest for problem in problems]
        own_digests = [problem.digest for problem in self.problems]
        return digests == own_digests and spec.changed(seed=self.spec.seed) == self.spec

    def start(self) -> None:
        """Start or go on at the user's request, however expensive the study is."""
        self.state = "running"
        self._has_consent = True
        self._polled_at = 0.0

    def stop(self) -> None:
        self._halt("stopped")

    def watch(self, *role_groups: Sequence[str]) -> None:
        """Take in the finished runs of these roles, and ask the pool for the rest.

        An earlier group is run before a later one. Within a group, the roles advance seed by seed.
        """
        runs = [(role, seed) for roles in role_groups for seed in self.seeds for role in roles]
        wanted = list(dict.fromkeys(runs))  # A role may be in two groups.
        interval = _POLL_SECONDS_DURING_PLAYBACK if self.pool.is_yielding else _POLL_SECONDS
        if wanted == self._wanted and time.monotonic() - self._polled_at < interval:
            return
        self._wanted = wanted
        self._polled_at = time.monotonic()
        if self.state in ("running", "done"):
            try:
                self._poll_pool()
            except InputError as error:
                self.error = str(error)
                self._halt("failed")
        if self.state != "failed" and not self._missing:
            self.state = "done"

    def _poll_pool(self) -> None:
        requests = {(role, seed): self._request(role, seed) for role, seed in self._missing}
        finished = self.pool.poll(self._client_id, list(requests.values()))
        for (role, seed), request in requests.items():
            if record := finished.get(request.key):
                if record.error is not None:
                    raise InputError(f"{phrase(role)} failed with seed {seed}. {record.error}")
                self._records[role][seed] = record
        self.state = "running"
        self._restart_if_optimum_is_beaten()
        if not self._has_consent and (self.seconds_left or 0) > _MAX_UNASKED_SECONDS:
            self._halt("asking")

    def _restart_if_optimum_is_beaten(self) -> None:
        """Discard all results if a run has done better than a task's stated optimum.

        Other runs may have stopped at that false optimum. So all are done again with their whole
        budget, and are then ranked by the values that they reach.
        """
        for record in self._all_records:
            for task, (facts, outcome) in enumerate(zip(self.facts, record.tasks, strict=True)):
                if facts.is_beaten_by(outcome.best):
                    self.beaten_optimum_note = beaten_optimum_warning(
                        facts.name, facts.optimum, outcome.best
                    )
                    self.facts[task] = facts.model_copy(update={"optimum": None})
                    for store in self._records, self._requests, self._verdicts, self._sides:
                        store.clear()
                    return

    def _halt(self, state: State) -> None:
        """Enter a state in which nothing runs, and withdraw all requests from the pool."""
        self.state = state
        self.pool.poll(self._client_id, [])

    @property
    def _missing(self) -> list[tuple[str, int]]:
        return [(role, seed) for role, seed in self._wanted if seed not in self._records[role]]

    @property
    def _all_records(self) -> list[Record]:
        return [record for by_seed in self._records.values() for record in by_seed.values()]

    @property
    def seconds_left(self) -> float | None:
        """An estimate of the time left, or None until a run has finished."""
        seconds = [record.seconds for record in self._all_records]
        if not seconds:
            return None
        return fmean(seconds) * len(self._missing) / self.pool.worker_count

    @cached_property
    def facts(self) -> list[TaskFacts]:
        """The description of each task, with its optimum where that is known."""
        return [TaskFacts.of(problem) for problem in self.problems]

    @cached_property
    def _pickled_problems(self) -> list[bytes]:
        return [pickle_problem(problem) for problem in self.problems]

    def _request(self, role: str, seed: int) -> RunRequest:
        if (role, seed) not in self._requests:
            full_budget = self.spec.full_budget or bool(self.beaten_optimum_note)
            spec = spec_of(role, self.spec.changed(seed=seed, full_budget=full_budget))
            key = (spec, *self.facts)
            self._requests[role, seed] = RunRequest(key, spec, self._pickled_problems)
        return self._requests[role, seed]

    def count_finished_seeds(self, *roles: str) -> int:
        """Count the seeds that all these roles have finished, up to the first that they have not.

        Counting later seeds too would bias an early verdict, because quick runs finish first.
        """
        for count, seed in enumerate(self.seeds):
            if any(seed not in self._records[role] for role in roles):
                return count
        return len(self.seeds)

    def outcomes(self, role: str) -> list[tuple[Outcome, ...]]:
        """Return what a role's finished runs achieved, by seed and then by task."""
        seeds = self.seeds[: self.count_finished_seeds(role)]
        return [self._records[role][seed].tasks for seed in seeds]

    def sides(self, *roles: str) -> list[Side]:
        """Return a side for each role, over the seeds that all of them have finished."""
        seed_count = self.count_finished_seeds(*roles)
        if not seed_count:
            return [Side.empty(phrase(role)) for role in roles]
        cached = self._sides.get(roles)
        if cached is None or len(cached[0].evaluations_needed) != seed_count:
            runs = {phrase(role): self.outcomes(role) for role in roles}
            self._sides[roles] = sides(runs, self.facts)
        return self._sides[roles]

    def verdict(self, ours: str, theirs: str) -> Verdict:
        """Judge the role `ours` against the role `theirs` by the seeds finished so far."""
        key = ours, theirs, self.count_finished_seeds(ours, theirs)
        if key not in self._verdicts:
            our_side, their_side = self.sides(ours, theirs)
            self._verdicts[key] = Verdict.of(our_side, their_side, SEEDS, self.spec.budget)
        return self._verdicts[key]


def _looks_expensive(spec: RunSpec, problems: Sequence[Problem]) -> bool:
    """Judge before any run has been timed. A user's own function always counts as expensive."""
    tasks = [as_task(problem, spec.encoding) for problem in problems]
    return (
        any(task.is_code or task.length > _MAX_UNASKED_GENES for task in tasks)
        or spec.population > _MAX_UNASKED_POPULATION
        or spec.budget > _MAX_UNASKED_BUDGET
    )
