"""The deceptive trap as a task: blocks of bits whose scores lead a search away from the optimum.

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
from mfltga_core.problems.parts import choose_variant_pieces
from mfltga_core.problems.pictures import Blocks
from mfltga_core.problems.task import Task, digest_of

# These are joined to a seed, so that `shuffle=1` and `target=1` give unrelated draws.
_SHUFFLE_STREAM = 0
_TARGET_STREAM = 1


class Trap(Task):
    """A string of m blocks of k bits, whose value is the sum of the blocks' scores.

    A bit is *right* if it agrees with the optimal string. A block with u right bits scores k if
    u = k, and k - 1 - u otherwise.

    Args:
        k: The number of bits in a block.
        m: The number of blocks.
        shuffle: A seed that scatters the bits of each block. Without it, they are adjacent.
        target: A seed that draws the optimal string. Without it, that is all ones.
        shape: "plain" scores as above. "folded" is best with all bits right or all wrong, and
            leads towards half right. "step" halves the scores, which makes plateaus. "cyclic"
            makes each block share a bit with the next, in a ring.
        variant: A seed that draws the optimal bits of some blocks again, to make a related task.
        change: The share of the blocks for which it does so.
    """

    maximise = True
    group_noun = "block"
    gene_role = "one bit of the string, coloured by its block"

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
        least = 2 if shape == "cyclic" else 1
        if k < least or m < least:
            raise InputError(f"This trap needs k and m of at least {least}, not k={k} and m={m}.")
        if shape == "folded" and (k % 2 or k < 4):
            raise InputError(f"A folded trap needs an even k from 4, not k={k}.")
        stride = k - 1 if shape == "cyclic" else k  # From the start of one block to the next.
        length = stride * m
        if length > MAX_GENES:
            raise InputError(f"That trap has {length:,} bits; the limit is {MAX_GENES:,}.")
        self.name = spec_name(
            "trap",
            k=k,
            m=m,
            shuffle=shuffle,
            target=target,
            shape=None if shape == "plain" else shape,
            variant=variant,
            change=change,
        )
        self.k = k
        self.m = m
        self.shape = shape
        self.cardinalities = read_only(np.full(length, 2, GENE))

        bit_order = np.arange(length)
        if shuffle is not None:
            bit_order = np.random.default_rng([shuffle, _SHUFFLE_STREAM]).permutation(length)
        positions = np.add.outer(stride * np.arange(m), np.arange(k)) % length
        # The genes of each block, with shape (m, k).
        self.blocks: Ints = read_only(np.sort(bit_order[positions], axis=1))

        optimal = np.ones(length, GENE)
        if target is not None:
            target_rng = np.random.default_rng([target, _TARGET_STREAM])
            optimal = target_rng.integers(0, 2, length).astype(GENE)
        changed_blocks, variant_rng = choose_variant_pieces(m, variant, change)
        changed_bits = self.blocks[changed_blocks]
        optimal[changed_bits] = variant_rng.integers(0, 2, length)[changed_bits]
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

    @property
    def description(self) -> str:
        best = "all right"
        lure = "wrong bits earn more than right ones"
        if self.shape == "folded":
            best = "all right or all wrong"
            lure = "it does best when half right"
        blocks = "overlapping blocks" if self.shape == "cyclic" else "blocks"
        return (
            f"Set {self.length:,} bits, in {blocks} of {self.k}, for the highest score: a block "
            f"scores most if its bits are {best}, but otherwise {lure}."
        )

    def gene_name(self, gene: int) -> str:
        return f"bit {gene}"

    @property
    def picture(self) -> Blocks:
        return Blocks(self.blocks, self.optimal_bits, self.block_scores)

    def right_bits(self, genes: Ints) -> Ints:
        """Return how many bits of each block are right, for one genome or for each of several."""
        right: Ints = np.count_nonzero((genes == self.optimal_bits)[..., self.blocks], axis=-1)
        return right

    @property
    def block_scores(self) -> Ints:
        """The score of a block with 0, 1, ... k right bits."""
        k = self.k
        right = np.arange(k + 1)
        if self.shape == "folded":
            is_optimum = (right == 0) | (right == k)
            return np.where(is_optimum, k - 1, k - 2 - abs(2 * right - k))
        scores: Ints = np.append(k - 1 - right[:-1], k)
        if self.shape == "step":
            scores = (scores + k % 2) // 2  # Rounded so that the optimum alone has the best score.
        return scores

    @cached_property
    def kernel(self) -> Kernel:
        """The cost function, with one part for each block."""
        bits = self.blocks.ravel()
        bits_and_targets = np.column_stack([bits, self.optimal_bits[bits]]).ravel()
        block_of_bit = np.repeat(np.arange(self.m), self.k)
        return Kernel(
            _block_cost,
            ints=np.append(self.k, bits_and_targets),
            reals=-self.block_scores.astype(np.float64),
            parts=self.m,
            links=np.column_stack([bits, block_of_bit]),
        )


def _block_cost(
    block: int,
    genes: Pointer,
    ints: Pointer,
    costs: Pointer,
    _int_work: Pointer,
    _real_work: Pointer,
) -> float:
    """Return a block's negated score, which `costs` lists by the number of right bits.

    `ints` holds k, and then a gene and its optimal value for each bit of each block.
    """
    k = ints[0]
    bit_and_target = at(ints, 1 + 2 * k * block)
    right = 0
    for i in range(k):
        right += genes[bit_and_target[2 * i]] == bit_and_target[2 * i + 1]
    return float(costs[right])
