"""How closely two genes depend on each other in a population (Algorithm 1, line 1)."""

from __future__ import annotations

import functools

import numpy as np

from mfltga_core.base.arrays import Array, Floats, Ints
from mfltga_core.native.compiler import compiled, hot
from mfltga_core.native.pointers import at, count_bits


def gene_distances(genes: Ints) -> Floats:
    """2 - (H(X) + H(Y)) / H(X,Y) for each pair of columns, in scipy's condensed order.

    0 means that each gene gives the other away (or that both are constant), 1 that they are
    independent.
    """
    columns = np.array(genes.T, dtype=np.int32, order="C")
    return _distances(columns, _c_log_c(len(genes)))


@functools.lru_cache(maxsize=512)
def _c_log_c(rows: int) -> Ints:
    """c log c in fixed point: integer sums are exact, so equal distances are true ties."""
    counts = np.arange(rows + 1)
    exact: Array = counts * np.log2(np.maximum(counts, 1))
    return np.rint(exact * 2.0**32).astype(np.int64)


@compiled
def _distances(columns: Ints, c_log_c: Ints) -> Floats:
    # Entropies are kept as n H = n log n - the sum of c log c over the counts c.
    length, rows = columns.shape
    starts, entropies = _number_values(columns, c_log_c)
    few_values = (starts[-1] / length) ** 2 * ((rows + 63) // 64) < 3 * rows
    holders = _holders(columns, starts) if few_values else np.zeros((0, 0), np.int64)
    scratch = np.zeros((2, starts[-1]), np.int64)
    most = 1 if few_values else columns.max() + 1
    counts, cells = np.zeros(most * most, np.int32), np.empty(rows, np.int32)
    sums, distances = np.zeros(length, np.int64), np.empty(length * (length - 1) // 2)
    pair = 0
    for x in range(length):
        if few_values:
            _sums_by_bits(holders, starts, x, scratch, c_log_c, sums)
        else:
            _sums_by_rows(columns, x, most, counts, cells, c_log_c, sums)
        for y in range(x + 1, length):
            joint = c_log_c[rows] - sums[y]
            distance = min(1.0, 2.0 - (entropies[x] + entropies[y]) / max(joint, 1))
            distances[pair] = distance if joint > 0 else 0.0
            pair += 1
    return distances


@compiled
def _number_values(columns: Ints, c_log_c: Ints) -> tuple[Ints, Ints]:
    """Renumber each gene's values from 0, with those that occur only once at the end.

    These add nothing to a sum of c log c. Returns where each gene's other values would start in
    one list of them all, and the entropies.
    """
    length, rows = columns.shape
    starts, entropies = np.zeros(length + 1, np.int64), np.empty(length, np.int64)
    counts = np.empty(columns.max() + 1, np.int32)
    number = np.empty_like(counts)
    for gene in range(length):
        counts.fill(0)
        for row in range(rows):
            counts[columns[gene, row]] += 1
        seen, entropies[gene] = 0, c_log_c[rows]
        for repeated in (True, False):
            for value in range(len(counts)):
                if counts[value] > 0 and (counts[value] > 1) == repeated:
                    number[value], seen = seen, seen + 1
                    entropies[gene] -= c_log_c[counts[value]]
            if repeated:
                starts[gene + 1] = starts[gene] + seen
        for row in range(rows):
            columns[gene, row] = number[columns[gene, row]]
    return starts, entropies


@compiled
def _holders(columns: Ints, starts: Ints) -> Ints:
    """For each value in the list, a column of bits that says who has it, 64 to a word."""
    length, rows = columns.shape
    holders = np.zeros(((rows + 63) // 64, starts[-1]), np.int64)
    for gene in range(length):
        for row in range(rows):
            if starts[gene] + columns[gene, row] < starts[gene + 1]:
                holders[row >> 6, starts[gene] + columns[gene, row]] |= np.int64(1) << (row & 63)
    return holders


@hot
def _sums_by_bits(
    holders: Ints, starts: Ints, x: int, scratch: Ints, c_log_c: Ints, sums: Ints
) -> None:
    """The sum of c log c over the joint counts of x and each later gene."""
    first, total = starts[x + 1], starts[-1]
    both, terms, table = at(scratch, 0), at(scratch, total), at(c_log_c, 0)
    for other in range(first, total):
        terms[other] = 0
    for value in range(starts[x], first):
        if len(holders) == 1:  # up to 64 individuals, as in most runs, need no running count
            bits = at(holders, 0)
            own = bits[value]
            for other in range(first, total):
                terms[other] += table[count_bits(own & bits[other])]
            continue
        for word in range(len(holders)):
            bits = at(holders, word * total)
            own = bits[value]
            for other in range(first, total):
                both[other] += count_bits(own & bits[other])
        for other in range(first, total):
            terms[other] += table[both[other]]
            both[other] = 0
    running = 0
    for other in range(first, total):
        running += terms[other]
        terms[other] = running
    running = 0
    for y in range(x + 1, len(sums)):
        reached = terms[starts[y + 1] - 1] if starts[y + 1] > first else 0
        sums[y], running = reached - running, reached


@hot
def _sums_by_rows(
    columns: Ints, x: int, values: int, counts: Ints, cells: Ints, c_log_c: Ints, sums: Ints
) -> None:
    """The same, where genes have so many values that counting individuals is quicker."""
    rows = columns.shape[1]
    count, cell, table = at(counts, 0), at(cells, 0), at(c_log_c, 0)
    for y in range(x + 1, len(sums)):
        first, second, total = at(columns, x * rows), at(columns, y * rows), 0
        for row in range(rows):
            cell[row] = first[row] * values + second[row]
            count[cell[row]] += 1
        for row in range(rows):
            total += table[count[cell[row]]]
            count[cell[row]] = 0
        sums[y] = total
