"""MF-LTGA, the Multifactorial Linkage Tree Genetic Algorithm, in plain NumPy.

"Algorithm 2" and "line 5" refer to the paper by Binh et al., whose words these are:

- Several problems, the *tasks*, share one population. Its genomes lie in a *unified space*, from
  which each task decodes its own genes. An individual's *skill factor* is the task it works on.
- A *linkage tree* groups a task's genes by how much they depend on each other in the population.
  Each node is a *mask*: a set of genes that the crossover swaps in one go.
- A *backup* is a parent whose pair was crossed on the other parent's task. It survives unchanged.
- A *punishment* counts crossovers in a row that gained nothing. Too many lead to a random restart.

The other files here are the same algorithm made fast. With `np.random.default_rng([seed, 0])`,
`mfltga` makes the very generations that they make from `seed`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from mfltga_core.base.arrays import Ints
from mfltga_core.engine.population import factorial_ranks, fittest_first, skill_factors
from mfltga_core.engine.space import UnifiedSpace
from mfltga_core.linkage.tree import hierarchical_clustering

ROUNDING = 1e-12  # costs that differ by less than this share differ only by rounding


@dataclass(frozen=True, eq=False)
class Individual:
    genes: Ints  # in the unified space
    skill: int  # the skill factor: the one task on which it has a cost
    cost: float
    punishment: int = 0


Cost = Callable[[Ints], float]  # of a task's own genes; lower is better
Pair = tuple[Individual, Individual]
Population = list[Individual]
Tree = list[Ints]  # its nodes from the top down, each as the unified genes below it


@dataclass(frozen=True)
class Task:
    """One problem's cost function, wrapped so that it takes unified genes."""

    index: int
    cost: Cost
    space: UnifiedSpace

    def decode(self, genes: Ints) -> Ints:
        return self.space.decode(self.index, genes)

    def evaluate(self, genes: Ints, punishment: int = 0) -> Individual:
        return Individual(genes, self.index, self.cost(self.decode(genes)), punishment)


def mfltga(
    costs: Sequence[Cost], space: UnifiedSpace, size: int, max_punishment: int, rng: Generator
) -> Iterator[Population]:
    """Algorithm 2. It yields one generation after another, until the caller stops asking."""
    tasks = [Task(index, cost, space) for index, cost in enumerate(costs)]
    genomes = space.random_genes(size, rng)  # line 1
    on_task = [[task.evaluate(genes) for genes in genomes] for task in tasks]  # line 2
    skills = skill_factors(np.array([ranks(everyone, rng) for everyone in on_task]), rng)
    population = [on_task[skill][place] for place, skill in enumerate(skills)]
    while True:  # line 4
        yield population
        trees = build_linkage_trees(population, tasks, rng)  # line 5
        intermediate = assortative_mating(population, tasks, trees, rng)  # line 6
        intermediate = restart_punished(intermediate, tasks, max_punishment, rng)
        fittest = fittest_first(ranks(intermediate, rng), rng)  # line 7
        # There are fewer individuals than places, so the fittest take a second one.
        population = [intermediate[place] for place in np.resize(fittest, size)]  # line 8


def build_linkage_trees(population: Population, tasks: list[Task], rng: Generator) -> list[Tree]:
    """Algorithm 3. Each task learns from its own individuals which genes belong together."""
    trees = []
    for task in tasks:  # line 1
        selected = [one for one in population if one.skill == task.index]  # line 2
        if len(selected) < 2:  # one individual shows no linkage
            selected = population
        decoded = np.array([task.decode(one.genes) for one in selected])  # line 3
        tree = hierarchical_clustering(decoded, rng)  # line 4, which is Algorithm 1
        unified = task.space.positions[task.index]
        trees.append([unified[tree.genes(node)] for node in tree.masks])
    return trees


def assortative_mating(
    population: Population, tasks: list[Task], trees: list[Tree], rng: Generator
) -> Population:
    """Algorithm 4. Genes pass between tasks wherever a pair has two skill factors."""
    shuffled = [population[place] for place in rng.permutation(len(population))]
    pairs = list(zip(shuffled[::2], shuffled[1::2], strict=False))  # line 1
    left_over = shuffled[2 * len(pairs) :]
    rng.random(len(pairs))  # unused: the fast version draws these for its option `transfer`
    offspring, backups = [], []
    for first, second in pairs:  # line 2
        task = tasks[first.skill]  # lines 3 to 7: the shuffle made this a random choice
        if second.skill != first.skill:
            backups.append(second)  # lines 8 to 15
            second = task.evaluate(second.genes, second.punishment)
        children = crossover((first, second), trees[task.index], task)  # lines 18 and 19
        offspring.append(min(children, key=lambda child: child.cost))  # line 20
    return offspring + backups + left_over  # line 23


def crossover(parents: Pair, tree: Tree, task: Task) -> Pair:
    """Algorithm 5. Its lines 16 to 18 wait for the generation's end, in `restart_punished`."""
    change = False  # line 1
    for mask in tree:  # line 3
        a, b = swap_genes(parents, mask)  # line 5
        if nothing_new(a, parents, task):
            continue
        children = task.evaluate(a), task.evaluate(b)
        if one_beats_both(children, parents):  # line 7
            parents = children  # line 8
            change = True  # line 9
    if not change:  # line 14
        parents = punish(parents)  # line 15
    return parents  # line 25


def swap_genes(parents: Pair, mask: Ints) -> tuple[Ints, Ints]:
    a, b = (parent.genes.copy() for parent in parents)
    a[mask], b[mask] = b[mask], a[mask]
    return a, b


def nothing_new(child: Ints, parents: Pair, task: Task) -> bool:
    """Return whether the task reads this child as a parent. Its sibling is then the other one."""
    return any(np.array_equal(task.decode(child), task.decode(one.genes)) for one in parents)


def one_beats_both(children: Pair, parents: Pair) -> bool:
    margin = ROUNDING * max(abs(parent.cost) for parent in parents)
    return min(child.cost for child in children) < min(parent.cost for parent in parents) - margin


def punish(parents: Pair) -> Pair:
    """Raise the count that individuals carry. Reset as in line 2, it could never pass 1."""
    count = max(parent.punishment for parent in parents) + 1
    return replace(parents[0], punishment=count), replace(parents[1], punishment=count)


def restart_punished(
    population: Population, tasks: list[Task], max_punishment: int, rng: Generator
) -> Population:
    """Algorithm 5, lines 16 to 18. A task's best is spared, being the least likely to improve."""
    population = population.copy()
    for task in tasks:
        own = [place for place, one in enumerate(population) if one.skill == task.index]
        own.remove(min(own, key=lambda place: population[place].cost))
        stuck = [place for place in own if population[place].punishment > max_punishment]  # line 16
        for place, genes in zip(stuck, task.space.random_genes(len(stuck), rng), strict=True):
            population[place] = task.evaluate(genes)  # lines 17 and 18
    return population


def ranks(population: Population, rng: Generator) -> Ints:
    """Section 3.1: each individual's rank within its own task. Its scalar fitness is 1 / rank."""
    costs, skills = [one.cost for one in population], [one.skill for one in population]
    return factorial_ranks(np.array(costs), np.array(skills), rng)
