"""Runs the app's comparison at a *ladder* of populations, in the background, when the user asks.

The ladder finds the best population of the multitask run (MT) and of the single-task run (ST), in
two stages. First the *choosing* seeds run at every population. Then the *judging* seeds run at each
side's best alone. `statistics/populations.py` says why the two must differ. As with a study (see
`study.py`), the work goes on only while a page keeps calling `Ladder.watch`.
"""

from __future__ import annotations

import itertools
import time
from collections.abc import Sequence
from functools import cached_property
from statistics import fmean
from typing import Literal, NamedTuple

from mfltga_core.algorithms.register import ALGORITHMS
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_POPULATION, MAX_POPULATION_GENES
from mfltga_core.engine.spec import RunSpec
from mfltga_core.experiments.execution.pool import BackgroundPool, RunRequest
from mfltga_core.experiments.execution.worker import pickle_problem
from mfltga_core.experiments.facts import TaskFacts
from mfltga_core.experiments.live.roles import Role, phrase, spec_of
from mfltga_core.experiments.results import Record
from mfltga_core.experiments.statistics.populations import (
    BestPopulations,
    PopulationCurve,
    compare_at_best_populations,
    population_curves,
)
from mfltga_core.experiments.statistics.verdict import Runs
from mfltga_core.problems.problem import Problem, as_task
from mfltga_core.problems.task import beaten_optimum_warning

ROLES = (Role.MT, Role.ST)
CHOOSING_SEEDS = range(1, 31)
JUDGING_SEEDS = range(CHOOSING_SEEDS.stop, CHOOSING_SEEDS.stop + 30)

# The rungs are these multiples of the user's population. More lie above it than below, because a
# population that is too small stalls and spends its whole budget, which makes those rungs slow.
_MULTIPLES = (0.5, 0.7, 1, 1.4, 2, 2.8, 4)

# New results are taken in no more often than this, since each change makes the page redraw.
_POLL_SECONDS = 0.4
_POLL_SECONDS_DURING_PLAYBACK = 3.5

LadderState = Literal["unstarted", "running", "done", "stopped", "failed"]


class _LadderRun(NamedTuple):
    role: str
    population: int
    seed: int


