"""The formulas behind a verdict's rank-sum test, and the two intervals that agree with it.

Two algorithms have one run for each seed, and every run of one is set against every run of the
other. A difference is clear if the wins are at least a *margin* away from half of those pairs.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from mfltga_core.base.arrays import Floats

# If nearly all runs tie, the normal approximation claims too much. This many runs that stand out
# fall on the same side by luck about once in 20 times, so ties never make so small a lead clear.
_MOST_LUCKY_RUNS = 5

Bounded = tuple[float, float, float]  # An estimate, and the low and high ends of its interval.


def winning_margin(seeds: int, level: float, tie_sizes: Sequence[int] = ()) -> float:
    """Return how far the wins must be from half of all pairs of runs for a clear difference.

    This is the rank-sum test's normal approximation, with a continuity correction of one half.
    `tie_sizes` counts the runs in each set of equally good ones, which make the wins vary less.
    """
    runs = 2 * seeds
    tie_term = sum((size**3 - size) / (runs * (runs - 1)) for size in tie_sizes)
    z_score = -ndtri(level / 2)
    without_ties = z_score * np.sqrt(seeds**2 * (runs + 1) / 12)
    with_ties = without_ties * np.sqrt(max(1 - tie_term / (runs + 1), 0))
    # A run that stands out from a tie of all the others moves the wins by half the seeds.
    lead_by_luck = _MOST_LUCKY_RUNS * seeds / 2
    return float(0.5 + min(without_ties, max(with_ties, lead_by_luck)))


def median_ratio(sorted_ratios: Floats, margin: float) -> Bounded | None:
    """Return the median of the pairs' ratios, which is Hodges and Lehmann's estimate.

    Its interval reaches `margin` places to each side, so it agrees with the rank-sum test. Return
    None if unsolved runs make the median 0 or infinite, or leave both ends of the interval open.
    """
    pairs = len(sorted_ratios)
    middle = sorted_ratios[(pairs - 1) // 2 : pairs // 2 + 1]  # It holds one ratio or two.
    tail_length = int(pairs / 2 - margin)
    low = float(sorted_ratios[tail_length])
    high = float(sorted_ratios[-1 - tail_length])
    has_median = 0 < middle[0] <= middle[-1] < np.inf
    has_an_end = low > 0 or high < np.inf
    if not (has_median and has_an_end):
        return None
    geometric_mean = float(np.exp(np.log(middle).mean()))
    return (geometric_mean, low, high)


def wilson_interval(share: float, margin: float) -> Bounded:
    """Return Wilson's confidence interval for a share of wins.

    It is scaled to agree with the rank-sum test: it leaves out one half exactly when `share` is
    more than `margin` away from one half.
    """
    weight = 4 * margin**2  # This takes the place of z squared over n in Wilson's formula.
    centre = (share + weight / 2) / (1 + weight)
    half_width = np.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    low = max(centre - half_width, 0)
    high = min(centre + half_width, 1)
    return (float(share), float(low), float(high))
