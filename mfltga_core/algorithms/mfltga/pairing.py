"""Algorithm 4's random choices: who mates with whom, and on which task.

They are all drawn before a generation's first crossover. The rest of it is then deterministic,
so it can be stepped in any way and any pair can be replayed.
"""

from __future__ import annotations

import numpy as np

from mfltga_core.algorithms.records import Pairing
from mfltga_core.base.arrays import GENE, Floats, Ints
from mfltga_core.engine.space import UnifiedSpace

UNCHANGED = -1


def pair_up(
    skills: Ints, space: UnifiedSpace, transfer: Floats, mutation: float, rng: np.random.Generator
) -> Pairing:
    """Algorithm 4, lines 1 to 17. `transfer` has a chance for each receiving task."""
    # Line 1. The order within a pair is random, so the first parent's task is line 7's choice.
    parents, singles = _in_twos(rng.permutation(len(skills)))
    mixed = skills[parents[:, 0]] != skills[parents[:, 1]]
    refused = mixed & (rng.random(len(parents)) >= transfer[skills[parents[:, 0]]])
    if refused.any():
        waiting = np.append(parents[refused], singles)
        again = [_in_twos(waiting[skills[waiting] == task]) for task in np.unique(skills[waiting])]
        parents = rng.permutation(np.vstack([parents[~refused], *(pairs for pairs, _ in again)]))
        singles = np.concatenate([left_over for _, left_over in again])
    tasks = skills[parents[:, 0]]  # lines 5 to 7
    backups = parents[skills[parents[:, 1]] != tasks, 1]  # lines 8 to 15
    mutations = np.empty((0, space.length), GENE)
    if mutation > 0:
        mutations = space.random_genes(len(parents), rng)
        mutations[rng.random(mutations.shape, np.float32) >= mutation] = UNCHANGED
    return Pairing(parents, tasks, mutations, backups, singles)


def _in_twos(individuals: Ints) -> tuple[Ints, Ints]:
    paired = len(individuals) // 2 * 2
    return individuals[:paired].reshape(-1, 2), individuals[paired:]
