"""A generated spin glass, and its exact optimum.

A spin glass is max-cut (see `mfltga_core.problems.maxcut.task`) on a square grid. Each vertex holds
a bit, its *spin*. Each edge, or *bond*, joins two neighbours and counts if their spins differ.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENES
from mfltga_core.problems.family import spec_name
from mfltga_core.problems.maxcut.task import MaxCut
from mfltga_core.problems.parts import choose_variant_pieces
from mfltga_core.problems.task import digest_of

MAX_SOLVED_SIDE = 16  # Finding the exact optimum takes side**2 * 2**side steps.
_BOND_STREAM = 4  # It is joined to the seed. Changing it would change every task.


class Glass(MaxCut):
    """A square grid that does not wrap round, with bonds that weigh 1 or -1 at random.

    Args:
        side: The number of spins along each side. They are numbered row by row.
        seed: The seed of the weights.
        variant: A seed that draws some of the weights again, to make a related task.
        change: The share of the weights that it draws again.
    """

    gene_role = "whether one spin points up or down"

    def __init__(
        self, side: int, seed: int = 1, variant: int | None = None, change: float | None = None
    ) -> None:
        max_side = math.isqrt(MAX_GENES)
        if not 2 <= side <= max_side:
            raise InputError(f"A spin glass has a side of 2 to {max_side}, not {side}.")
        spins = np.arange(side * side).reshape(side, side)
        horizontal = np.column_stack([spins[:, :-1].ravel(), spins[:, 1:].ravel()])
        vertical = np.column_stack([spins[:-1].ravel(), spins[1:].ravel()])
        bonds = np.concatenate([horizontal, vertical])
        is_positive = np.random.default_rng([seed, _BOND_STREAM]).integers(0, 2, len(bonds))
        changed, variant_rng = choose_variant_pieces(len(bonds), variant, change)
        is_positive[changed] = variant_rng.integers(0, 2, len(bonds))[changed]
        name = spec_name("glass", side=side, seed=seed, variant=variant, change=change)
        super().__init__(name, side * side, bonds, weights=2.0 * is_positive - 1)
        self.side = side

    @property
    def description(self) -> str:
        return (
            f"Point {self.length:,} spins (tiny magnets) on a grid up or down to satisfy the most "
            "bonds, each of which wants two neighbours either alike or unlike."
        )

    @property
    def content(self) -> dict[str, str]:
        return {"random draws": digest_of(self.weights)}

    @property
    def optimum(self) -> float | None:
        return self._best[0] if self.side <= MAX_SOLVED_SIDE else None

    @property
    def optimal_genes(self) -> Ints | None:
        return self._best[1] if self.side <= MAX_SOLVED_SIDE else None

    @cached_property
    def _best(self) -> tuple[float, Ints]:
        """The optimum and a genome that reaches it, found by dynamic programming.

        Spins are added one at a time, row by row. Only the latest spin in each column has bonds
        to spins that are still to come, so those form the *state*: an integer whose bit c is the
        latest spin in column c. `totals[state]` is the best weight so far that ends in that state.
        """
        side = self.side
        states = np.arange(2**side, dtype=np.int32)
        weight_of = {
            (one, other): int(weight)
            for (one, other), weight in zip(self.bonds.tolist(), self.weights, strict=True)
        }
        totals = np.zeros(len(states), np.int32)
        # For each spin, one bit for each state: whether the spin above it had best be different.
        choices = []
        for spin in range(self.length):
            column = spin % side
            weight_above = weight_of.get((spin - side, spin), 0)
            totals_if_different = totals[states ^ (1 << column)] + weight_above
            choices.append(np.packbits(totals_if_different > totals, bitorder="little"))
            totals = np.maximum(totals, totals_if_different)
            if column > 0:
                differs_from_left = ((states >> column) ^ (states >> (column - 1))) & 1
                totals += weight_of[spin - 1, spin] * differs_from_left

        # Follow the choices backwards from the best final state.
        state = int(totals.argmax())
        bits = np.empty(self.length, GENE)
        for spin in reversed(range(self.length)):
            column = spin % side
            bits[spin] = (state >> column) & 1
            byte, bit = divmod(state, 8)
            differs_from_above = (int(choices[spin][byte]) >> bit) & 1
            state ^= differs_from_above << column
        return float(totals.max()), read_only(bits)
