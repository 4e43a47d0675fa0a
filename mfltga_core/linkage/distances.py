"""The distance between two genes, which measures how little they depend on each other.

For genes X and Y it is 2 - (H(X) + H(Y)) / H(X,Y). H is the entropy of a gene's values in a
population, and H(X,Y), the joint entropy, is that of the two genes' pairs of values. These
distances are the input from which `tree.py` builds a linkage tree.

If the values occur c1, c2, ... times among n individuals, then n H = n log n - sum(c log c). The
code works with n H throughout, since n cancels in the distance. Nearly all of the time goes into
the "joint sums": the sum of c log c over the counts of each two genes' pairs of values. There are
two ways to count, and `_pairwise_distances` takes the one that should be quicker.

The functions marked `@compiled` or `@hot` are compiled by numba (see `native/compiler.py`). In
them, `at(array, offset)` is a raw pointer into an array, which is indexed like one.
"""

from __future__ import annotations

import functools

import numpy as np

from mfltga_core.base.arrays import Array, Floats, Ints
from mfltga_core.native.compiler import compiled, hot
from mfltga_core.native.pointers import at, count_bits

_FIXED_POINT_SCALE = 2.0**32
# Counting with bitsets is chosen if it takes fewer word operations than this for each individual.
_MAX_WORDS_PER_INDIVIDUAL = 3


def gene_distances(genes: Ints) -> Floats:
    """Return the distance between each two genes. `genes` has one row for each individual.

    A distance of 0 means that each gene determines the other (or that both are constant), and 1
    that they are independent. The pairs are in scipy's condensed order: (0, 1), (0, 2), ... (1, 2).
    """
    values = np.array(genes.T, dtype=np.int32, order="C")
    return _pairwise_distances(values, _c_log_c_table(len(genes)))


@functools.lru_cache(maxsize=512)
def _c_log_c_table(individuals: int) -> Ints:
    """Return c log c for each count c from 0 to `individuals`, scaled and rounded to integers.

    Sums of integers do not depend on their order, so equal distances come out as exact ties.
    """
    counts = np.arange(individuals + 1)
    unrounded: Array = counts * np.log2(np.maximum(counts, 1))
    return np.rint(unrounded * _FIXED_POINT_SCALE).astype(np.int64)


