"""A spin glass on a square lattice with open edges, and its exact optimum."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENES
from mfltga_core.problems.family import spec_name
from mfltga_core.problems.maxcut.task import MaxCut
from mfltga_core.problems.parts import redrawn
from mfltga_core.problems.task import digest_of

MOST_SOLVED_SIDE = 16  # the optimum takes side² 2^side steps


class Glass(MaxCut):
    """Each bond has the weight 1 or -1."""

    def __init__(
        self, side: int, seed: int = 1, variant: int | None = None, change: float | None = None
    ) -> None:
        if not 2 <= side <= math.isqrt(MAX_GENES):
            raise InputError(
                f"A spin glass has a side of 2 to {math.isqrt(MAX_GENES)}, not {side}."
            )
        spins = np.arange(side * side).reshape(side, side)
        across, down = spins[:, :-1].ravel(), spins[:-1].ravel()
        bonds = np.column_stack([np.append(across, down), np.append(across + 1, down + side)])
        signs = np.random.default_rng([seed, 4]).integers(0, 2, len(bonds))
        changed, rng = redrawn(len(bonds), variant, change)
        signs[changed] = rng.integers(0, 2, len(bonds))[changed]
        name = spec_name("glass", side=side, seed=seed, variant=variant, change=change)
        super().__init__(name, side * side, bonds, 2.0 * signs - 1)
        self.side = side

    @property
    def content(self) -> dict[str, str]:
        return {"random draws": digest_of(self.weights)}

    @property
    def optimum(self) -> float | None:
        return self._best[0] if self.side <= MOST_SOLVED_SIDE else None

    @property
    def optimal_genes(self) -> Ints | None:
        return self._best[1] if self.side <= MOST_SOLVED_SIDE else None

    @cached_property
    def _best(self) -> tuple[float, Ints]:
        """Dynamic programming, spin by spin. Bit c of a state is the latest spin in column c."""
        side, states = self.side, np.arange(1 << self.side, dtype=np.int32)
        weight = dict(
            zip(map(tuple, self.bonds.tolist()), self.weights.astype(int).tolist(), strict=True)
        )
        totals, flips = np.zeros(len(states), np.int32), []
        for spin in range(self.length):
            column = spin % side
            flipped = totals[states ^ 1 << column] + weight.get((spin - side, spin), 0)
            flips.append(np.packbits(flipped > totals, bitorder="little"))
            totals = np.maximum(totals, flipped)
            if column:
                totals += weight[spin - 1, spin] * ((states >> column ^ states >> column - 1) & 1)
        state, bits = int(totals.argmax()), np.empty(self.length, GENE)
        for spin in reversed(range(self.length)):
            bits[spin] = state >> spin % side & 1
            state ^= (int(flips[spin][state >> 3]) >> (state & 7) & 1) << spin % side
        return float(totals.max()), read_only(bits)
