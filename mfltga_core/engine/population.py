"""Individuals, and the ranks that multifactorial optimisation gives them (section 3.1)."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Array, Flags, Floats, Ints


class Population(NamedTuple):
    """One entry or row for each individual."""

    genes: Ints  # unified
    skills: Ints  # the skill factor: the one task on which the individual has a cost
    costs: Floats
    parts: Floats  # the terms of that cost
    punishments: Ints
    imported: Flags  # which of the skill task's genes came through another task

    def take(self, rows: Ints) -> Population:
        return self._mapped(lambda column: column[rows])

    def joined(self, other: Population) -> Population:
        return Population._make(map(np.concatenate, zip(self, other, strict=True)))

    def blank(self, size: int) -> Population:
        return self._mapped(lambda column: np.zeros((size, *column.shape[1:]), column.dtype))

    def _mapped(self, change: Callable[[Array], Array]) -> Population:
        return Population._make(map(change, self))


def factorial_ranks(costs: Floats, groups: Ints, rng: np.random.Generator | None) -> Ints:
    """Each individual's rank, from 1, within its group. Ties fall at random, or else in order."""
    ties = rng.random(len(costs)) if rng else np.arange(len(costs))
    order = np.lexsort((ties, costs, groups))
    ranks = np.empty(len(costs), np.int64)
    ranks[order] = np.arange(len(costs)) - np.searchsorted(groups[order], groups[order]) + 1
    return ranks


def skill_factors(ranks: Ints, rng: np.random.Generator) -> Ints:
    """The task on which each individual ranks best, given one row of ranks for each task."""
    skills: Ints = np.argmin(ranks + rng.random(ranks.shape) / 2, axis=0)
    for task in range(len(ranks)):
        members = np.bincount(skills, minlength=len(ranks))
        if members[task] == 0:  # no task may die out: it takes the best that another can spare
            spare = np.flatnonzero(members[skills] > 1)
            skills[spare[np.argmin(ranks[task, spare])]] = task
    return skills.astype(np.int64)


def fittest_first(ranks: Ints, rng: np.random.Generator) -> Ints:
    """Individuals by falling scalar fitness, 1 / rank."""
    return np.lexsort((rng.random(len(ranks)), ranks))
