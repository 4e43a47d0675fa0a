"""MF-GOMEA's generations. With one task this is a GOMEA without a population size."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from mfltga_core.algorithms.gomea.evidence import NEVER, Evidence
from mfltga_core.algorithms.gomea.iteration import NO_GUESTS, Guests, Iteration
from mfltga_core.algorithms.gomea.moves import Context
from mfltga_core.algorithms.gomea.pairs import GivenUpError, Model
from mfltga_core.algorithms.gomea.pyramid import ELITE, Members, Pyramid
from mfltga_core.algorithms.gomea.revisions import REVISIONS, Revision
from mfltga_core.algorithms.gomea.trees import Trees
from mfltga_core.algorithms.replays import MixingSearch, Stages
from mfltga_core.base.arrays import PENALTY, Array, Floats, Ints
from mfltga_core.engine.evaluation import beats
from mfltga_core.engine.population import Population
from mfltga_core.engine.search import Search, require
from mfltga_core.linkage.tree import LinkageTree
from mfltga_core.native.random import random_source

_MOST_FAILED_SHAKES = 6
_LEAST_SHARE = 0.05  # of what the busiest task has spent
_MOST_PASSES = 10_000
_REMEMBERED = 1 << 13
_SURVEY_EFFORT = 14  # times what the task has spent
# Lower down, and once a task has more climbers, guests only make all tasks' members alike.
_FIRST_LEVEL_WITH_GUESTS, _MOST_CLIMBERS_WITH_GUESTS = 2, 12
_GRACE = 10  # generations without a gain, beyond twice what the last gain took
_STALL_WEIGHT = 9  # so a task that never gains again keeps a tenth of another's share


class _Memory(NamedTuple):
    """An entry for each task."""

    stalled: Ints  # its evaluations since it last improved
    best_starts: Floats  # the least cost of a random solution
    offered: Ints  # the serial of each other task's last elite tried; its own: known solutions used
    failed_shakes: Ints  # in a row


class MFGOMEA(MixingSearch):
    """A step is a whole generation: one iteration, on one task."""

    first_rate = 0.25
    growing = (*Search.growing, *Members._fields, "terms")

    iteration: Iteration | None = None  # the latest

    @property
    def revision(self) -> Revision:
        return REVISIONS[self.spec.revision]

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
        evidence = Evidence.blank(self.tasks, costs)._asdict()
        self._resume(members._asdict() | memory._asdict() | evidence)

    def _resume(self, arrays: Mapping[str, Array]) -> None:
        revision, count = self.revision, len(self.tasks)
        self._weighs = revision.weighs_kinship and self.adaptive is not None
        pools = self._weighs and self.spec.linkage == "learnt" and not self.shares_tree
        self.pyramid = Pyramid(self.space, arrays)
        self._trees = Trees(
            self.pyramid, self.spec, self.shares_tree, revision.relearns_always, pools
        )
        self._memory = _Memory(*(arrays[name].copy() for name in _Memory._fields))
        blank = Evidence.blank(self.tasks, np.zeros(count))
        self._evidence = Evidence.of(arrays) if "terms" in arrays else blank
        self._models: dict[int, Model] = {}
        for task in range(count):
            self._take_model(task)
        self._source = random_source(self.rng)
        self._begin_generation()

    def _begin_generation(self) -> None:
        members, self.steps_done = self.pyramid.members, 0
        state = {name: values.copy() for name, values in self._memory._asdict().items()}
        if self.spec.revision > 1:
            state |= Evidence.of(self._evidence._asdict())._asdict()
        self._save_checkpoint(members._asdict() | state)
        no_parts, unpunished = np.zeros((len(members.costs), 0)), np.zeros_like(members.skills)
        self.population = Population(*members[:3], no_parts, unpunished, members.imported)

    def _advance(self, evaluations: int) -> None:
        if self.finished or self.evaluations >= evaluations:
            return
        self.progress.mark_earlier_best()
        self.steps_done, task = 1, self._next_task()
        context, best = self._context(task), self.pyramid.members.costs[task]
        iteration = self.iteration = Iteration(
            context, self.pyramid, self._trees, self.evaluator, self.rng
        )

        self._start(iteration)
        self._climb(iteration)
        singles_first = self.revision.mixes_singles_first or not self._binary[task]
        iteration.rise(partial(self._guests, task, self.worth(task)), singles_first)
        if self.revision.forcing == 1 or self.rng.random() < self.revision.forcing:
            iteration.force_improvement()
        self._shake(iteration)
        measured = self._measure_pairs(iteration)

        for givers, gained in iteration.offers if len(self.tasks) > 2 else ():
            self._count_exchanges(np.full_like(givers, task), givers, gained)
        if not self.finished:  # or it may have been cut short, and a larger budget must replay it
            self._end_generation(iteration, best, measured)

    def _end_generation(self, iteration: Iteration, best: float, measured: bool) -> None:
        task = iteration.task
        for stage in iteration.stages:
            self._memory.stalled[task] += stage.evaluations
            if beats(stage.cost, best, 1e-9):
                self._memory.stalled[task], best = 0, stage.cost
        if measured:  # the model is progress, though it gains nothing yet
            self._memory.stalled[task] = 0
        self.generation += 1
        self.progress.collect()
        self.progress.log_generation(self.generation)
        if self.adaptive and self._weighs:
            self.adaptive.set(task, self.worth(task).max(), self.generation, self.evaluations)
        elif self.adaptive:
            sample = self.adaptive.blank_sample()
            sample[task] = iteration.sample
            self.adaptive.learn(sample, self.generation, self.evaluations)
        self._begin_generation()

    @cached_property
    def _binary(self) -> list[bool]:
        return [bool((task.cardinalities == 2).all()) for task in self.tasks]

    @property
    def _rests(self) -> bool:
        return self.revision.rests_solved and not self.spec.full_budget

    def _context(self, task: int) -> Context:
        slots = _REMEMBERED * self.revision.remembers
        return Context(
            task,
            self.evaluator.tables,
            self.progress.counters,
            self._stop(self.budget),
            self._source,
            self._rests,
            self._models[task],
            np.zeros(slots, np.int64),
            np.empty(slots),
        )

    def _next_task(self) -> int:
        """Effort goes where the progress is, but no task starves."""
        if len(self.tasks) == 1:
            return 0
        counts = self.progress.counters
        going = np.flatnonzero((counts.solved_at < 0) | (not self._rests))
        spent = counts.evaluations[going]
        stalled = self._memory.stalled[going]
        if self.revision.shares_evenly:
            overdue = stalled - 2 * (spent - stalled) - _GRACE * self.generation_evaluations
            return int(going[np.argmin(spent + _STALL_WEIGHT * overdue.clip(min=0))])
        starving = _LEAST_SHARE * spent.max() - spent.min() > self.generation_evaluations
        return int(going[np.argmin(spent if starving else stalled)])

    def _start(self, iteration: Iteration) -> None:
        """From a known solution or at random, after a look at the other tasks' new best."""
        task, memory, serials = iteration.task, self._memory, self.pyramid.members.serials
        if memory.offered[task, task] < len(known := self.tasks[task].initial):
            memory.offered[task, task] += 1
            iteration.start_at(known[memory.offered[task, task] - 1])
            return
        news = [
            g for g in range(len(self.tasks)) if g != task and serials[g] != memory.offered[task, g]
        ]
        if self._weighs:
            memory.offered[task, news] = serials[news]
            for giver in news:
                self._try_offer(iteration, giver)
        else:
            for giver in news:
                memory.offered[task, giver] = serials[giver]
                # One evaluation is too cheap for an adaptive rate to save.
                if self.adaptive or self.rng.random() < self.transfer[task]:
                    iteration.start_from(giver)
                    if iteration.cost < memory.best_starts[task]:
                        return
        iteration.start_at_random()
        memory.best_starts[task] = min(memory.best_starts[task], iteration.cost)
        self._evidence.note_start(task, iteration.cost)

    def _try_offer(self, iteration: Iteration, giver: int) -> None:
        """It becomes this task's best if it beats that. With its bits flipped it may do as well."""
        task, evidence = iteration.task, self._evidence
        flipped, evidence.offers[task, giver] = bool(evidence.mirrored[task, giver]), PENALTY
        for mirrored in (flipped, not flipped)[: 1 + self._binary[task]]:
            iteration.start_from(giver, mirrored)
            if iteration.cost < evidence.offers[task, giver]:
                evidence.offers[task, giver] = iteration.cost
                evidence.mirrored[task, giver] = mirrored
            if self.worth(task)[giver]:
                return

    def _climb(self, iteration: Iteration) -> None:
        """Until nothing gains, if that has paid or if its losing steps are foreseen."""
        task, before, gains = iteration.task, iteration.cost, self._evidence.climb_gains
        foreseen = self._trees.couplings[task] is not None
        whole = self.revision.climbs_on and (foreseen or self._evidence.climbs_pay(task))
        if whole and not (foreseen or gains[task].any()):
            # A trial. One climber far better than the rest would draw them all after it.
            after_one = iteration.climb(1)
            iteration.climb(_MOST_PASSES, joins=False)
        else:
            after_one = iteration.climb(_MOST_PASSES if whole else 1)
        if whole and before < PENALTY:
            gains[task] += before - after_one, after_one - iteration.cost

    def worth(self, task: int) -> Floats:
        """Of each other task's solutions to this one, from 0 to 1."""
        if not self._weighs:
            return np.zeros(len(self.tasks))
        return self._evidence.worth(task, self.pyramid.members.costs[self.pyramid.rows(task, 0)])

    def kinship(self) -> tuple[Floats, Floats] | None:
        if not self._weighs:
            return None
        tasks = range(len(self.tasks))
        structure = [[self._trees.kin(task).get(other, 0.0) for other in tasks] for task in tasks]
        return np.array(structure), np.array([self.worth(task) for task in tasks])

    def _guests(self, task: int, worth: Floats, level: int) -> Guests:
        pyramid, count = self.pyramid, len(self.tasks)
        young = len(pyramid.rows(task, 0)) <= _MOST_CLIMBERS_WITH_GUESTS
        welcome = young and level >= _FIRST_LEVEL_WITH_GUESTS
        if count == 1 or (self._weighs and not (welcome and worth.any())):
            return NO_GUESTS
        rows = pyramid.foreign_rows(task, level)
        if not self._weighs:
            return Guests(rows, rows < 0, float(self.transfer[task]) * (1 - 1 / count))
        rows = rows[worth[pyramid.members.skills[rows]] > 0]
        givers, own = pyramid.members.skills[rows], len(pyramid.rows(task, level))
        weight = float(worth[givers].sum())
        share = weight and weight / (weight + own)
        return Guests(rows, self._evidence.mirrored[task, givers] > 0, share)

    def _measure_pairs(self, iteration: Iteration) -> bool:
        """Says whether that gave a model."""
        task, evidence = iteration.task, self._evidence
        spent, terms = int(self.progress.counters.evaluations[task]), np.empty((0, 3))
        if np.isnan(self._models[task].slack[0]):
            evidence.survey_due[task] = NEVER
        elif self.revision.learns_pairs and spent >= evidence.survey_due[task]:
            others = [evidence.terms_of(other) for other in range(len(self.tasks)) if self._weighs]
            try:
                terms = iteration.measure_pairs(
                    _SURVEY_EFFORT * spent, [own for own in others if len(own)]
                )
                evidence.survey_due[task] = NEVER
            except GivenUpError as stop:
                later = 4 * self.progress.counters.evaluations[task]
                evidence.survey_due[task] = NEVER if stop.for_good else later
        else:
            return False
        self._evidence = evidence.with_terms(task, terms)
        self._take_model(task)
        return len(terms) > 0

    def _take_model(self, task: int) -> None:
        terms = self._evidence.terms_of(task)
        self._models[task] = Model.of(terms, self.tasks[task].length)
        self._trees.couplings[task] = terms if len(terms) else None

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

    @cached_property
    def generation_evaluations(self) -> int:
        return 2 * max(int(task.cardinalities.sum()) - task.length for task in self.tasks) + 1

    def tree(self, task: int) -> LinkageTree:
        return self._trees.masks(task, 0).tree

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
        if "terms" in arrays:
            Evidence.of(arrays).check(self.tasks)
        require(arrays["offered"].min() >= 0, "offered")
        require(members.serials.min() >= 0 and members.costs.min() > -np.inf, "pyramid")
