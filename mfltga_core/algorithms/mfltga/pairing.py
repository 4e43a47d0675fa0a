"""The random choices of one MF-LTGA generation: who mates with whom, and on which task.

This is the first half of the paper's Algorithm 4, to which comments such as "line 1" refer. Each
individual works on one task, its *skill*. A pair is *mixed* if its parents' skills differ, and
letting such a pair mate is *transfer*, since it passes genes between the tasks.

All the choices are drawn before the generation's first crossover. The crossovers themselves are
then deterministic, so they can be stepped in any way, and any pair can be replayed.
"""

from __future__ import annotations

import numpy as np

from mfltga_core.algorithms.records import Pairing
from mfltga_core.base.arrays import GENE, Floats, Ints
from mfltga_core.engine.space import UnifiedSpace

# In a row of mutations, this marks a gene that keeps its value.
UNCHANGED = -1


def pair_up(
    skills: Ints,
    space: UnifiedSpace,
    transfer_rates: Floats,
    mutation_rate: float,
    rng: np.random.Generator,
) -> Pairing:
    """Pair up the individuals that have these skills, as in lines 1 to 17.

    `transfer_rates` has, for each task, the chance that a mixed pair may mate on it. `space`
    describes the genome that the tasks share.
    """
    # Line 1. The order within a pair is random, so the first parent's task is line 7's choice.
    parents, singles = _split_into_pairs(rng.permutation(len(skills)))
    first_skills = skills[parents[:, 0]]
    is_mixed = first_skills != skills[parents[:, 1]]
    is_refused = is_mixed & (rng.random(len(parents)) >= transfer_rates[first_skills])
    if is_refused.any():
        unpaired = np.append(parents[is_refused], singles)
        new_pairs, singles = _pair_within_tasks(unpaired, skills)
        parents = rng.permutation(np.vstack([parents[~is_refused], new_pairs]))
    tasks = skills[parents[:, 0]]  # lines 5 to 7
    backups = parents[skills[parents[:, 1]] != tasks, 1]  # lines 8 to 15
    mutations = _draw_mutations(len(parents), space, mutation_rate, rng)
    return Pairing(parents, tasks, mutations, backups, singles)


def _split_into_pairs(individuals: Ints) -> tuple[Ints, Ints]:
    """Return the individuals in rows of two, and the one that is left over, if any."""
    paired_count = len(individuals) // 2 * 2
    return individuals[:paired_count].reshape(-1, 2), individuals[paired_count:]


def _pair_within_tasks(individuals: Ints, skills: Ints) -> tuple[Ints, Ints]:
    """Return pairs of these individuals that are not mixed, and those who are left over."""
    pairs = []
    singles = []
    for task in np.unique(skills[individuals]):
        own_pairs, left_over = _split_into_pairs(individuals[skills[individuals] == task])
        pairs.append(own_pairs)
        singles.append(left_over)
    return np.vstack(pairs), np.concatenate(singles)


def _draw_mutations(
    pair_count: int, space: UnifiedSpace, rate: float, rng: np.random.Generator
) -> Ints:
    """Return a row of new values or UNCHANGED for each pair, or no rows if the rate is 0."""
    if rate <= 0:
        return np.empty((0, space.length), GENE)
    mutations = space.random_genes(pair_count, rng)
    mutations[rng.random(mutations.shape, np.float32) >= rate] = UNCHANGED
    return mutations
