"""The formulas that compare algorithms, and the tests of whether a difference is more than chance.

They take plain numbers, of which lower is better. docs/experiments.md says under "What is
measured" where each is used.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from mfltga_core.base.arrays import PENALTY, Floats

LEVEL = 0.05  # A difference counts as clear if its p-value is below this.
# With more runs than this on both sides together, the rank-sum test uses a normal approximation.
_MAX_RUNS_FOR_EXACT_TEST = 40
# Beyond this many runs a side, the smallest possible p-value is negligible anyway.
_MAX_RUNS_COUNTED = 50


def improvement(ours: float | None, theirs: float | None) -> float | None:
    """Return the share by which our cost is below theirs. The MF-LTGA paper calls this PI.

    Return None if either is missing or marks an infeasible solution, or if theirs is zero.
    """
    if not theirs or ours is None or max(ours, theirs) >= PENALTY:
        return None
    return (theirs - ours) / abs(theirs)


def expected_running_time(spent: Sequence[int], successes: int) -> float | None:
    """Return what one success costs if failed runs are started again, or None without a success.

    `spent` has the evaluations of every run, whether it succeeded or not.
    """
    return sum(spent) / successes if successes else None


def rank_sum(one: ArrayLike, other: ArrayLike) -> tuple[float, float]:
    """Test whether one sample tends to be lower than the other, by the Mann-Whitney rank-sum test.

    Return the two-sided p-value and Vargha and Delaney's A, which is the chance that a number
    drawn from `one` is below one drawn from `other`, with a tie counting as half.
    """
    is_all_tied = np.ptp(np.concatenate([one, other])) == 0
    if is_all_tied:
        return 1.0, 0.5
    test = stats.mannwhitneyu(other, one)
    is_small = np.size(one) + np.size(other) <= _MAX_RUNS_FOR_EXACT_TEST
    p_value = _exact_p_value(one, other) if is_small else test.pvalue
    return float(p_value), float(test.statistic / np.size(one) / np.size(other))


def _exact_p_value(one: ArrayLike, other: ArrayLike) -> float:
    """Return the rank-sum test's exact two-sided p-value, allowing for ties.

    Of all ways to choose as many ranks as `one` has, this counts those with as extreme a sum.
    scipy would list them one by one, which takes too long.
    """
    size = np.size(one)
    # Tied numbers share a mean rank, which may end in a half. Doubling makes every rank whole.
    ranks = (2 * stats.rankdata(np.concatenate([one, other]))).astype(int)
    # ways[k, s] is the number of ways to choose k of the ranks seen so far with the sum s.
    ways = np.zeros((size + 1, ranks.sum() + 1))
    ways[0, 0] = 1
    for rank in ranks:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    ways_by_sum = ways[size]
    observed_sum = ranks[:size].sum()
    lower_tail = ways_by_sum[: observed_sum + 1].sum()
    upper_tail = ways_by_sum[observed_sum:].sum()
    return float(min(2 * min(lower_tail, upper_tail) / ways_by_sum.sum(), 1))


def smallest_p_value(our_runs: int, their_runs: int) -> float:
    """Return the rank-sum test's p-value if every run of one side beats every run of the other."""
    ours = min(our_runs, _MAX_RUNS_COUNTED)
    theirs = min(their_runs, _MAX_RUNS_COUNTED)
    return 2 / math.comb(ours + theirs, ours)


def holm(p_values: Sequence[float]) -> list[float]:
    """Raise the p-values by Holm's method, which allows for making all these tests at once."""
    ascending = np.argsort(p_values)
    # The smallest of n is multiplied by n, the next by n - 1, and so on.
    scaled = np.asarray(p_values)[ascending] * np.arange(len(p_values), 0, -1)
    adjusted = np.empty(len(p_values))
    adjusted[ascending] = np.minimum(np.maximum.accumulate(scaled), 1)
    return [float(p_value) for p_value in adjusted]


def friedman(scores: Floats) -> tuple[Floats, float]:
    """Test whether algorithms (the columns) rank differently over some tasks (the rows).

    Return each algorithm's mean rank and the p-value of Friedman's test. scipy has the test too,
    but refuses fewer than three algorithms.
    """
    ranks = stats.rankdata(scores, axis=1)
    rows, columns = ranks.shape
    middle_rank = (columns + 1) / 2
    total_spread = ((ranks - middle_rank) ** 2).sum()
    if not total_spread:  # All algorithms tie on every task.
        return ranks.mean(axis=0), 1.0
    spread_between_columns = ((ranks.sum(axis=0) - rows * middle_rank) ** 2).sum()
    statistic = (columns - 1) * spread_between_columns / total_spread
    return ranks.mean(axis=0), float(stats.chi2.sf(statistic, df=columns - 1))


def mean_with_margin(samples: Floats) -> tuple[Floats, Floats]:
    """Return the mean over the first axis, and half the width of its 95% confidence interval."""
    mean = samples.mean(axis=0)
    count = len(samples)
    if count < 2:
        return mean, np.zeros_like(mean)
    student_t = stats.t.ppf(1 - LEVEL / 2, df=count - 1)
    return mean, student_t * samples.std(axis=0, ddof=1) / count**0.5
