"""A population that several tasks share, and how its individuals are ranked.

The terms are those of section 3.1 of the paper (see docs/algorithm.md):

- An individual's *factorial rank* on a task is its place, from 1, when sorted by cost on that task.
- Its *skill factor*, or skill, is the one task that it works on.
- Its *scalar fitness* is 1 / its rank on that task, which makes different tasks comparable.

`space.py` explains unified genes, and `evaluation.py` the parts of a cost.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Array, Flags, Floats, Ints
from mfltga_core.base.errors import InputError
from mfltga_core.engine.space import UnifiedSpace

_NO_OWNER = -1


class Population(NamedTuple):
    """A set of individuals. Each array has one entry or row for each of them.

    Checkpoints, and so saved runs, hold the arrays under these names.

    Attributes:
        genes: The unified genes.
        skills: The index of the task that the individual works on.
        costs: Its cost on that task.
        parts: The terms whose sum is that cost.
        punishments: How many crossovers in a row have failed to improve it.
        imported: Which of its task's own genes came through another task.
    """

    genes: Ints
    skills: Ints
    costs: Floats
    parts: Floats
    punishments: Ints
    imported: Flags

    def take(self, rows: Ints) -> Population:
        """Return copies of the individuals at these indices."""
        return self._map_arrays(lambda array: array[rows])

    def joined(self, other: Population) -> Population:
        """Return these individuals followed by the other population's."""
        return Population._make(np.concatenate(both) for both in zip(self, other, strict=True))

    def blank(self, size: int) -> Population:
        """Return room for `size` individuals like these, filled with zeros."""
        return self._map_arrays(lambda array: np.zeros((size, *array.shape[1:]), array.dtype))

    def _map_arrays(self, change: Callable[[Array], Array]) -> Population:
        return Population._make(map(change, self))


def factorial_ranks(costs: Floats, groups: Ints, rng: np.random.Generator | None) -> Ints:
    """Return each individual's rank, from 1, among those with the same entry in `groups`.

    Ties fall at random, or in the individuals' order if there is no `rng`.
    """
    tie_breakers = rng.random(len(costs)) if rng else np.arange(len(costs))
    order = np.lexsort((tie_breakers, costs, groups))  # by group, and within a group by cost
    sorted_groups = groups[order]
    group_starts = np.searchsorted(sorted_groups, sorted_groups)
    ranks = np.empty(len(costs), np.int64)
    ranks[order] = np.arange(len(costs)) - group_starts + 1
    return ranks


def skill_factors(ranks: Ints, rng: np.random.Generator) -> Ints:
    """Return the task on which each individual ranks best, given a row of ranks for each task."""
    tie_breakers = rng.random(ranks.shape) / 2  # less than the step between two ranks
    skills: Ints = np.argmin(ranks + tie_breakers, axis=0)
    for task in range(len(ranks)):
        member_counts = np.bincount(skills, minlength=len(ranks))
        if member_counts[task] == 0:
            # No task may die out, so it takes the best individual that another can spare.
            spare = np.flatnonzero(member_counts[skills] > 1)
            skills[spare[np.argmin(ranks[task, spare])]] = task
    return skills.astype(np.int64)


def fittest_first(ranks: Ints, rng: np.random.Generator) -> Ints:
    """Return the individuals' indices in order of falling scalar fitness. Ties fall at random."""
    return np.lexsort((rng.random(len(ranks)), ranks))


def insert_known_solutions(space: UnifiedSpace, genes_by_task: Sequence[Ints]) -> Ints:
    """Write the solutions that the user gave for a start over the first individuals' genes.

    Args:
        space: The tasks, whose `initial` solutions are written.
        genes_by_task: For each task, every individual's unified genes. They are changed in place.

    Returns:
        Each individual's owner: the task whose known solution it holds, or -1 for none.
    """
    known = [(index, genes) for index, task in enumerate(space.tasks) for genes in task.initial]
    owners = np.full(len(genes_by_task[0]), _NO_OWNER)
    if len(known) > len(owners):
        raise InputError(
            f"{len(known):,} initial solutions do not fit a population of {len(owners):,}."
        )
    for individual, (task, genes) in enumerate(known):
        owners[individual] = task
        genes_by_task[task][individual, space.positions[task]] = genes
    return owners


def assign_first_skills(
    costs_by_task: Sequence[Floats], owners: Ints, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """Return the first population's skill factors, and a row of its ranks for each task.

    `owners` comes from `insert_known_solutions`: a known solution stays with its own task.
    """
    one_group = np.zeros(len(owners), np.int64)
    ranks = np.array([factorial_ranks(costs, one_group, rng) for costs in costs_by_task])
    is_owner = np.equal.outer(np.arange(len(costs_by_task)), owners)
    skills = skill_factors(np.where(is_owner, 0, ranks), rng)  # 0 beats every real rank.
    return skills, ranks
