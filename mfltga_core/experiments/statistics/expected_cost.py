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

import numpy as np

from mfltga_core.base.arrays import Floats

_DRAWS = 2000
_IMAGINED_RUNS = 0.5
# Each draw of ours is paired with the draws of theirs that lie this many places away. Going both
# ways makes the interval turn exactly upside down when the two algorithms change places.
_PAIRING_SHIFTS = (-2, -1, 1, 2)


def plausible_costs(spent: Floats, needed: Floats, budget: int | None) -> Floats:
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
    evaluations = (weights * costs).sum(axis=1) + imagined_stalls * stall_cost
    # Without any success, an imagined one shows how low the expected cost could still be.
    successes = weights[:, is_solved].sum(axis=1) if is_solved.any() else imagined_successes
    return np.asarray(evaluations / successes)


def ratio_bounds(our_costs: Floats, their_costs: Floats, level: float) -> tuple[float, float]:
    """Return the range of ratios of plausible costs that leaves out the share `level` of them."""
    ratios = np.sort([our_costs / np.roll(their_costs, shift) for shift in _PAIRING_SHIFTS], None)
    tail_length = int(len(ratios) * level / 2)
    return float(ratios[tail_length]), float(ratios[-1 - tail_length])
