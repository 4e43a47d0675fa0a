"""A trap as a task."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENES
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer, at
from mfltga_core.problems.pictures import Blocks
from mfltga_core.problems.task import Task, digest_of


class Trap(Task):
    """m blocks of k bits. A block with u right bits scores k if u = k, and k - 1 - u otherwise.

    `shuffle` seeds a scattering of the blocks' bits, and `target` a random optimum in place of
    all ones.
    """

    maximise = True
    group_noun = "block"

    def __init__(
        self, k: int, m: int, shuffle: int | None = None, target: int | None = None
    ) -> None:
        if k < 1 or m < 1:
            raise InputError(f"A trap needs k and m of at least 1, not k={k} and m={m}.")
        if k * m > MAX_GENES:
            raise InputError(f"That trap has {k * m:,} bits; the limit is {MAX_GENES:,}.")
        options = {"k": k, "m": m, "shuffle": shuffle, "target": target}
        self.name = "trap:" + ",".join(f"{key}={n}" for key, n in options.items() if n is not None)
        self.k, self.m = k, m
        self.cardinalities = read_only(np.full(k * m, 2, GENE))
        bits = np.arange(k * m)
        if shuffle is not None:
            bits = np.random.default_rng([shuffle, 0]).permutation(k * m)
        self.blocks: Ints = read_only(np.sort(bits.reshape(m, k), axis=1))
        optimal = np.ones(k * m, GENE)
        if target is not None:
            optimal = np.random.default_rng([target, 1]).integers(0, 2, k * m).astype(GENE)
        self.optimal_bits: Ints = read_only(optimal)

    @property
    def optimum(self) -> float:
        return float(self.k * self.m)

    @property
    def optimal_genes(self) -> Ints:
        return self.optimal_bits

    @property
    def content(self) -> dict[str, str]:
        return {"random draws": digest_of(self.blocks, self.optimal_bits)}

    @property
    def groups(self) -> list[Ints]:
        return list(self.blocks)

    def gene_name(self, gene: int) -> str:
        return f"bit {gene}"

    @property
    def picture(self) -> Blocks:
        return Blocks(self.blocks, self.optimal_bits)

    def right_bits(self, genes: Ints) -> Ints:
        """How many bits of each block agree with the optimum."""
        right: Ints = np.count_nonzero((genes == self.optimal_bits)[..., self.blocks], axis=-1)
        return right

    @property
    def block_scores(self) -> Ints:
        """What a block scores with 0, 1, ... k right bits."""
        return np.append(self.k - 1 - np.arange(self.k), self.k)

    @cached_property
    def kernel(self) -> Kernel:
        bits = self.blocks.ravel()
        table = np.column_stack([bits, self.optimal_bits[bits]]).ravel()
        return Kernel(
            _block_cost,
            ints=np.append(self.k, table).astype(np.int32),
            reals=-self.block_scores.astype(np.float64),
            parts=self.m,
            links=np.column_stack([np.arange(self.length), self.group_of]),
        )


def _block_cost(
    block: int, genes: Pointer, ints: Pointer, costs: Pointer, _ints: Pointer, _reals: Pointer
) -> float:
    k = ints[0]
    bit_and_target = at(ints, 1 + 2 * k * block)
    right = 0
    for i in range(k):
        right += genes[bit_and_target[2 * i]] == bit_and_target[2 * i + 1]
    return float(costs[right])
