"""MF-GOMEA's generations. With one task this is a GOMEA without a population size."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.gomea.iteration import Iteration
from mfltga_core.algorithms.gomea.moves import Context
from mfltga_core.algorithms.gomea.pyramid import ELITE, Members, Pyramid
from mfltga_core.algorithms.replays import MixingSearch, Stages
from mfltga_core.base.arrays import Array, Floats, Ints
from mfltga_core.engine.evaluation import beats
from mfltga_core.engine.population import Population
from mfltga_core.engine.search import Search, require
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.native.random import random_source

_MOST_FAILED_SHAKES = 6
_LEAST_SHARE = 0.05  # of what the busiest task has spent


class _Memory(NamedTuple):
    """An entry for each task."""

    stalled: Ints  # its evaluations since it last improved
    best_starts: Floats  # the least cost of a random solution
    offered: Ints  # the serial of each other task's last elite tried; its own: known solutions used
    failed_shakes: Ints  # in a row


class MFGOMEA(MixingSearch):
    """A step is a whole generation: one iteration, on the task that has stalled least."""

    first_rate = 0.25
    growing = (*Search.growing, *Members._fields)

    iteration: Iteration | None = None  # the latest

    def start(self) -> None:
        count = len(self.tasks)
        self._require_budget(sum(max(len(task.initial), 1) for task in self.tasks))
        genes, costs = self.space.random_genes(count, self.rng), np.zeros(count)
        for index, task in enumerate(self.tasks):
            firsts = genes[[index] * max(len(task.initial), 1)]
            for row, known in zip(firsts, task.initial, strict=False):
                row[self.space.positions[index]] = known
            own = self._evaluate_new(index, firsts)[0]
            genes[index], costs[index] = firsts[own.argmin()], own.min()
        self.progress.charge_calls()
        self.progress.mark_earlier_best()
        imported = np.zeros((count, self.evaluator.most_genes), np.bool_)
        tasks, zeros = np.arange(count), np.zeros(count, np.int64)
        members = Members(genes, tasks, costs, imported, zeros + ELITE, zeros)
        memory = _Memory(zeros, costs, np.zeros((count, count), np.int64), zeros)
        self._resume(members._asdict() | memory._asdict())

    def _resume(self, arrays: Mapping[str, Array]) -> None:
        self.pyramid = Pyramid(self.space, arrays, self.spec, self.shares_tree)
        self._memory = _Memory(*(arrays[name].copy() for name in _Memory._fields))
        self._begin_generation()

    def _begin_generation(self) -> None:
        members, self.steps_done = self.pyramid.members, 0
        memory = {name: values.copy() for name, values in self._memory._asdict().items()}
        self._save_checkpoint(members._asdict() | memory)
        no_parts, unpunished = np.zeros((len(members.costs), 0)), np.zeros_like(members.skills)
        self.population = Population(*members[:3], no_parts, unpunished, members.imported)

    def _advance(self, evaluations: int) -> None:
        if self.finished or self.evaluations >= evaluations:
            return
        self.progress.mark_earlier_best()
        self.steps_done, task = 1, self._next_task()
        counters, rng = self.progress.counters, random_source(self.rng)
        context = Context(task, self.evaluator.tables, counters, self._stop(self.budget), rng)
        iteration = self.iteration = Iteration(context, self.pyramid, self.evaluator, self.rng)
        best = self.pyramid.members.costs[task]

        self._start(iteration)
        iteration.climb()
        iteration.rise(foreign_share=float(self.transfer[task]) * (1 - 1 / len(self.tasks)))
        iteration.force_improvement()
        self._shake(iteration)

        if self.finished:  # it may have been cut short, and a larger budget must replay it
            return
        for stage in iteration.stages:
            self._memory.stalled[task] += stage.evaluations
            if beats(stage.cost, best, 1e-9):
                self._memory.stalled[task], best = 0, stage.cost
        self.generation += 1
        self.progress.collect()
        self.progress.log_generation(self.generation)
        if self.adaptive:
            sample = self.adaptive.blank_sample()
            sample[task] = iteration.sample
            self.adaptive.learn(sample, self.generation, self.evaluations)
        self._begin_generation()

    def _next_task(self) -> int:
        """Effort goes where the progress is, but no task starves."""
        spent = self.progress.counters.evaluations
        starving = _LEAST_SHARE * spent.max() - spent.min() > self.generation_evaluations
        return int(np.argmin(spent if starving else self._memory.stalled))

    def _start(self, iteration: Iteration) -> None:
        """Each new best of another task gets a try as the start. It must beat all random starts."""
        task, memory, serials = iteration.task, self._memory, self.pyramid.members.serials
        if memory.offered[task, task] < len(known := self.tasks[task].initial):
            memory.offered[task, task] += 1
            iteration.start_at(known[memory.offered[task, task] - 1])
            return
        for giver in range(len(self.tasks)):
            if giver != task and serials[giver] != memory.offered[task, giver]:
                memory.offered[task, giver] = serials[giver]
                # One evaluation is too cheap for an adaptive rate to save.
                allowed = self.adaptive or self.rng.random() < self.transfer[task]
                if allowed and iteration.start_from(giver, memory.best_starts[task]):
                    return
        iteration.start_at_random()
        memory.best_starts[task] = min(memory.best_starts[task], iteration.cost)

    def _shake(self, iteration: Iteration) -> None:
        """Where the settled genes are right, shaking keeps failing and so grows rare."""
        failures = self._memory.failed_shakes
        if self.rng.random() < 0.5 ** max(failures[iteration.task] - 1, 0):
            gained = iteration.shake()
            if gained is not None:
                failed = min(failures[iteration.task] + 1, _MOST_FAILED_SHAKES)
                failures[iteration.task] = 0 if gained else failed

    def replay_stages(self) -> Stages:
        replica, pyramid = self.replica(), self.pyramid
        replica.advance_or_raise(replica.budget)
        assert replica.iteration is not None
        sizes = [
            [len(pyramid.rows(task, level)) for level in range(pyramid.height(task))]
            for task in range(len(self.tasks))
        ]
        return Stages(replica.iteration.task, replica.iteration.stages, sizes)

    @property
    def generation_evaluations(self) -> int:
        return 2 * max(int(task.cardinalities.sum()) - task.length for task in self.tasks) + 1

    def tree(self, task: int) -> LinkageTree:
        return self.pyramid.tree(task, 0)

    def task_population(self, task: int) -> Ints:
        return self.pyramid.model_population(task, 0)

    def _check_own(self, arrays: Mapping[str, Array]) -> None:
        members, tasks = Members(*(arrays[name] for name in Members._fields)), len(self.tasks)
        require(len(set(map(len, members))) == 1, "pyramid")
        self._check_population(members.genes, members.skills)
        elites = np.flatnonzero(members.levels == ELITE)
        require(np.array_equal(elites, members.skills[:tasks]), "elites")
        require(
            members.levels.min() >= ELITE and members.levels.max() < len(members.levels), "levels"
        )
        require(arrays["offered"].min() >= 0, "offered")
        require(members.serials.min() >= 0 and members.costs.min() > -np.inf, "pyramid")
