"""The paper's criteria, and the tests that say whether a difference is more than chance."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from mfltga_core.base.arrays import PENALTY, Floats

LEVEL = 0.05
_MOST_FOR_EXACT = 40  # runs on both sides together


def improvement(ours: float | None, theirs: float | None) -> float | None:
    """The paper's PI(A, B) = (C_B - C_A) / C_B as a share, for costs."""
    if not theirs or ours is None or max(ours, theirs) >= PENALTY:
        return None
    return (theirs - ours) / abs(theirs)


def expected_running_time(spent: Sequence[int], successes: int) -> float | None:
    """What one success costs if failed runs are started again: all that was spent, over them."""
    return sum(spent) / successes if successes else None


def rank_sum(one: ArrayLike, other: ArrayLike) -> tuple[float, float]:
    """The two-sided p-value, and Vargha and Delaney's A: the chance that `one` is the lower."""
    if np.ptp(np.concatenate([one, other])) == 0:
        return 1.0, 0.5
    test = stats.mannwhitneyu(other, one)
    small = np.size(one) + np.size(other) <= _MOST_FOR_EXACT
    p_value = _exact_p(one, other) if small else test.pvalue
    return float(p_value), float(test.statistic / np.size(one) / np.size(other))


def _exact_p(one: ArrayLike, other: ArrayLike) -> float:
    """Counts the ways to deal the ranks, ties included. scipy lists them, which takes too long."""
    doubled, size = (2 * stats.rankdata(np.concatenate([one, other]))).astype(int), np.size(one)
    ways = np.zeros((size + 1, doubled.sum() + 1))  # by how many are dealt, and their sum
    ways[0, 0] = 1
    for rank in doubled:
        ways[1:, rank:] += ways[:-1, :-rank].copy()
    seen, dealt = doubled[:size].sum(), ways[size]
    return float(min(2 * min(dealt[: seen + 1].sum(), dealt[seen:].sum()) / dealt.sum(), 1))


def least_p(one: int, other: int) -> float:
    """What the clearest possible difference gives with so many runs."""
    return 2 / math.comb(min(one, 50) + min(other, 50), min(one, 50))


def holm(p_values: Sequence[float]) -> list[float]:
    """P-values that allow for making all these tests at once."""
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return [float(p) for p in adjusted]


def friedman(scores: Floats) -> tuple[Floats, float]:
    """Each column's mean rank over the rows, and the p-value. scipy's needs three columns."""
    ranks = stats.rankdata(scores, axis=1)
    rows, columns = ranks.shape
    spread = ((ranks - (columns + 1) / 2) ** 2).sum()
    between = ((ranks.sum(axis=0) - rows * (columns + 1) / 2) ** 2).sum()
    p_value = stats.chi2.sf((columns - 1) * between / spread, columns - 1) if spread else 1.0
    return ranks.mean(axis=0), float(p_value)


def mean_with_margin(samples: Floats) -> tuple[Floats, Floats]:
    """The mean over the first axis, and half the width of its 95% interval by Student's t."""
    mean, count = samples.mean(axis=0), len(samples)
    if count < 2:
        return mean, np.zeros_like(mean)
    return mean, stats.t.ppf(1 - LEVEL / 2, count - 1) * samples.std(axis=0, ddof=1) / count**0.5
