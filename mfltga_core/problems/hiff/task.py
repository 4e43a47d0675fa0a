"""The hierarchical if-and-only-if problem (HIFF) as a task.

`mfltga_core.problems.task` explains the properties of a task, and `mfltga_core.native.kernel` the
cost function at the end of this file.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENES
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer, at
from mfltga_core.problems.family import spec_name
from mfltga_core.problems.pictures import Levels
from mfltga_core.problems.task import Task, digest_of

_SHUFFLE_STREAM = 0  # It is joined to the seed. Changing it would change every task.
_MAX_COLOURS = 8


class Hiff(Task):
    """A string of bits in nested blocks: single bits, pairs, pairs of pairs and so on.

    A block scores its size if all its bits agree, and the value is the sum over all the blocks.

    Args:
        n: The number of bits, which must be a power of 2.
        shuffle: A seed that scatters the bits. Without it, the bits of a block are adjacent.
    """

    maximise = True
    group_noun = "block"
    gene_role = "one bit of the string"

    def __init__(self, n: int, shuffle: int | None = None) -> None:
        is_power_of_two = n & (n - 1) == 0
        if not (2 <= n <= MAX_GENES and is_power_of_two):
            raise InputError(f"HIFF has 2, 4, 8, … up to 4,096 bits, not n={n}.")
        self.name = spec_name("hiff", n=n, shuffle=shuffle)
        self.cardinalities = read_only(np.full(n, 2, GENE))
        order = np.arange(n)
        if shuffle is not None:
            order = np.random.default_rng([shuffle, _SHUFFLE_STREAM]).permutation(n)
        # The genes, so ordered that every block is a consecutive stretch.
        self.order: Ints = read_only(order)

    @property
    def content(self) -> dict[str, str]:
        return {"random draws": digest_of(self.order)}

    @property
    def optimum(self) -> float:
        level_count = self.length.bit_length()  # Each level can score 1 for every bit.
        return float(self.length * level_count)

    @property
    def optimal_genes(self) -> Ints:
        return np.ones(self.length, GENE)

    @cached_property
    def _spans(self) -> list[tuple[int, int]]:
        """The start in `order` and the size of each block of two bits or more, smallest first."""
        sizes = (2**level for level in range(1, self.length.bit_length()))
        return [(start, size) for size in sizes for start in range(0, self.length, size)]

    @property
    def groups(self) -> list[Ints]:
        """The genes of each block, except for the whole string, which would link every two bits."""
        return [self.order[start : start + size] for start, size in self._spans[:-1]]

    @cached_property
    def group_of(self) -> Ints:
        """The colour of each bit, which it shares with the other bits of one large block."""
        block_size = max(self.length // _MAX_COLOURS, 2)
        return np.argsort(self.order) // block_size

    @property
    def description(self) -> str:
        return (
            f"Set {self.length:,} bits for the highest score: each pair, pair of pairs and so on "
            "scores if all its bits agree."
        )

    def gene_name(self, gene: int) -> str:
        return f"bit {gene}"

    @property
    def picture(self) -> Levels:
        return Levels(self.order)

    @cached_property
    def kernel(self) -> Kernel:
        """The cost function, with one part for each block of two bits or more."""
        sizes = [size for _, size in self._spans]
        # The blocks of each level cover all the genes, in order.
        genes = np.tile(self.order, self.length.bit_length() - 1)
        blocks = np.repeat(np.arange(len(sizes)), sizes)
        return Kernel(
            _block_cost,
            ints=np.concatenate([[self.length], self.order, np.ravel(self._spans)]),
            parts=len(sizes),
            links=np.column_stack([genes, blocks]),
        )


def _block_cost(
    block: int,
    genes: Pointer,
    ints: Pointer,
    _reals: Pointer,
    _int_work: Pointer,
    _real_work: Pointer,
) -> float:
    """Return a block's negated score. `ints` holds n, the order of the genes, and the spans."""
    n = ints[0]
    span = at(ints, 1 + n + 2 * block)
    bits = at(ints, 1 + span[0])
    size = span[1]
    # A single bit always scores 1. It has no part of its own, and is counted with its pair.
    single_bits_score = 2.0 if size == 2 else 0.0
    for i in range(1, size):
        if genes[bits[i]] != genes[bits[0]]:
            return -single_bits_score
    return -single_bits_score - float(size)
