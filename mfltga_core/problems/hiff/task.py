"""HIFF as a task."""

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


class Hiff(Task):
    """Each bit, pair, pair of pairs and so on scores its size if all its bits agree."""

    maximise = True
    group_noun = "block"

    def __init__(self, n: int, shuffle: int | None = None) -> None:
        if not 2 <= n <= MAX_GENES or n & (n - 1):
            raise InputError(f"HIFF has 2, 4, 8, … up to 4,096 bits, not n={n}.")
        self.name = spec_name("hiff", n=n, shuffle=shuffle)
        self.cardinalities = read_only(np.full(n, 2, GENE))
        order = (
            np.arange(n) if shuffle is None else np.random.default_rng([shuffle, 0]).permutation(n)
        )
        self.order: Ints = read_only(order)

    @property
    def content(self) -> dict[str, str]:
        return {"random draws": digest_of(self.order)}

    @property
    def optimum(self) -> float:
        return float(self.length * self.length.bit_length())

    @property
    def optimal_genes(self) -> Ints:
        return np.ones(self.length, GENE)

    @cached_property
    def _spans(self) -> list[tuple[int, int]]:
        sizes = (1 << level for level in range(1, self.length.bit_length()))
        return [(start, size) for size in sizes for start in range(0, self.length, size)]

    @property
    def groups(self) -> list[Ints]:
        """All but the whole, which would link every two bits."""
        return [self.order[start : start + size] for start, size in self._spans[:-1]]

    @cached_property
    def group_of(self) -> Ints:
        return np.argsort(self.order) // max(self.length // 8, 2)

    def gene_name(self, gene: int) -> str:
        return f"bit {gene}"

    @property
    def picture(self) -> Levels:
        return Levels(self.order)

    @cached_property
    def kernel(self) -> Kernel:
        sizes = [size for _, size in self._spans]
        genes = np.tile(self.order, self.length.bit_length() - 1)
        return Kernel(
            _block_cost,
            ints=np.concatenate([[self.length], self.order, np.ravel(self._spans)], dtype=np.int32),
            parts=len(sizes),
            links=np.column_stack([genes, np.repeat(np.arange(len(sizes)), sizes)]),
        )


def _block_cost(
    block: int, genes: Pointer, ints: Pointer, _costs: Pointer, _ints: Pointer, _reals: Pointer
) -> float:
    span = at(ints, 1 + ints[0] + 2 * block)
    bits, size = at(ints, 1 + span[0]), span[1]
    singles = 2.0 if size == 2 else 0.0
    for i in range(1, size):
        if genes[bits[i]] != genes[bits[0]]:
            return -singles
    return -singles - float(size)
