"""Algorithms 2 and 3: MF-LTGA's generations. With one task this is LTGA."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from mfltga_core.algorithms.mfltga.crossover import Masks, Pair
from mfltga_core.algorithms.mfltga.listing import crossover_listing
from mfltga_core.algorithms.mfltga.mating import Matings, assortative_mating
from mfltga_core.algorithms.mfltga.pairing import pair_up
from mfltga_core.algorithms.replays import Couple, CrossingSearch, Generation, PairReplay
from mfltga_core.base.arrays import PENALTY, Array, Ints
from mfltga_core.engine.adaptive import FOREIGN, GAINED, OWN, SPENT, TransferRates
from mfltga_core.engine.population import Population, factorial_ranks, fittest_first
from mfltga_core.engine.trees import task_tree
from mfltga_core.linkage.shared import shared_trees
from mfltga_core.linkage.tree import LinkageTree


class MFLTGA(CrossingSearch):
    """Algorithm 2. A step is one pair."""

    completed: Generation | None = None  # the generation that this search last ran to its end

    def start(self) -> None:
        genes = self.space.random_genes(self.spec.population, self.rng)  # line 1
        readings = [genes] * len(self.tasks)
        population, self.initial_ranks = self._initial_population(readings)  # line 2
        self._begin_generation(population)

    def _begin_generation(self, population: Population) -> None:
        self.population = population
        self._save_checkpoint(population._asdict())
        self.trees = self.build_linkage_trees()  # line 5
        self._masks = Masks.of(self.trees)
        self.pairing = pair_up(
            population.skills, self.space, self.transfer, self.mutation, self.rng
        )
        self.steps_done, self.steps_planned = 0, len(self.pairing.tasks)
        pairs = self.steps_planned
        self.matings = Matings(
            population.blank(pairs), np.zeros((pairs, 2)), np.zeros(pairs, np.int64)
        )

    def _advance(self, evaluations: int) -> None:
        if self.steps_done == 0:
            self.progress.mark_earlier_best()
        self.steps_done, failed = assortative_mating(  # line 6
            self.evaluator.tables,
            self._masks,
            self.population,
            self.pairing,
            self.steps_done,
            self._stop(evaluations),
            self.pair,
            self.matings,
            self.progress.counters,
        )
        if failed:
            raise self.evaluator.failure(self.pairing.tasks[self.steps_done])
        if self.steps_done == self.steps_planned:
            self._end_generation()

    def _end_generation(self) -> None:
        waiting = self.population.take(np.append(self.pairing.backups, self.pairing.singles))
        intermediate = self.matings.offspring.joined(waiting)  # Algorithm 4, line 23
        if len(self.tasks) > 2:
            natives, mates = self.pairing.parents.T
            gained = self.matings.offspring.costs < self.population.costs[natives]
            self._count_exchanges(self.pairing.tasks, self.population.skills[mates], gained)
        restarted = self._restart_punished(intermediate)
        ranks = factorial_ranks(intermediate.costs, intermediate.skills, self.rng)  # line 7
        # Line 8. There are fewer individuals than places, so the fittest take a second one.
        survivors = np.resize(fittest_first(ranks, self.rng), self.spec.population)
        made = (self.trees, self.pairing, intermediate, restarted, ranks, survivors)
        self.completed = Generation(self.generation, self.population, *made)
        self.generation += 1  # line 9
        self.progress.collect()
        self.progress.log_generation(self.generation)
        if self.adaptive:
            self._learn_transfer(self.adaptive)
        self._begin_generation(intermediate.take(survivors))

    def build_linkage_trees(self) -> tuple[LinkageTree, ...]:
        """Algorithm 3: each task learns its tree from the individuals that are skilled in it."""
        populations = [self.task_population(task) for task in range(len(self.tasks))]
        if self.shares_tree:
            return shared_trees(populations, self.space.positions, self.rng)
        return tuple(  # line 4
            task_tree(self.spec.linkage, task, genes, self.rng)
            for task, genes in zip(self.tasks, populations, strict=True)
        )

    def tree(self, task: int) -> LinkageTree:
        return self.trees[task]

    def replay_pair(self, index: int) -> PairReplay:
        replica = self.replica()
        pairing, matings, trees = replica.pairing, replica.matings, replica.trees
        for _ in range(index + 1):
            replica.advance_or_raise(replica.evaluations + 1)
        which, parents = int(pairing.tasks[index]), pairing.parents[index]
        task, masks = self.tasks[which], len(trees[which].masks)
        genes = self.space.decode(which, replica.pair.unified)
        return PairReplay(
            which,
            task,
            trees[which],
            parents,
            self.population.skills[parents],
            Couple(genes, task.value(matings.parent_costs[index]), np.zeros(task.length, np.bool_)),
            replica.pair.outcomes[:masks],
            task.value(replica.pair.child_costs[:masks]),
            self.space.decode(which, matings.offspring.genes[index]),
            float(task.value(matings.offspring.costs[index])),
            crossover_listing(),
        )

    def replay_generation(self) -> Generation:
        replica = self.replica()
        replica.advance_or_raise(replica.budget)
        assert replica.completed is not None
        return replica.completed

    def _learn_transfer(self, rates: TransferRates) -> None:
        """A pair gains what its offspring has on its task's best.

        Gains on the parents would always favour transfer: any stranger helps a poor parent.
        """
        tasks, skills, costs = self.pairing.tasks, self.population.skills, self.population.costs
        bests = np.array([costs[skills == task].min() for task in range(len(self.tasks))])
        best, made = bests[tasks].clip(max=PENALTY), self.matings.offspring.costs.clip(max=PENALTY)
        gains = np.where(best < PENALTY, np.maximum(best - made, 0), 0)
        sample = rates.blank_sample()
        kinds = np.where(skills[self.pairing.parents[:, 1]] == tasks, OWN, FOREIGN)
        np.add.at(sample[..., GAINED], (tasks, kinds), gains)
        np.add.at(sample[..., SPENT], (tasks, kinds), 2 * self._masks.counts[tasks])
        rates.learn(sample, self.generation, self.evaluations)

    def _restart_punished(self, individuals: Population) -> Ints:
        """Algorithm 5, lines 16 to 18, sparing one copy of each task's best."""
        punished = individuals.punishments > self.spec.max_punishment
        if punished.any():
            punished &= factorial_ranks(individuals.costs, individuals.skills, None) > 1
        rows = np.flatnonzero(punished)
        for task in sorted(set(individuals.skills[rows].tolist())):
            own = rows[individuals.skills[rows] == task]
            genes = individuals.genes[own] = self.space.random_genes(len(own), self.rng)
            individuals.costs[own], individuals.parts[own] = self._evaluate_new(task, genes)
        individuals.punishments[rows], individuals.imported[rows] = 0, False
        return rows

    def _resume(self, arrays: Mapping[str, Array]) -> None:
        self.completed = None
        self._begin_generation(Population(*(arrays[name] for name in Population._fields)))

    def _check_own(self, arrays: Mapping[str, Array]) -> None:
        self._check_population(arrays["genes"], arrays["skills"])

    @property
    def step_evaluations(self) -> int:
        return 2 * len(self.trees[self.pairing.tasks[self.steps_done]].masks)

    @cached_property
    def pair(self) -> Pair:
        """The pair last crossed, with the outcome of each of its masks."""
        return Pair.blank(self.evaluator, self.space.length)