class Ladder:
    """The runs of MT and ST at several populations, as far as they have got."""

    def __init__(self, pool: BackgroundPool, spec: RunSpec, problems: Sequence[Problem]) -> None:
        """Prepare a ladder. `spec` describes the multitask run, but for its seed and population."""
        self.pool = pool
        self.spec = spec
        self.problems = tuple(problems)
        self.state: LadderState = "unstarted"
        self.error = ""  # The message for the state "failed".
        self.beaten_optimum_note = ""  # A message, if a run has beaten a task's stated optimum.
        self.populations: list[int] = []  # The rungs, from the smallest.
        # MT's curve and ST's, once a seed has finished at every population.
        self.curves: list[PopulationCurve] = []
        self.finding: BestPopulations | None = None  # It is None until the choice is made.
        self._polled_at = 0.0
        self._records: dict[_LadderRun, Record] = {}
        self._requests: dict[_LadderRun, RunRequest] = {}  # This caches the method `_request`.

    @property
    def has_population(self) -> bool:
        """Whether the algorithm has a population to set. If not, there is nothing to run."""
        return ALGORITHMS[self.spec.algorithm].takes("population")

    def covers(self, spec: RunSpec, problems: Sequence[Problem]) -> bool:
        """Say whether a run differs from this ladder's in nothing but its seed and population."""
        digests = [problem.digest for problem in problems]
        own_digests = [problem.digest for problem in self.problems]
        comparable = spec.changed(seed=self.spec.seed, population=self.spec.population)
        return digests == own_digests and comparable == self.spec

    def rungs_around(self, population: int) -> list[int]:
        """Return the populations to try around this one, without any that a run would refuse."""
        longest = max(as_task(problem, self.spec.encoding).length for problem in self.problems)
        task_count = len(self.problems)
        largest = min(MAX_POPULATION, MAX_POPULATION_GENES // (task_count * longest))
        rungs = {round(population * multiple) for multiple in _MULTIPLES}
        return sorted(rung for rung in rungs if task_count < rung <= largest)

    def start(self, population: int) -> None:
        """Start with rungs around this population. Runs that are already finished are used."""
        if self.has_population:
            self.populations = self.rungs_around(population)
            self._summarise()
            self.resume()

    def resume(self) -> None:
        """Go on after a stop or a failure."""
        if self.populations:
            self.state = "running"
            self._polled_at = 0.0

    def stop(self) -> None:
        if self.state == "running":
            self._halt("stopped")

    def _halt(self, state: LadderState) -> None:
        """Enter a state in which nothing runs, and withdraw all requests from the pool."""
        self.state = state
        self.pool.poll(self, [])

    def watch(self) -> None:
        """Take in the finished runs, and ask the pool for the rest."""
        interval = _POLL_SECONDS_DURING_PLAYBACK if self.pool.is_yielding else _POLL_SECONDS
        if self.state != "running" or time.monotonic() - self._polled_at < interval:
            return
        self._polled_at = time.monotonic()
        try:
            # New results can call for other runs, which the pool should hear of at once.
            while self._collect():
                self._restart_if_optimum_is_beaten()
                self._summarise()
        except InputError as error:
            self.error = str(error)
            self._halt("failed")
            return
        if not self._missing:
            self._halt("done")

    def _collect(self) -> bool:
        """Poll the pool, and say whether any run has finished."""
        requests = {run: self._request(run) for run in self._missing}
        finished = self.pool.poll(self, list(requests.values()))
        for run, request in requests.items():
            if record := finished.get(request.key):
                if record.error is not None:
                    raise InputError(
                        f"{phrase(run.role)} failed with population {run.population:,} "
                        f"and seed {run.seed}. {record.error}"
                    )
                self._records[run] = record
        return bool(finished)

    def _restart_if_optimum_is_beaten(self) -> None:
        """Discard all runs if one has beaten a stated optimum, at which others may have stopped."""
        for record in self._records.values():
            for task, (facts, outcome) in enumerate(zip(self.facts, record.tasks, strict=True)):
                if facts.is_beaten_by(outcome.best):
                    self.beaten_optimum_note = beaten_optimum_warning(
                        facts.name, facts.optimum, outcome.best
                    )
                    self.facts[task] = facts.model_copy(update={"optimum": None})
                    self._records.clear()
                    self._requests.clear()
                    return

    def _summarise(self) -> None:
        """Bring `curves` and `finding` up to date with the finished runs."""
        runs = {
            phrase(role): {size: self._finished_runs(role, size) for size in self.populations}
            for role in ROLES
        }
        counts = [len(rung) for by_population in runs.values() for rung in by_population.values()]
        seed_count = min(*counts, len(CHOOSING_SEEDS))
        self.curves = population_curves(runs, self.facts, seed_count) if seed_count else []
        self.finding = None
        if seed_count == len(CHOOSING_SEEDS):
            self.finding = compare_at_best_populations(
                runs, self.facts, self.spec.budget, seed_count, len(JUDGING_SEEDS)
            )

    def _finished_runs(self, role: str, population: int) -> Runs:
        """Return the runs up to the first unfinished seed. Later ones would favour quick runs."""
        runs = (_LadderRun(role, population, seed) for seed in (*CHOOSING_SEEDS, *JUDGING_SEEDS))
        finished = itertools.takewhile(lambda run: run in self._records, runs)
        return [self._records[run].tasks for run in finished]

    @property
    def _missing(self) -> list[_LadderRun]:
        """The unfinished runs of the present stage. They go seed by seed, to fill whole curves."""
        if self.finding is None:
            seeds = CHOOSING_SEEDS
            rungs = [(role, population) for population in self.populations for role in ROLES]
        else:
            seeds = JUDGING_SEEDS
            rungs = [(role, curve.best) for role, curve in zip(ROLES, self.curves, strict=True)]
        runs = [_LadderRun(role, population, seed) for seed in seeds for role, population in rungs]
        return [run for run in runs if run not in self._records]

    @property
    def seconds_left(self) -> float | None:
        """An estimate of the time left in both stages, or None until a run has finished."""
        if not self._records:
            return None
        later_count = 0 if self.finding else len(JUDGING_SEEDS) * len(ROLES)
        mean_seconds = fmean(record.seconds for record in self._records.values())
        return mean_seconds * (len(self._missing) + later_count) / self.pool.worker_count

    @cached_property
    def facts(self) -> list[TaskFacts]:
        """The description of each task, with its optimum where that is known."""
        return [TaskFacts.of(problem) for problem in self.problems]

    @cached_property
    def _pickled_problems(self) -> list[bytes]:
        return [pickle_problem(problem) for problem in self.problems]

    def _request(self, run: _LadderRun) -> RunRequest:
        """Describe a run to the pool. Its key is the same as in a study, so the two share runs."""
        if run not in self._requests:
            full_budget = self.spec.full_budget or bool(self.beaten_optimum_note)
            multitask_spec = self.spec.changed(
                population=run.population, seed=run.seed, full_budget=full_budget
            )
            spec = spec_of(run.role, multitask_spec)
            self._requests[run] = RunRequest((spec, *self.facts), spec, self._pickled_problems)
        return self._requests[run]
