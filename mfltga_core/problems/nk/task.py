"""An NK landscape as a task, with its exact optimum.

`mfltga_core.problems.task` explains the properties of a task, and `mfltga_core.native.kernel` the
cost function at the end of this file.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Floats, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENES
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer
from mfltga_core.problems.family import spec_name
from mfltga_core.problems.parts import choose_variant_pieces
from mfltga_core.problems.task import Task, digest_of

MAX_K = 8  # Finding the exact optimum takes about n * 4**k steps.
_SCORE_STREAM = 2  # It is joined to the seed. Changing it would change every task.


class NK(Task):
    """A ring of n bits, whose value is the sum of one score for each bit.

    A bit's *window* is the bit itself and the next k. Each bit has a table with a random score from
    0 to 1 for every setting of its window.

    Args:
        n: The number of bits.
        k: How many further bits each score depends on.
        seed: The seed of the scores.
        variant: A seed that draws some of the tables again, to make a related task.
        change: The share of the tables that it draws again.
    """

    maximise = True
    group_noun = "stretch"
    gene_role = "one bit of the ring"

    def __init__(
        self, n: int, k: int, seed: int = 1, variant: int | None = None, change: float | None = None
    ) -> None:
        if not 1 <= n <= MAX_GENES:
            raise InputError(f"An NK landscape has 1 to {MAX_GENES:,} bits, not n={n}.")
        if not 0 <= k <= min(MAX_K, n - 1):
            raise InputError(f"With n={n}, k runs from 0 to {min(MAX_K, n - 1)}, not k={k}.")
        self.name = spec_name("nk", n=n, k=k, seed=seed, variant=variant, change=change)
        self.k = k
        self.cardinalities = read_only(np.full(n, 2, GENE))
        # Row i is the table of bit i. Its index is the window read as a binary number, with bit i
        # as the highest digit.
        scores = np.random.default_rng([seed, _SCORE_STREAM]).random((n, 2 ** (k + 1)))
        changed, variant_rng = choose_variant_pieces(n, variant, change)
        scores[changed] = variant_rng.random(scores.shape)[changed]
        self.scores: Floats = read_only(scores)

    @property
    def content(self) -> dict[str, str]:
        return {"random draws": digest_of(self.scores)}

    @property
    def groups(self) -> list[Ints]:
        return list(self._windows)

    @cached_property
    def group_of(self) -> Ints:
        """The colour of each bit. Windows overlap, so the ring is cut into stretches instead."""
        return np.arange(self.length) // (self.k + 1)

    @property
    def _windows(self) -> Ints:
        """The genes of each bit's window, with shape (n, k + 1)."""
        return np.add.outer(np.arange(self.length), np.arange(self.k + 1)) % self.length

    @property
    def description(self) -> str:
        return (
            f"Set a ring of {self.length:,} bits for the highest total, where each bit adds a "
            f"random score that depends on itself and the next {self.k}."
        )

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
        """The optimum and a genome that reaches it, found by dynamic programming round the ring.

        A *state* is a setting of k consecutive bits, read as a binary number. Each step adds one
        table and moves the state on by one bit. The ring must end in the state in which it began.
        """
        state_count = 2**self.k
        # First find the best starting state. `totals[start, state]` is the best sum so far.
        totals = np.where(np.eye(state_count), 0, -np.inf)
        for table in self.scores:
            totals = _add_table(totals, table).max(axis=-2)
        start = int(np.argmax(totals.diagonal()))

        # Go round again from that state alone, and note the best choice at each step.
        totals = np.where(np.arange(state_count) == start, 0, -np.inf)
        best_leaving_bits = []
        for table in self.scores:
            options = _add_table(totals, table)
            totals = options.max(axis=0)
            best_leaving_bits.append(options.argmax(axis=0))

        # Follow those choices backwards.
        bits = np.empty(self.length, GENE)
        state = start
        for gene in reversed(range(self.length)):
            bits[gene] = best_leaving_bits[gene][state]
            window = int(bits[gene]) * state_count + state
            state = window >> 1
        return float(totals[start]), read_only(bits)

    @cached_property
    def kernel(self) -> Kernel:
        """The cost function, with one part for each window."""
        parts = np.repeat(np.arange(self.length), self.k + 1)
        return Kernel(
            _window_cost,
            ints=np.array([self.length, self.k]),
            reals=-self.scores.ravel(),
            parts=self.length,
            links=np.column_stack([self._windows.ravel(), parts]),
        )


def _add_table(totals: Floats, table: Floats) -> Floats:
    """Extend each state by one more bit, both ways, and add the score of the window that results.

    The last axis of `totals` is the state. In the result, it is replaced by two axes: the value of
    the bit that leaves the state, and the new state.
    """
    by_window = np.asarray(np.repeat(totals, 2, axis=-1) + table)
    return by_window.reshape(*totals.shape[:-1], 2, -1)


def _window_cost(
    first: int,
    genes: Pointer,
    ints: Pointer,
    costs: Pointer,
    _int_work: Pointer,
    _real_work: Pointer,
) -> float:
    """Return the negated score of the window that starts at the gene `first`."""
    n = ints[0]
    k = ints[1]
    # The index starts as the table's number, and each bit of the window adds a binary digit.
    index = first
    for gene in range(first, first + k + 1):
        index = 2 * index + genes[gene if gene < n else gene - n]
    cost: float = costs[index]
    return cost
