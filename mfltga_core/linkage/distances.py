"""How closely two genes depend on each other in a population (Algorithm 1, line 1)."""

from __future__ import annotations

import functools

import numpy as np

from mfltga_core.arrays import Array, Floats, Ints
from mfltga_core.compiled import at, compiled, inlined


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
    values, entropies = _number_values(columns, c_log_c)
    counts = np.zeros(values * values, np.int32)
    cells = np.empty(rows, np.int32)
    distances = np.empty(length * (length - 1) // 2)
    pair = 0
    for x in range(length):
        for y in range(x + 1, length):
            joint = entropies[x] + entropies[y]
            if entropies[x] > 0 and entropies[y] > 0:
                joint = c_log_c[rows] - _joint_sum(columns, x, y, values, counts, cells, c_log_c)
            if joint > 0:
                distances[pair] = min(1.0, 2.0 - (entropies[x] + entropies[y]) / joint)
            else:
                distances[pair] = 0.0
            pair += 1
    return distances


@compiled
def _number_values(columns: Ints, c_log_c: Ints) -> tuple[int, Ints]:
    """Renumber each gene's values from 0, which keeps the table of joint counts small."""
    length, rows = columns.shape
    entropies = np.empty(length, np.int64)
    number = np.empty(columns.max() + 1, np.int32)
    counts = np.empty(rows, np.int32)
    most = 1
    for gene in range(length):
        number.fill(-1)
        counts.fill(0)
        seen = 0
        for row in range(rows):
            value = columns[gene, row]
            if number[value] < 0:
                number[value] = seen
                seen += 1
            columns[gene, row] = number[value]
            counts[number[value]] += 1
        entropies[gene] = c_log_c[rows]
        for value in range(seen):
            entropies[gene] -= c_log_c[counts[value]]
        most = max(most, seen)
    return most, entropies


@inlined
def _joint_sum(
    columns: Ints, x: int, y: int, values: int, counts: Ints, cells: Ints, c_log_c: Ints
) -> int:
    rows = columns.shape[1]
    first, second = at(columns, x * rows), at(columns, y * rows)
    count, cell, table = at(counts, 0), at(cells, 0), at(c_log_c, 0)
    for row in range(rows):
        cell[row] = first[row] * values + second[row]
        count[cell[row]] += 1
    total = 0
    for row in range(rows):
        total += table[count[cell[row]]]
        count[cell[row]] = 0
    return total
