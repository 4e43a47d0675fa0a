"""The generations of MF-LTGA, as a `Search` that the engine can step, save and rewind.

These are the paper's Algorithms 2 and 3, and a bare "line 5" refers to the one that the method
belongs to. Read `paper.py` first: it has the same steps in plain NumPy, and defines skill, linkage
tree, mask, backup and punishment. With a single task, the algorithm is called LTGA.

A generation begins with a checkpoint (a saved state to replay from), and then learns the trees and
chooses the pairs. Compiled code crosses the pairs, and can stop after any of them. The generation
ends with the selection of survivors. `engine/search.py` describes the methods overridden here.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from mfltga_core.algorithms.mfltga.crossover import CrossingPair, TaskMasks
from mfltga_core.algorithms.mfltga.listing import crossover_listing
from mfltga_core.algorithms.mfltga.mating import Matings, assortative_mating
from mfltga_core.algorithms.mfltga.pairing import pair_up
from mfltga_core.algorithms.replays import CrossingSearch, Generation, PairReplay, PairState
from mfltga_core.base.arrays import PENALTY, Array, Ints
from mfltga_core.engine.adaptive import FOREIGN, GAINED, OWN, SPENT, TransferRates
from mfltga_core.engine.population import Population, factorial_ranks, fittest_first
from mfltga_core.engine.trees import task_tree
from mfltga_core.linkage.shared import shared_trees
from mfltga_core.linkage.tree import LinkageTree


class MFLTGA(CrossingSearch):
    """An MF-LTGA search (Algorithm 2). Its smallest step is the crossover of one pair."""

    # The generation that this search last ran to its end, or None after a start or a rewind.
    last_generation: Generation | None = None

    def start(self) -> None:
        genes = self.space.random_genes(self.spec.population, self.rng)  # line 1
        genes_by_task = [genes] * len(self.tasks)
        population, self.initial_ranks = self._initial_population(genes_by_task)  # line 2
        self._begin_generation(population)

    def _begin_generation(self, population: Population) -> None:
        self.population = population
        self._save_checkpoint(population._asdict())
        self.trees = self.build_linkage_trees()  # line 5
        self._masks = TaskMasks.from_trees(self.trees)
        self.pairing = pair_up(
            population.skills, self.space, self.transfer, self.mutation, self.rng
        )
        pair_count = len(self.pairing.tasks)
        self.steps_done = 0
        self.steps_planned = pair_count
        self.matings = Matings(
            offspring=population.blank(pair_count),
            parent_costs=np.zeros((pair_count, 2)),
            masks_kept=np.zeros(pair_count, np.int64),
        )

    def _advance(self, evaluations: int) -> None:
        if self.steps_done == 0:
            self.progress.mark_earlier_best()
        self.steps_done, has_failed = assortative_mating(  # line 6
            self.evaluator.tables,
            self._masks,
            self.population,
            self.pairing,
            self.steps_done,
            self._stop_conditions(evaluations),
            self.pair,
            self.matings,
            self.progress.counters,
        )
        if has_failed:
            raise self.evaluator.failure(self.pairing.tasks[self.steps_done])
        if self.steps_done == self.steps_planned:
            self._end_generation()

    def _end_generation(self) -> None:
        """Fill the next population from the offspring and from those who survive unchanged."""
        unchanged = self.population.take(np.append(self.pairing.backups, self.pairing.singles))
        intermediate = self.matings.offspring.joined(unchanged)  # Algorithm 4, line 23
        if len(self.tasks) > 2:  # With two tasks, the totals already say who gave to whom.
            first_parents, mates = self.pairing.parents.T
            has_gained = self.matings.offspring.costs < self.population.costs[first_parents]
            self._count_exchanges(self.pairing.tasks, self.population.skills[mates], has_gained)
        restarted = self._restart_punished(intermediate)
        ranks = factorial_ranks(intermediate.costs, intermediate.skills, self.rng)  # line 7
        # Line 8. There are fewer individuals than places, so the fittest take a second one.
        survivors = np.resize(fittest_first(ranks, self.rng), self.spec.population)
        self.last_generation = Generation(
            number=self.generation,
            population=self.population,
            trees=self.trees,
            pairing=self.pairing,
            intermediate=intermediate,
            restarted=restarted,
            ranks=ranks,
            survivors=survivors,
        )
        self.generation += 1  # line 9
        self.progress.collect()
        self.progress.log_generation(self.generation)
        if self.adaptive:
            self._learn_transfer(self.adaptive)
        self._begin_generation(intermediate.take(survivors))

    def build_linkage_trees(self) -> tuple[LinkageTree, ...]:
        """Learn each task's tree from the individuals that work on that task (Algorithm 3)."""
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
        # These are read first, because the last pair's step also begins the next generation.
        task_index = int(replica.pairing.tasks[index])
        parent_rows = replica.pairing.parents[index]
        tree = replica.trees[task_index]
        matings = replica.matings
        for _ in range(index + 1):
            replica.advance_or_raise(replica.evaluations + 1)  # This crosses exactly one pair.

        task = self.tasks[task_index]
        parents = PairState(
            genes=self.space.decode(task_index, replica.pair.unified),
            values=task.value(matings.parent_costs[index]),
            swapped=np.zeros(task.length, np.bool_),
        )
        return PairReplay(
            task_index=task_index,
            task=task,
            tree=tree,
            individuals=parent_rows,
            skills=self.population.skills[parent_rows],
            parents=parents,
            outcomes=replica.pair.outcomes[: len(tree.masks)],
            child_values=task.value(replica.pair.child_costs[: len(tree.masks)]),
            offspring=self.space.decode(task_index, matings.offspring.genes[index]),
            offspring_value=float(task.value(matings.offspring.costs[index])),
            listing=crossover_listing(),
        )

    def replay_generation(self) -> Generation:
        replica = self.replica()
        replica.advance_or_raise(replica.budget)
        assert replica.last_generation is not None
        return replica.last_generation

    def _learn_transfer(self, rates: TransferRates) -> None:
        """Adapt each task's chance of mating with other tasks to what such pairs have gained.

        A pair's gain is how far its offspring beats the task's best. Measured against the parents
        it would always favour other tasks, since any unrelated mate can help a poor parent.
        """
        pair_tasks = self.pairing.tasks
        skills = self.population.skills
        costs = self.population.costs
        best_costs = np.array([costs[skills == task].min() for task in range(len(self.tasks))])
        # A cost from PENALTY up only marks a solution as infeasible, so a gain on it has no size.
        costs_to_beat = best_costs[pair_tasks].clip(max=PENALTY)
        offspring_costs = self.matings.offspring.costs.clip(max=PENALTY)
        gains = np.where(costs_to_beat < PENALTY, np.maximum(costs_to_beat - offspring_costs, 0), 0)

        mate_kinds = np.where(skills[self.pairing.parents[:, 1]] == pair_tasks, OWN, FOREIGN)
        evaluations = 2 * self._masks.counts[pair_tasks]
        sample = rates.blank_sample()
        np.add.at(sample[..., GAINED], (pair_tasks, mate_kinds), gains)
        np.add.at(sample[..., SPENT], (pair_tasks, mate_kinds), evaluations)
        rates.learn(sample, self.generation, self.evaluations)

    def _restart_punished(self, individuals: Population) -> Ints:
        """Replace those who have failed too often by random individuals, and return their rows.

        These are lines 16 to 18 of Algorithm 5, except that one copy of each task's best is spared.
        """
        must_restart = individuals.punishments > self.spec.max_punishment
        if must_restart.any():
            must_restart &= factorial_ranks(individuals.costs, individuals.skills, None) > 1
        rows = np.flatnonzero(must_restart)
        for task in sorted(set(individuals.skills[rows].tolist())):
            own = rows[individuals.skills[rows] == task]
            genes = self.space.random_genes(len(own), self.rng)
            individuals.genes[own] = genes
            individuals.costs[own], individuals.parts[own] = self._evaluate_new(task, genes)
        individuals.punishments[rows] = 0
        individuals.imported[rows] = False
        return rows

    def _resume(self, arrays: Mapping[str, Array]) -> None:
        self.last_generation = None
        self._begin_generation(Population(*(arrays[name] for name in Population._fields)))

    def _check_own(self, arrays: Mapping[str, Array]) -> None:
        self._check_population(arrays["genes"], arrays["skills"])

    @property
    def step_evaluations(self) -> int:
        """The evaluations that the next pair is charged: two children for each mask."""
        next_task = self.pairing.tasks[self.steps_done]
        return 2 * len(self.trees[next_task].masks)

    @cached_property
    def pair(self) -> CrossingPair:
        """The pair last crossed, with the outcome of each of its masks."""
        return CrossingPair.blank(self.evaluator, self.space.length)