@compiled
def _pairwise_distances(values: Ints, c_log_c: Ints) -> Floats:
    """Return the condensed distances. `values` has one row for each gene, and is overwritten."""
    gene_count, individuals = values.shape
    slot_starts, entropies = _renumber_values(values, c_log_c)
    slot_count = slot_starts[-1]
    words_per_gene_pair = (slot_count / gene_count) ** 2 * ((individuals + 63) // 64)
    use_bitsets = words_per_gene_pair < _MAX_WORDS_PER_INDIVIDUAL * individuals

    # This is the working memory of the two ways to count.
    bitsets = _bitsets(values, slot_starts) if use_bitsets else np.zeros((0, 0), np.int64)
    scratch = np.zeros((2, slot_count), np.int64)
    value_count = 1 if use_bitsets else values.max() + 1
    table = np.zeros(value_count * value_count, np.int32)
    cells = np.empty(individuals, np.int32)

    joint_sums = np.zeros(gene_count, np.int64)
    distances = np.empty(gene_count * (gene_count - 1) // 2)
    pair = 0
    for x in range(gene_count):
        if use_bitsets:
            _joint_sums_by_bitsets(bitsets, slot_starts, x, scratch, c_log_c, joint_sums)
        else:
            _joint_sums_by_table(values, x, value_count, table, cells, c_log_c, joint_sums)
        for y in range(x + 1, gene_count):
            joint_entropy = c_log_c[individuals] - joint_sums[y]
            distance = min(1.0, 2.0 - (entropies[x] + entropies[y]) / max(joint_entropy, 1))
            distances[pair] = distance if joint_entropy > 0 else 0.0
            pair += 1
    return distances


@compiled
def _renumber_values(values: Ints, c_log_c: Ints) -> tuple[Ints, Ints]:
    """Renumber each gene's values from 0, in place, with those that occur only once at the end.

    Such values add nothing to a sum of c log c. Every other value of every gene gets a "slot" in
    one long list: gene g has the slots from `slot_starts[g]` up to `slot_starts[g + 1]`. Return
    `slot_starts` and each gene's entropy.
    """
    gene_count, individuals = values.shape
    slot_starts = np.zeros(gene_count + 1, np.int64)
    entropies = np.empty(gene_count, np.int64)
    counts = np.empty(values.max() + 1, np.int32)
    new_number = np.empty_like(counts)
    for gene in range(gene_count):
        counts.fill(0)
        for individual in range(individuals):
            counts[values[gene, individual]] += 1
        next_number = 0
        entropies[gene] = c_log_c[individuals]
        for is_repeated in (True, False):
            for value in range(len(counts)):
                if counts[value] > 0 and (counts[value] > 1) == is_repeated:
                    new_number[value] = next_number
                    next_number += 1
                    entropies[gene] -= c_log_c[counts[value]]
            if is_repeated:
                slot_starts[gene + 1] = slot_starts[gene] + next_number
        for individual in range(individuals):
            values[gene, individual] = new_number[values[gene, individual]]
    return slot_starts, entropies


@compiled
def _bitsets(values: Ints, slot_starts: Ints) -> Ints:
    """Return a column for each slot, with a bit set for each individual that has its value.

    Each row is one 64-bit word, and so covers 64 individuals.
    """
    gene_count, individuals = values.shape
    bitsets = np.zeros(((individuals + 63) // 64, slot_starts[-1]), np.int64)
    for gene in range(gene_count):
        for individual in range(individuals):
            slot = slot_starts[gene] + values[gene, individual]
            if slot < slot_starts[gene + 1]:
                bitsets[individual >> 6, slot] |= np.int64(1) << (individual & 63)
    return bitsets


@hot
def _joint_sums_by_bitsets(
    bitsets: Ints, slot_starts: Ints, x: int, scratch: Ints, c_log_c: Ints, joint_sums: Ints
) -> None:
    """Write the joint sum of gene x with each later gene y into `joint_sums[y]`.

    The count of a pair of values is the number of bits that their bitsets share. The first row of
    `scratch` must be zero, and is left so.
    """
    first_later_slot = slot_starts[x + 1]
    slot_count = slot_starts[-1]
    pair_counts = at(scratch, 0)
    slot_sums = at(scratch, slot_count)  # for each later slot, c log c summed over x's values
    c_log_c_of = at(c_log_c, 0)
    for slot in range(first_later_slot, slot_count):
        slot_sums[slot] = 0
    for x_slot in range(slot_starts[x], first_later_slot):
        if len(bitsets) == 1:  # Up to 64 individuals, as in most runs, need no sum over words.
            bits = at(bitsets, 0)
            x_bits = bits[x_slot]
            for slot in range(first_later_slot, slot_count):
                slot_sums[slot] += c_log_c_of[count_bits(x_bits & bits[slot])]
            continue
        for word in range(len(bitsets)):
            bits = at(bitsets, word * slot_count)
            x_bits = bits[x_slot]
            for slot in range(first_later_slot, slot_count):
                pair_counts[slot] += count_bits(x_bits & bits[slot])
        for slot in range(first_later_slot, slot_count):
            slot_sums[slot] += c_log_c_of[pair_counts[slot]]
            pair_counts[slot] = 0
    # The sums are made cumulative, so that the total of each gene's slots is one subtraction.
    cumulative = 0
    for slot in range(first_later_slot, slot_count):
        cumulative += slot_sums[slot]
        slot_sums[slot] = cumulative
    before_y = 0
    for y in range(x + 1, len(joint_sums)):
        end_slot = slot_starts[y + 1]
        through_y = slot_sums[end_slot - 1] if end_slot > first_later_slot else 0
        joint_sums[y] = through_y - before_y
        before_y = through_y


@hot
def _joint_sums_by_table(
    values: Ints,
    x: int,
    value_count: int,
    table: Ints,
    cells: Ints,
    c_log_c: Ints,
    joint_sums: Ints,
) -> None:
    """Write the joint sum of gene x with each later gene y into `joint_sums[y]`.

    This goes through the individuals one by one, which is quicker where genes have many values.
    `table` has a cell for each pair of values. It must be zero, and is left so.
    """
    individuals = values.shape[1]
    count_in = at(table, 0)
    cell_of = at(cells, 0)
    c_log_c_of = at(c_log_c, 0)
    for y in range(x + 1, len(joint_sums)):
        x_values = at(values, x * individuals)
        y_values = at(values, y * individuals)
        for individual in range(individuals):
            cell_of[individual] = x_values[individual] * value_count + y_values[individual]
            count_in[cell_of[individual]] += 1
        total = 0
        for individual in range(individuals):
            total += c_log_c_of[count_in[cell_of[individual]]]
            count_in[cell_of[individual]] = 0  # Each cell is thus added only once.
        joint_sums[y] = total
