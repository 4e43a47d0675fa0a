"""A trap as a task."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from mfltga_core.base.arrays import GENE, Ints, read_only
from mfltga_core.base.errors import InputError
from mfltga_core.base.limits import MAX_GENES
from mfltga_core.native.kernel import Kernel
from mfltga_core.native.pointers import Pointer, at
from mfltga_core.problems.family import spec_name
from mfltga_core.problems.parts import redrawn
from mfltga_core.problems.pictures import Blocks
from mfltga_core.problems.task import Task, digest_of


class Trap(Task):
    """m blocks of k bits. A block with u right bits scores k if u = k, and k - 1 - u otherwise.

    `shuffle` seeds a scattering of the blocks' bits, and `target` a random optimum in place of
    all ones. A `shape` changes the scores, or makes each block share a bit with the next.
    """

    maximise = True
    group_noun = "block"

    def __init__(
        self,
        k: int,
        m: int,
        shuffle: int | None = None,
        target: int | None = None,
        shape: str = "plain",
        variant: int | None = None,
        change: float | None = None,
    ) -> None:
        least = {"cyclic": 2}.get(shape, 1)
        if k < least or m < least:
            raise InputError(f"This trap needs k and m of at least {least}, not k={k} and m={m}.")
        if shape == "folded" and (k % 2 or k < 4):
            raise InputError(f"A folded trap needs an even k from 4, not k={k}.")
        stride = k - (shape == "cyclic")
        if (length := stride * m) > MAX_GENES:
            raise InputError(f"That trap has {length:,} bits; the limit is {MAX_GENES:,}.")
        named = {"shape": None if shape == "plain" else shape, "variant": variant, "change": change}
        self.name = spec_name("trap", k=k, m=m, shuffle=shuffle, target=target, **named)
        self.k, self.m, self.shape = k, m, shape
        self.cardinalities = read_only(np.full(length, 2, GENE))
        bits = np.arange(length)
        if shuffle is not None:
            bits = np.random.default_rng([shuffle, 0]).permutation(length)
        places = np.add.outer(stride * np.arange(m), np.arange(k)) % length
        self.blocks: Ints = read_only(np.sort(bits[places], axis=1))
        optimal = np.ones(length, GENE)
        if target is not None:
            optimal = np.random.default_rng([target, 1]).integers(0, 2, length).astype(GENE)
        blocks, rng = redrawn(m, variant, change)
        optimal[self.blocks[blocks]] = rng.integers(0, 2, length)[self.blocks[blocks]]
        self.optimal_bits: Ints = read_only(optimal)

    @property
    def optimum(self) -> float:
        return float(self.block_scores[-1] * self.m)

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
        return Blocks(self.blocks, self.optimal_bits, self.block_scores)

    def right_bits(self, genes: Ints) -> Ints:
        """How many bits of each block agree with the optimum."""
        right: Ints = np.count_nonzero((genes == self.optimal_bits)[..., self.blocks], axis=-1)
        return right

    @property
    def block_scores(self) -> Ints:
        """What a block scores with 0, 1, ... k right bits."""
        k, right = self.k, np.arange(self.k + 1)
        if self.shape == "folded":
            return np.where(right % k, k - 2 - abs(2 * right - k), k - 1)
        scores = np.append(k - 1 - right[:-1], k)
        return (scores + k % 2) // 2 if self.shape == "step" else scores

    @cached_property
    def kernel(self) -> Kernel:
        bits = self.blocks.ravel()
        table = np.column_stack([bits, self.optimal_bits[bits]]).ravel()
        return Kernel(
            _block_cost,
            ints=np.append(self.k, table).astype(np.int32),
            reals=-self.block_scores.astype(np.float64),
            parts=self.m,
            links=np.column_stack([bits, np.repeat(np.arange(self.m), self.k)]),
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
