"""An NK landscape as a task, with its exact optimum."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Floats, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENES
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer
from mfltga_core.problems.family import spec_name
from mfltga_core.problems.parts import redrawn
from mfltga_core.problems.task import Task, digest_of

MAX_K = 8  # the exact optimum takes n 4^k steps


class NK(Task):
    """n bits in a ring. Each adds a random score from 0 to 1, set by itself and the next k bits."""

    maximise = True
    group_noun = "stretch"

    def __init__(
        self, n: int, k: int, seed: int = 1, variant: int | None = None, change: float | None = None
    ) -> None:
        if not 1 <= n <= MAX_GENES:
            raise InputError(f"An NK landscape has 1 to {MAX_GENES:,} bits, not n={n}.")
        if not 0 <= k <= min(MAX_K, n - 1):
            raise InputError(f"With n={n}, k runs from 0 to {min(MAX_K, n - 1)}, not k={k}.")
        self.name, self.k = spec_name("nk", n=n, k=k, seed=seed, variant=variant, change=change), k
        self.cardinalities = read_only(np.full(n, 2, GENE))
        # Row i is indexed by bits i to i + k, the first as the highest.
        scores = np.random.default_rng([seed, 2]).random((n, 2 << k))
        tables, rng = redrawn(n, variant, change)
        scores[tables] = rng.random(scores.shape)[tables]
        self.scores: Floats = read_only(scores)

    @property
    def content(self) -> dict[str, str]:
        return {"random draws": digest_of(self.scores)}

    @property
    def groups(self) -> list[Ints]:
        return list(self._windows)

    @cached_property
    def group_of(self) -> Ints:
        """Windows overlap, so the ring is coloured in stretches of a window's length."""
        return np.arange(self.length) // (self.k + 1)

    @property
    def _windows(self) -> Ints:
        return np.add.outer(np.arange(self.length), np.arange(self.k + 1)) % self.length

    def gene_name(self, gene: int) -> str:
        return f"bit {gene}"

    @property
    def optimum(self) -> float:
        return self._best[0]

    @property
    def optimal_genes(self) -> Ints:
        return self._best[1]

    @cached_property
    def _best(self) -> tuple[float, Ints]:
        """Dynamic programming over windows of k bits. The ring must end on its first window."""
        windows = 1 << self.k
        totals = np.where(np.eye(windows), 0, -np.inf)  # by first window and latest window
        for scores in self.scores:
            totals = _extended(totals, scores).max(axis=-2)
        first = window = int(np.argmax(totals.diagonal()))
        totals, dropped = np.where(np.arange(windows) == first, 0, -np.inf), []
        for scores in self.scores:
            options = _extended(totals, scores)
            totals = options.max(axis=0)
            dropped.append(options.argmax(axis=0))
        bits = np.empty(self.length, GENE)
        for place in reversed(range(self.length)):
            bits[place] = dropped[place][window]
            window = (int(bits[place]) * windows + window) >> 1
        return float(totals[first]), read_only(bits)

    @cached_property
    def kernel(self) -> Kernel:
        parts = np.repeat(np.arange(self.length), self.k + 1)
        return Kernel(
            _neighbourhood_cost,
            ints=np.array([self.length, self.k], np.int32),
            reals=-self.scores.ravel(),
            parts=self.length,
            links=np.column_stack([self._windows.ravel(), parts]),
        )


def _extended(totals: Floats, scores: Floats) -> Floats:
    """Add a bit to each window. The last two axes are the bit that drops out and the new window."""
    return np.asarray(np.repeat(totals, 2, axis=-1) + scores).reshape(*totals.shape[:-1], 2, -1)


def _neighbourhood_cost(
    first: int, genes: Pointer, sizes: Pointer, costs: Pointer, _ints: Pointer, _reals: Pointer
) -> float:
    n, k = sizes[0], sizes[1]
    index = first
    for gene in range(first, first + k + 1):
        index = 2 * index + genes[gene if gene < n else gene - n]
    cost: float = costs[index]
    return cost
