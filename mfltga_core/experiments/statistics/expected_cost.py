"""Finds the confidence interval for the ratio of two algorithms' expected costs.

The *expected cost* is the evaluations of all runs, divided by the number of runs that solved every
task. It is what one success costs if a run that *stalls*, or ends unsolved, is started again.

A few stalled runs can make up most of that cost, and a small sample often has none of them. If a
tenth of all runs stall, one sample of 20 in eight shows no stall, so an interval that is made from
the sample alone is too narrow. The Bayesian bootstrap used here gives the runs random weights, and
adds half an imagined run that stalls, as Jeffreys's prior for a proportion does.
`benchmarks/coverage.py` measures how often the interval holds the truth.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mfltga_core.base.arrays import Floats

_DRAWS = 2000
_IMAGINED_RUNS = 0.5
_PAIRINGS = 4  # Each draw of ours is set against this many of theirs, which steadies the bounds.


class PlausibleCosts(NamedTuple):
    """Draws of one algorithm's expected cost, for judging how low and how high it could be.

    They differ only if no run stalled. It may then be that none ever does, so the imagined stall
    is left out of the low draws.
    """

    low: Floats
    high: Floats


def plausible_costs(spent: Floats, needed: Floats, budget: int | None) -> PlausibleCosts:
    """Draw expected costs that could have led to these runs. The same runs give the same draws.

    `spent` has each run's evaluations, and `needed` is infinity where the run stalled. If the
    budget is None, the longest run stands in for it.
    """
    order = np.lexsort((needed, spent))  # The order of the seeds must not matter.
    costs = np.maximum(spent[order], 1)
    is_solved = np.isfinite(needed[order])
    stall_cost = max(budget or 0, costs.max()) if is_solved.all() else costs[~is_solved].mean()

    random = np.random.default_rng(0)
    imagined_stalls, imagined_successes = random.standard_gamma(_IMAGINED_RUNS, (2, _DRAWS))
    weights = random.standard_exponential((_DRAWS, len(costs)))
    evaluations = (weights * costs).sum(axis=1)
    # Without any success, an imagined one shows how low the expected cost could still be.
    successes = weights[:, is_solved].sum(axis=1) if is_solved.any() else imagined_successes
    high = (evaluations + imagined_stalls * stall_cost) / successes
    low = evaluations / successes if is_solved.all() else high
    return PlausibleCosts(low, high)


def ratio_bounds(ours: PlausibleCosts, theirs: PlausibleCosts, level: float) -> tuple[float, float]:
    """Return the range of ratios of plausible costs that leaves out the share `level` of them."""
    return 1 / _upper_bound(theirs.high, ours.low, level), _upper_bound(
        ours.high, theirs.low, level
    )


def _upper_bound(numerators: Floats, denominators: Floats, level: float) -> float:
    ratios = [numerators / np.roll(denominators, shift) for shift in range(1, _PAIRINGS + 1)]
    return float(np.quantile(ratios, 1 - level / 2))
