"""The exact solution of a 0/1 knapsack problem, by dynamic programming."""

import numpy as np

from mfltga_core.base.arrays import GENE, Ints


def best_packing(weights: Ints, profits: Ints, capacity: int) -> Ints:
    """Return the most profitable choice of items that fits, with a 1 for each packed item.

    The weights must be whole numbers from 1. It takes about `len(weights) * capacity` steps.

    Examples:
        >>> best_packing(np.array([5, 3, 3]), np.array([7, 4, 4]), capacity=6).tolist()
        [0, 1, 1]
    """
    # `best[room]` is the most profit that the items so far can earn within that much weight.
    best = np.zeros(capacity + 1, np.int32)
    # For each item, the rooms in which it pays to pack it. The largest task has over 600 million
    # of these flags, so they are stored eight to a byte.
    decisions = []
    for weight, profit in zip(weights.tolist(), profits.tolist(), strict=True):
        with_item = np.zeros_like(best)
        with_item[weight:] = best[:-weight] + profit
        decisions.append(np.packbits(with_item > best))
        best = np.maximum(best, with_item)

    # Follow the decisions backwards, starting with the whole capacity.
    genes = np.zeros(len(weights), GENE)
    room = capacity
    for item in reversed(range(len(weights))):
        pays_to_pack = np.unpackbits(decisions[item])
        if pays_to_pack[room]:
            genes[item] = 1
            room -= int(weights[item])
    return genes
