"""The survey, which finds a binary task's terms by evaluating chosen genomes.

It assumes that the cost is a constant plus *terms*: a weight for each bit that is 1, and a weight
for each two bits that are both 1. Its steps are:

1. Test that assumption, which takes a few dozen evaluations.
2. Measure the constant, as the cost with no bit set, and each bit's own weight.
3. Evaluate some random genomes, against which any guess at the pairs' weights can be checked.
4. Start from the best guess, and search for what it misses (`halving.py`) until the checks pass.

This package's `__init__.py` says what the terms are used for.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from mfltga_core.algorithms.gomea.pairs.halving import HalvingSearch
from mfltga_core.algorithms.gomea.pairs.meter import (
    NOISE,
    SUM_NOISE,
    CostMeter,
    SurveyAbandonedError,
)
from mfltga_core.base.arrays import Floats, Ints

# Step 1 looks this many times for an interaction among three bits or more.
_ASSUMPTION_TESTS = 3
# Step 3 evaluates this many random genomes.
_CHECK_GENOMES = 40
# Step 4 gives up after this many searches.
_MAX_SEARCHES = 12


class PairSurvey:
    """One attempt to measure the terms of one task."""

    def __init__(
        self,
        evaluate_rows: Callable[[Ints], Floats],
        bit_count: int,
        allowance: int,
        rng: np.random.Generator,
    ) -> None:
        """Prepare to spend about `allowance` evaluations at most.

        `evaluate_rows` takes a row of bits for each genome, and returns their costs.
        """
        self._meter = CostMeter(evaluate_rows, allowance)
        self._bit_count = bit_count
        self._rng = rng

    def measure_terms(self, guesses: Sequence[Floats]) -> Floats:
        """Return the terms as rows of (bit, partner, weight), or raise `SurveyAbandonedError`.

        `guesses` are the terms of other tasks. If one is close, only its errors have to be found.
        """
        bit_count = self._bit_count
        self._require_pairs_only()

        constant = self._meter.measure(np.zeros((1, bit_count), np.bool_))[0]
        bit_weights = self._meter.measure(np.eye(bit_count, dtype=np.bool_)) - constant

        checks = self._rng.random((_CHECK_GENOMES, bit_count)) < 0.5
        measured_pair_sums = self._meter.measure(checks) - constant - checks @ bit_weights

        def check_error(pair_weights: Floats) -> float:
            # The matrix is symmetric, so it counts each pair twice.
            predicted_pair_sums = ((checks @ pair_weights) * checks).sum(axis=1) / 2
            return float(abs(measured_pair_sums - predicted_pair_sums).sum())

        no_pairs = np.zeros((bit_count, bit_count))
        pair_weights = min([no_pairs, *map(self._pair_matrix, guesses)], key=check_error)
        for _ in range(_MAX_SEARCHES):
            if check_error(pair_weights) <= SUM_NOISE * self._meter.cost_size:
                return _as_terms(bit_weights, pair_weights)
            # A search misses weights that cancel each other. In another order they lie apart.
            order = self._rng.permutation(bit_count)
            search = HalvingSearch(self._meter, constant, bit_weights, pair_weights, order)
            bits, partners, corrections = search.find_missing_weights()
            pair_weights[bits, partners] += corrections
            pair_weights[partners, bits] += corrections
        raise SurveyAbandonedError(can_retry=False)

    def _require_pairs_only(self) -> None:
        """Abandon the survey if three bits or more interact, or if the cost seems constant.

        Split the bits into three groups, and evaluate a genome with each of the eight choices of
        groups to flip. Add the costs for an even number of flipped groups, and subtract the rest.
        A term of one or two bits cannot touch all three groups, so it cancels out of that sum.
        """
        choices = np.array(list(np.ndindex(2, 2, 2)), np.bool_)
        signs = (-1) ** choices.sum(axis=1)
        for _ in range(_ASSUMPTION_TESTS):
            genome = self._rng.random(self._bit_count) < 0.5
            group_of_bit = self._rng.integers(0, 3, self._bit_count)
            costs = self._meter.measure(genome ^ choices[:, group_of_bit])
            has_larger_interaction = abs(costs @ signs) > NOISE * self._meter.cost_size
            is_constant = not np.ptp(costs)
            if has_larger_interaction or is_constant:
                raise SurveyAbandonedError(can_retry=False)

    def _pair_matrix(self, terms: Floats) -> Floats:
        """Return another task's pair weights as a matrix, without bits that this task lacks."""
        pair_weights = np.zeros((self._bit_count, self._bit_count))
        bits, partners = terms[:, :2].T.astype(np.int64)
        is_kept = (bits != partners) & (np.maximum(bits, partners) < self._bit_count)
        pair_weights[bits[is_kept], partners[is_kept]] = terms[is_kept, 2]
        return pair_weights


def _as_terms(bit_weights: Floats, pair_weights: Floats) -> Floats:
    """Put the bits' own weights on the matrix's diagonal, and list its entries that are not 0."""
    np.fill_diagonal(pair_weights, bit_weights)
    bits, partners = np.nonzero(pair_weights)
    return np.column_stack([bits, partners, pair_weights[bits, partners]])
